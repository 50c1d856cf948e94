import { describe, expect, test } from "vitest";
import { upTo } from "../../src/base/arrays.js";
import { Random } from "../../src/base/random.js";
import { explain, Machine, simulate } from "../../src/index.js";
import { pagerWith } from "../support/pagers.js";

const victims = (startTable) =>
  ["fifo", "lru", "clock", "nru"].map((pager) => explain("99", { startTable, pager }).steps[0].frame);
const ROWS = ["5 40 91 1 0", "6 55 83 0 1", "7 48 88 0 0", "8 31 95 1 1"];

describe("a table of times", () => {
  test.each([
    `page loaded used R M; ${ROWS.join(";")}`,
    `Problem 4\r\nPage\tLoaded\tLast ref.\tR\tM\r\n${ROWS.join("\r\n").replaceAll(" ", "\t")}\r\n`,
    `Virtual Page Number Time Loaded Time Referenced R Bit M Bit\n${ROWS.join("\n")}`,
    `| Page | Load time | Time of last use | Referenced | Dirty |\n|-|-|-|-|-|\n${ROWS.map((row) => `|${row}|`).join("\n")}`,
    `page,loaded,used,R,M\n${ROWS.join("\n").replace(/\d+/g, "$&.0").replaceAll(" ", ",")}`,
    `page;arrival;last access;use bit;modified\n${ROWS.join("\n").replaceAll(" ", ";")}`,
    `page frame page loaded used R M; ${ROWS.map((row, frame) => `${frame} ${row}`)
      .reverse()
      .join(";")}`,
    `page frame loaded used R M; ${ROWS.map((row, frame) => row.replace(" ", ` ${frame} `))
      .reverse()
      .join(";")}`,
  ])("%j", (table) => expect(victims(table)).toEqual([3, 1, 2, 2]));

  test("costs nothing, keeps dirty bits, and leaves a frame with a dash free", () => {
    const startTable = "page loaded M; 5 2 0; -; 6 1 1";
    expect(simulate("7 8", { startTable, pager: "fifo" })).toMatchObject({
      frames: 3,
      faults: 2,
      evictions: 1,
      writebacks: 1,
    });
    expect(simulate("7", { startTable: "page used; 5 2; 6 1", pager: "lru" }).hitCalls).toBe(0);
  });

  test("a pager says what the table cannot tell it", () => {
    const warning = (pager) => simulate("1", { startTable: "page loaded; 5 2; 6 1", pager }).warning;
    expect(["fifo", "lru", "car"].map(warning)).toEqual([
      undefined,
      expect.stringMatching(/no times of last use/),
      expect.stringMatching(/cannot give/),
    ]);
  });

  test.each([
    ["page colour; 1 2", /heading "colour"/],
    ["page loaded; 1 2; 3", /row "3" has 1 value/],
    ["page R; 1 2", /needs 0 or 1/],
    ["page frame; 1 0; 2 0", /two pages in frame 0/],
    ["1 2; 3 4", /needs headings/],
  ])("%s is refused", (startTable, message) => expect(() => simulate("1", { startTable })).toThrow(message));
});

test("a page table may be in hex, and an invalid page is a segmentation fault", () => {
  for (const pageTable of ["0x1:0x21 0xc:0x1e 2:-", "01:21 0C:1E 02:-"]) {
    const machine = new Machine({ pageSize: 64, pageTable });
    expect([0x47, 0x305, 0x80, 0xc0].map((address) => machine.access(address).frame)).toEqual([33, 30, undefined, 0]);
    expect(machine.counters()).toMatchObject({ segFaults: 1, faults: 1 });
  }
  expect(simulate("2 1 2 3", { pageTable: "1:0 2:-", pager: "opt" })).toMatchObject({ segFaults: 2, faults: 1 });
});

