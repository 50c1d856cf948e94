import { expect, test } from "vitest";
import { upTo } from "../../src/base/arrays.js";
import { Random } from "../../src/base/random.js";
import { highOf, joined, lowOf } from "../../src/base/uint64.js";
import { AddressLayout } from "../../src/hardware/address-layout.js";
import { PageTable } from "../../src/hardware/page-table.js";
import { TableMemory } from "../../src/hardware/table-memory.js";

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
    if (memory.words[table.find(highOf(page), lowOf(page))] !== 0) continue;
    const slot = table.add(highOf(page), lowOf(page));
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
  expect([8 * table.size, table.find(0, 200), 8 * table.size]).toEqual([32, 0, 32]);
  const slot = table.add(0, 200);
  table.add(0, 220);
  expect(8 * table.size).toBe(8 * (4 + 8 + 16 + 16));
  memory.words[slot] = 1;
  expect([0, 130, 201, 200, 512].map((page) => table.validLevels(0, page))).toEqual([0, 1, 2, 3, 0]);
  table.destroy();
  expect(memory.words.some(Boolean)).toBe(false);
  const second = tableOf("2,3,4", memory).table;
  expect([second.find(0, 200), second.add(0, 7) < slot + 32, second.find(0, 512 + 7)]).toEqual([0, true, 0]);
});

test("tables past the limit are refused with a remedy", () => {
  expect(() => new TableMemory().allocate(2 ** 28, 0)).toThrow(/past the limit of .* page tables.*--levels/);
});

test.each([
  ["9,9,9,9", 3000],
  ["20,20", 40],
  [undefined, 700],
])(
  "scattered pages under the levels %s take little room, and are counted as if they had their tables",
  (levels, count) => {
    const layout = new AddressLayout(1, levels);
    const memory = new TableMemory();
    const table = new PageTable(layout, memory, 7);
    const random = new Random(2, "scattered");
    const tables = new Map([["root", 1 << layout.levels[0]]]);
    const pathTo = (page) =>
      layout.shifts
        .slice(0, -1)
        .map((shift, level) => [`${level}/${page >> BigInt(shift)}`, 1 << layout.levels[level + 1]]);
    const pages = [];
    for (const turn of upTo(count)) {
      const far = joined(random.bits(), random.bits()) >> BigInt(turn < count - 5 ? 64 - layout.pageBits : 0);
      const page =
        turn % 4 === 3
          ? random.pick(pages) ^ BigInt(random.below(2 ** random.below(30)))
          : turn % 50
            ? far
            : BigInt(turn);
      const [high, low] = [highOf(page), lowOf(page)];
      if (pages.includes(page)) continue;
      const depth = pathTo(page).filter(([key]) => tables.has(key)).length;
      if (turn % 7 === 0) expect(table.validLevels(high, low)).toBe(depth);
      const slot = table.add(high, low);
      memory.words[slot] = pages.push(page) << 4;
      expect(memory.placeOf(slot)).toEqual({ owner: 7, high, low });
      for (const [key, size] of pathTo(page)) tables.set(key, size);
    }
    expect(table.size).toBe([...tables.values()].reduce((total, size) => total + size));
    expect(memory.allocate(1, 0)).toBeLessThan(4 * 2 ** 20);
    expect(table.size).toBeGreaterThan(2 * memory.allocate(1, 0) - 2 ** 20);

    const sorted = pages.toSorted((a, b) => (a < b ? -1 : 1));
    memory.words[table.find(highOf(sorted.at(-4)), lowOf(sorted.at(-4)))] = 0;
    const visited = [];
    table.forEachSlot(sorted[2], sorted.at(-2), (slot, high, low) =>
      visited.push([pages[(memory.words[slot] >> 4) - 1], joined(high, low)]),
    );
    expect(visited).toEqual(
      sorted
        .toSpliced(-4, 1)
        .slice(2, -1)
        .map((page) => [page, page]),
    );
    table.destroy();
    expect(memory.words.some(Boolean)).toBe(false);
  },
);

test("full tables go on being made, however many there are", () => {
  const { table } = tableOf("9,9,9,9");
  const slots = upTo(2500).map((leaf) => upTo(64).map((index) => table.add(1, 512 * leaf + index)));
  expect(slots.at(-1)[63] - slots.at(-1)[0]).toBe(63);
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
