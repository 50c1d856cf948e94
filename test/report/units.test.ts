import { expect, test } from "vitest";
import { bytes, duration } from "../../src/report/units.js";

test("times go by thousands, and bytes by 1,024", () => {
  expect([999, 1000, 25_600, 8e6, 2e9].map(duration)).toEqual(["999 ns", "1 µs", "25.6 µs", "8 ms", "2 s"]);
  expect([1024, 25_600, 2 ** 30].map(bytes)).toEqual(["1 KiB", "25 KiB", "1 GiB"]);
});
