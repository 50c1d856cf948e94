import { expect, test } from "vitest";
import { FORMAT_OPTIONS } from "../../src/settings/reading.js";
import { SETTINGS } from "../../src/settings/settings.js";
import { inLabWords } from "../../src/web/advice.js";
import { FIELDS, machineIn, readingIn } from "../../src/web/fields.js";
import { EXAMPLE } from "../../src/web/link.js";

test("every setting of the command has a field", () => {
  const controls = ["frames", "tlb", "pager", "loadBit", "refBits", "pageTable", ...FIELDS.map(({ name }) => name)];
  expect([...Object.keys(SETTINGS), ...FORMAT_OPTIONS].filter((name) => !controls.includes(name))).toEqual([]);
});

test.each([
  [{ ways: "all" }, { frames: 3, tlb: "4" }],
  [
    { ways: "2-way", tlbPolicy: "fifo", seed: " " },
    { frames: 3, tlb: "4:2way:fifo" },
  ],
  [
    { start: "0:1", memory: "8k", costs: "fault=8ms", digits: "1" },
    { tlb: "4", pageTable: "0:1", memory: "8k", costs: { fault: "8ms" } },
  ],
])("the fields %j are the options %j", (fields, options) => {
  expect(machineIn({ frames: 3, tlb: 4, ...fields })).toEqual(options);
});

test("a field's own error names it, and a box of patterns has one on each line", () => {
  expect(() => machineIn({ frames: 3, tlb: 4, ways: "many" })).toThrow("“TLB ways” must be a whole number");
  expect(readingIn({ record: "a {page}\n\n...", digits: "1", tick: "2" })).toEqual({
    record: ["a {page}", "..."],
    digits: true,
  });
});

test.each([
  ["if so, add --digits", "if so, use “Each digit is a page”", [{ digits: "1" }]],
  [
    "(--format pages confirms that); add --skip 1",
    "(“Format”: pages confirms that); use “Values to skip”: 1",
    [{ format: "pages" }, { skip: "1" }],
  ],
  [
    `--record "a {page}" --record '$ ...' --unit 512`,
    undefined,
    [{ record: "a {page}\n$ ...", unit: "512", each: undefined }],
  ],
  ["and --frames is 5; raise it", "and “Frames” is 5; raise it", []],
  ["--tlb 2 is set; --log-file=x keeps it", "“TLB entries”: 2 is set; --log-file=x keeps it", []],
])("the message %j names fields, and offers its advice", (message, text, changes) => {
  const worded = inLabWords(message, EXAMPLE);
  expect(worded.advice.map(({ change }) => change)).toEqual(changes);
  if (text) expect(worded.text).toBe(text);
});
