import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { compress } from "@structured-world/structured-zstd";
import { describe, expect, test } from "vitest";
import { compareFile } from "../../src/node/index.js";
import { scratch } from "../support/command.js";

const { file } = scratch();

// squares.xz is this text, packed with xz -9.
const TEXT = Buffer.from(Array.from({ length: 2000 }, (_, index) => `${(index * index) % 1009}\n`).join(""));
const ARCHIVES = {
  gzip: gzipSync(TEXT),
  zstd: Buffer.from(await compress(TEXT, 3, true)),
  xz: readFileSync("test/node/squares.xz"),
};
const run = (bytes) => compareFile(file("trace", bytes), { frames: 100 });

describe.each(Object.entries(ARCHIVES))("%s", (compression, archive) => {
  test("is found by its first bytes, and reads like the plain file", async () => {
    expect(await run(archive)).toMatchObject({ input: { compression }, results: (await run(TEXT)).results });
  });

  test("archives joined end to end are read whole", async () => {
    expect((await run(Buffer.concat([archive, archive, archive]))).results[0].references).toBe(6000);
  });

  test("cut anywhere, it is called truncated", async () => {
    for (const length of [7, 20, archive.length >> 1, archive.length - 5, archive.length - 1]) {
      await expect(run(archive.subarray(0, length)), `at ${length}`).rejects.toThrow(/is truncated/);
    }
    await expect(run(Buffer.concat([archive, archive.subarray(0, 100)]))).rejects.toThrow(/is truncated/);
  });

  test("with a byte changed, it gives no wrong counts", async () => {
    for (let at = 30; at < archive.length; at += 97) {
      // A few bytes, such as the first of a range coder, carry no information.
      const outcome = await run(archive.with(at, archive[at] ^ 0x10)).catch((error) => error.message);
      expect(outcome, `at ${at}`).toEqual(
        typeof outcome === "string" ? expect.stringMatching(/is (corrupt|truncated)/) : await run(archive),
      );
    }
  });
});
