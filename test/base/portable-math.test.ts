import fc from "fast-check";
import { expect, test } from "vitest";
import { exp2, log2 } from "../../src/base/portable-math.js";

test("exp2 and log2 agree with Math to 14 digits", () => {
  fc.assert(
    fc.property(fc.double({ min: -900, max: 900, noNaN: true }), (x) => {
      expect(exp2(x) / 2 ** x).toBeCloseTo(1, 14);
      expect(Math.abs(log2(2 ** x) - Math.log2(2 ** x))).toBeLessThan(1e-14 * Math.max(1, Math.abs(x)));
    }),
  );
});

test("they are exact at powers of two", () => {
  expect([exp2(0), exp2(-3), log2(1), log2(1024)]).toEqual([1, 0.125, 0, 10]);
});