describe("a TLB with sets", () => {
  test("starts with the pages named, oldest first", () => {
    const options = { start: "0 2 4 1", tlb: "4:2way", tlbStart: "2 0 1" };
    const { steps } = explain("1 4 0 2", options);
    expect(steps.map(({ tlb }) => tlb)).toEqual(["hit", "miss", "hit", "miss"]);
    expect(steps[3].tlbSets).toEqual([[0, 1], [3]]);
    expect(() => simulate("1", { ...options, tlbStart: "0 2 4" })).toThrow(/3 pages in set 0/);
    expect(() => simulate("1", { ...options, tlbStart: "7" })).toThrow(/not in memory/);
    expect(() => simulate("1", { ...options, tlbStart: "1 1" })).toThrow(/twice/);
  });

  test.each([0n, 2n ** 24n - 9n, 2n ** 63n])("agrees with a list for each set, with pages from %d", (base) => {
    const random = new Random(1, "sets");
    const pages = upTo(2000).map(() => base + BigInt(random.below(30)));
    for (const policy of ["lru", "fifo"]) {
      const sets = [[], [], []];
      const misses = pages.filter((page) => {
        const set = sets[Number(page % 3n)];
        const isMiss = !set.includes(page);
        if (isMiss) set.splice(0, set.push(page) - 2);
        else if (policy === "lru") set.push(...set.splice(set.indexOf(page), 1));
        return isMiss;
      });
      expect(simulate(pages, { frames: 30, tlb: `6:2way:${policy}` }).tlbMisses).toBe(misses.length);
    }
  });

  test("takes the set from all 64 bits of an address's page", () => {
    const refs = "0x100000000000 0x1000 0x100000000000";
    expect(["3:1way", "2:1way"].map((tlb) => simulate(refs, { frames: 2, tlb }).tlbHits)).toEqual([0, 1]);
  });

  test("is refused for pages that have only names", () => {
    expect(() => simulate("A B", { frames: 2, tlb: "4:2way" })).toThrow(/needs page numbers/);
  });
});

test("the size of an entry scales the tables", () => {
  expect(simulate("0x1000 0x801000", { frames: 4, levels: [10, 10], entrySize: 4 })).toMatchObject({
    pageTableBytes: 12_288,
    entrySize: 4,
  });
});

test("a table's times of use reach only a pager that sees accesses, and only if it has them", () => {
  const hitsOf = (sees, startTable) => {
    const hits = [];
    simulate("9", { startTable, pager: pagerWith(() => ({ hit: (frame) => hits.push(frame) }), sees) });
    return hits;
  };
  expect(hitsOf("accesses", "page used; 1 20; 2 10")).toEqual([1, 0]);
  expect([hitsOf("bits", "page used; 1 20; 2 10"), hitsOf("accesses", "page R; 1 0; 2 1")]).toEqual([[], []]);
});

test("a page that the pager gives back during the start has no use, no bits and no TLB entry", () => {
  const hits = [];
  const methods = ({ giveBack }) => ({
    hit: (frame) => hits.push(frame),
    admit: (frame) => frame === 1 && giveBack(0),
  });
  const startTable = "page used R M; 1 20 1 1; 2 10 0 0";
  const machine = new Machine({ startTable, tlb: 1, tlbStart: "1 2", pager: pagerWith(methods, "accesses") });
  expect([[...hits], machine.frame(0), machine.access(2 * 4096).tlb]).toEqual([[1], undefined, "hit"]);
});

test("more pages than a TLB with one set has room for are refused", () => {
  expect(() => simulate("1", { start: "1 2", tlb: 1, tlbStart: "1 2" })).toThrow(
    "2 pages in a TLB that has room for 1",
  );
});

test("only the free frames are used, in their order, and then the pager's victims", () => {
  const { steps } = explain("2 3 4", { pageTable: "1:5 2:disk", freeFrames: "0x17 3", pager: "fifo" });
  expect(steps.map(({ frame }) => frame)).toEqual([23, 3, 5]);
});

test.each([
  [{ pageTable: "1:5", freeFrames: "5" }, /names frame 5, which holds a page/],
  [{ freeFrames: "x" }, /takes numbers/],
  [{ startTable: "page,R\n#DIV/0!,1\n2,0" }, /cannot read "#DIV\/0!" in the row/],
  [{ startTable: "page,birth time\n1,2" }, /rename it to one of page/],
])("%j is refused", (options, message) => expect(() => explain("1", options)).toThrow(message));

test("a row that is not valid is a page on disk, and columns that are not needed are passed over", () => {
  const startTable = "page | valid bit | colour | frame\n0 | 1 | red | 1\n1 | 0 | blue | -\n2 | 1 | red | 0";
  expect(explain("0 1 2", { startTable, frames: 3 }).steps.map(({ frame, outcome }) => [frame, outcome])).toEqual([
    [1, "hit"],
    [2, "fault"],
    [0, "hit"],
  ]);
});
