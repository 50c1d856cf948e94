import { expect, test } from "vitest";
import { upTo } from "../../src/base/arrays.js";
import { Random } from "../../src/base/random.js";
import { highOf, joined, lowOf } from "../../src/base/uint64.js";
import { AddressLayout } from "../../src/hardware/address-layout.js";
import { PageTable } from "../../src/hardware/page-table.js";
import { Crowded, TableMemory } from "../../src/hardware/table-memory.js";

const tableOf = (levels, memory = new TableMemory()) => ({
  memory,
  table: new PageTable(new AddressLayout(1, levels), memory),
});

test("pages get slots of their own over all 64 bits, and are visited in order", () => {
  const { table, memory } = tableOf(undefined);
  const random = new Random(1, "pages");
  const pages = upTo(200).map(() =>
    joined(random.pick([0, 1, -1, random.bits()]), random.pick([0, 5, 512, 2 ** 20, random.bits()])),
  );
  const sorted = [...new Set(pages)].sort((a, b) => (a < b ? -1 : 1));
  for (const page of pages) {
    const slot = table.ensure(highOf(page), lowOf(page));
    memory.words[slot] = 1 + sorted.indexOf(page);
  }
  expect(sorted.map((page) => memory.words[table.find(highOf(page), lowOf(page))])).toEqual(
    upTo(sorted.length).map((at) => at + 1),
  );
  const visited = [];
  table.forEachSlot(sorted[3], sorted.at(-3), (_, high, low) => visited.push(joined(high, low)));
  expect(visited).toEqual(sorted.slice(3, -2));
  expect(table.find(7, 1 << 30)).toBe(0);
});

test("tables are made on demand, at 8 bytes an entry, and used again once freed", () => {
  const { table, memory } = tableOf("2,3,4");
  expect([table.bytes, table.find(0, 200), table.bytes]).toEqual([32, 0, 32]);
  const slot = table.ensure(0, 200);
  table.ensure(0, 220);
  expect(table.bytes).toBe(8 * (4 + 8 + 16 + 16));
  memory.words[slot] = 1;
  expect([0, 130, 201, 200, 512].map((page) => table.validLevels(0, page))).toEqual([0, 1, 2, 3, 0]);
  table.destroy();
  expect(memory.words.some(Boolean)).toBe(false);
  const second = tableOf("2,3,4", memory).table;
  expect([second.find(0, 200), second.ensure(0, 7) < 1 + 44, second.find(0, 512 + 7), memory.peakBytes]).toEqual([
    0,
    true,
    0,
    8 * 44,
  ]);
});

test("tables past their share are crowded out, and past the limit refused with a remedy", () => {
  const shared = new TableMemory(4 * 101);
  expect(shared.allocate(100)).toBe(1);
  expect(() => shared.allocate(1)).toThrow(Crowded);
  expect(() => new TableMemory().allocate(2 ** 28)).toThrow(/past the limit of .* page tables.*--levels/);
});

test.each([
  [4096, undefined, { levels: [7, 9, 9, 9, 9, 9], addressBits: 64, isBinary: true, lastPage: 2n ** 52n - 1n }],
  [100, "4,2", { offsetBits: 6, shifts: [2, 0], addressBits: 12, isBinary: false, lastPage: 63n }],
  [1024, undefined, { levels: [9, 9, 9, 9, 9, 9] }],
])("pages of %d bytes with levels %s", (pageSize, levels, expected) => {
  const layout = new AddressLayout(pageSize, levels);
  for (const [key, value] of Object.entries(expected)) expect(layout[key], key).toEqual(value);
});

test.each([
  [0, "9", /--page-size must be a whole number of bytes/],
  [1.5, "9", /--page-size must/],
  [2 ** 64, "9", /--page-size must/],
  ["big", "9", /--page-size must be a size/],
  [4096, "24,24,5", /12 offset bits add up to 65 bits/],
  [4096, "25", /each of --levels .* 1 to 24/],
  [4096, [], /--levels needs at least one/],
])("pages of %s bytes with levels %s are refused", (pageSize, levels, message) => {
  expect(() => new AddressLayout(pageSize, levels)).toThrow(message);
});
