import { expect, test } from "vitest";
import { upTo } from "../../src/base/arrays.js";
import { Machine } from "../../src/index.js";

const PAGE = 16;
const machineOf = (options = {}) => new Machine({ frames: 1, pageSize: PAGE, pager: "fifo", ...options });
const valuesAt = (machine, ...addresses) => addresses.map((address) => machine.read(address).value);

test("a file's pages come from their offsets in the backing store, as zeros past its end", () => {
  const bytes = Uint8Array.from(upTo(2 * PAGE + 1), (index) => index + 1);
  const reader = (offset, length) => bytes.subarray(Number(offset), Number(offset) + length);
  for (const backingStore of [bytes, reader]) {
    const machine = machineOf({ backingStore });
    expect(valuesAt(machine, 1, 31, 32, 33)).toEqual([2, 32, 33, 0]);
    expect(machine.counters().writebacks).toBe(0);
  }
});

test("each process's changes to its own file, and to its anonymous pages, survive an eviction", () => {
  const machine = machineOf({ backingStore: new Uint8Array(4 * PAGE).fill(9) });
  for (const pid of [1, 2]) {
    machine.switchTo(pid);
    machine.map(0, 2 * PAGE, { backing: "file" });
    machine.map(2 * PAGE, 4 * PAGE);
    for (const page of [0, 1, 2, 3]) machine.write(page * PAGE, 10 * pid + page);
  }
  for (const pid of [1, 2]) {
    machine.switchTo(pid);
    expect(valuesAt(machine, 0, 1, 16, 32, 33, 48)).toEqual([10 * pid, 9, 10 * pid + 1, 10 * pid + 2, 0, 10 * pid + 3]);
  }
});

test.each([1, 4])("with %d frames, a copy on write has the original's bytes, and then its own", (frames) => {
  const machine = machineOf({ frames });
  machine.map(0, 3 * PAGE);
  machine.write(0, 5);
  machine.write(PAGE, 6);
  machine.fork(2);
  machine.write(PAGE + 1, 7);
  machine.write(1, 8);
  expect(valuesAt(machine, 0, 1, PAGE, PAGE + 1, 2 * PAGE)).toEqual([5, 8, 6, 7, 0]);
  machine.switchTo(2);
  expect(valuesAt(machine, 0, 1, PAGE, PAGE + 1)).toEqual([5, 0, 6, 0]);
});

test("named files are apart, and a fork shares each unnamed region's changes", () => {
  const machine = machineOf();
  machine.map(0, PAGE, { file: "a" });
  machine.map(PAGE, 2 * PAGE, { file: "b" });
  for (const page of [2, 3, 4]) machine.map(page * PAGE, (page + 1) * PAGE, { backing: "file" });
  for (const page of upTo(5)) machine.write(page * PAGE, page + 1);
  machine.read(0);
  machine.fork(2);
  machine.exit();
  machine.switchTo(2);
  expect(valuesAt(machine, ...upTo(5).map((page) => page * PAGE))).toEqual([1, 2, 3, 4, 5]);
  expect(machine.frame(0)).toMatchObject({ pid: 2, page: 4n });
});

test("a fork shares the changes to a file that were made under an earlier mapping, and no others", () => {
  const machine = machineOf({ backingStore: new Uint8Array(6 * PAGE).fill(9) });
  const mapFile = (first, last) => machine.map(first * PAGE, (last + 1) * PAGE, { backing: "file" });
  const pages = (...numbers) => valuesAt(machine, ...numbers.map((page) => page * PAGE));
  for (const pid of [3, 1]) {
    machine.switchTo(pid);
    mapFile(0, 4);
    for (const page of [0, 1, 3, 4]) machine.write(page * PAGE, 10 * pid + page);
    machine.read(2 * PAGE);
    machine.unmap(0, 5 * PAGE);
  }
  mapFile(1, 3);
  machine.fork(2);
  machine.switchTo(2);
  expect(pages(1, 2, 3)).toEqual([11, 9, 13]);
  for (const pid of [1, 3]) {
    machine.switchTo(pid);
    for (const page of pid === 1 ? [0, 4] : [0, 1, 4]) mapFile(page, page);
    expect(pages(0, 1, 4)).toEqual([10 * pid, 10 * pid + 1, 10 * pid + 4]);
  }
});

test("a page too large to hold is refused only when a byte is read", () => {
  const machine = machineOf({ pageSize: 2 ** 25 });
  expect(machine.access(0).outcome).toBe("fault");
  expect(() => machine.read(0)).toThrow(/use a smaller --page-size/);
});
