import { expect, test } from "vitest";
import { NONE, sum, upTo } from "../../src/base/arrays.js";
import { Random } from "../../src/base/random.js";
import { ChangedFrames } from "../../src/hardware/changed-frames.js";
import { CountedBits } from "../../src/hardware/counted-bits.js";
import { Bit } from "../../src/hardware/frame-bits.js";
import { otherLoadBit } from "../../src/hardware/mmu.js";
import { RingTree } from "../../src/hardware/ring-tree.js";
import { TableMemory } from "../../src/hardware/table-memory.js";
import { WalkCache } from "../../src/hardware/walk-cache.js";

test.each([1, 5, 8])("a ring tree of %d places answers as a plain array does", (places) => {
  const random = new Random(places, "ring");
  const tree = new RingTree(places);
  const [keys, reads] = [Array(places + 1).fill(-Infinity), Array(places).fill(0)];
  for (const _ of upTo(200)) {
    const [place, from, limit] = [random.below(places), random.below(places), random.below(4)];
    [keys[place], reads[place]] = [random.below(4), random.below(3)];
    tree.set(place, keys[place], reads[place]);
    expect([tree.firstBelow(from, limit), tree.readsBefore(from + 1)]).toEqual([
      keys.findIndex((key, at) => at >= from && key < limit),
      sum(reads.slice(0, from + 1)),
    ]);
  }
});

test("changed frames are counted from their base, and each is listed once", () => {
  const changed = new ChangedFrames(10, 3);
  for (const frame of [12, 10, 12]) changed.mark(frame);
  expect(upTo(3).map(() => changed.take())).toEqual([0, 2, NONE]);
});

test("clearing a dirty bit is work, and bulk operations are only for bits that nobody watches", () => {
  const bits = Uint8Array.of(Bit.Dirty | Bit.Referenced);
  const counted = new CountedBits(bits, 0);
  counted.clearDirty(0);
  expect([bits[0], counted.clears]).toEqual([Bit.Referenced, 1]);
  expect(CountedBits.bulk({ referenced: () => true })).toBeUndefined();
  const bulk = CountedBits.bulk(counted);
  counted.changed.mark(0);
  bulk.clearAllReferenced(1);
  expect([bits[0], counted.reads, counted.clears]).toEqual([0, 1, 2]);
});

test("the walk cache holds many leaves, each for its own root and page, until it is flushed", () => {
  const cache = new WalkCache();
  const lows = upTo(2048);
  for (const low of lows) cache.add(1, 7, low, low + 100);
  expect(lows.every((low) => cache.find(1, 7, low) === low + 100)).toBe(true);
  expect([cache.find(2, 7, 0), cache.find(1, 8, 0), cache.find(1, 7, 2049)]).toEqual([0, 0, 0]);
  cache.flush();
  expect(cache.find(1, 7, 0)).toBe(0);
});

test("table memory gives out each freed table again", () => {
  const memory = new TableMemory();
  const tables = upTo(3).map(() => memory.allocate(4000));
  for (const table of tables) memory.free(table, 4000);
  expect(tables.map(() => memory.allocate(4000)).reverse()).toEqual(tables);
});

test("the other load bit is clear for set, and otherwise set", () => {
  expect(["set", "clear", "deferred"].map(otherLoadBit)).toEqual(["clear", "set", "set"]);
});
