import { highOf, lowOf } from "../base/uint64.js";
import type { AddressLayout } from "./address-layout.js";
import { ENTRY_BYTES, type TableMemory } from "./table-memory.js";

/**
 * A leaf entry. The MMU reads the two low bits and the frame; the rest is the kernel's, as on a real CPU.
 *
 *    31                                  4 3       2     1         0
 *   ┌─────────────────────────────────────┬─────────┬──────────┬─────────┐
 *   │ frame if present, else the page's id │ backing │ writable │ present │
 *   └─────────────────────────────────────┴─────────┴──────────┴─────────┘
 *
 * An entry of 0 is a page never touched. An entry above the leaves holds the next table, or 0.
 */
export const enum Entry {
  Present = 1,
  Writable = 2,
  /** The backing field says where the page comes from at its next fault. It is 0 if the page is shared. */
  Zeros = 4,
  Swap = 8,
  File = Zeros | Swap,
  Backing = Zeros | Swap,
  /** What stays the same whether or not the page is present. */
  Attributes = Writable | Backing,
}

/** The frame or page id of an entry. */
export const enum Payload {
  Shift = 4,
}

/** One process's radix tree from page numbers to entries. An entry is known by its slot in table memory. */
export class PageTable {
  bytes = 0;
  private readonly root: number;
  private readonly leafBits: number;
  private readonly leafMask: number;
  // The leaf table of the last reference, and the part of the page number that led to it. Most references reuse it.
  private leaf = 0;
  private leafHigh = 0;
  private leafLow = 0;

  constructor(
    private readonly layout: AddressLayout,
    private readonly memory: TableMemory,
  ) {
    this.leafBits = layout.levels[layout.levels.length - 1];
    this.leafMask = (1 << this.leafBits) - 1;
    this.root = this.allocate(0);
  }

  /** The slot of the page's entry, or slot 0 (which reads as 0) if its leaf table does not exist. */
  find(high: number, low: number): number {
    const upper = low >> this.leafBits;
    if (upper !== this.leafLow || high !== this.leafHigh || this.leaf === 0) {
      this.leaf = this.memory.walkCache.find(this.root, high, upper) || this.walk(high, low, false);
      this.leafHigh = high;
      this.leafLow = upper;
    }
    return this.leaf === 0 ? 0 : this.leaf + (low & this.leafMask);
  }

  /** The slot of the page's entry, with any missing tables made. */
  ensure(high: number, low: number): number {
    return this.find(high, low) || this.walk(high, low, true) + (low & this.leafMask);
  }

  /** Follows the page number from the root to its leaf table. Returns 0 if a table on the way is missing. */
  private walk(high: number, low: number, create: boolean): number {
    const { layout, memory } = this;
    if (!layout.covers(high, low)) return 0;
    let table = this.root;
    for (let level = 0; level < layout.levels.length - 1; level++) {
      const slot = table + layout.index(level, high, low);
      table = memory.words[slot];
      if (table === 0) {
        if (!create) return 0;
        table = this.allocate(level + 1);
        memory.words[slot] = table;
      }
    }
    memory.walkCache.add(this.root, high, low >> this.leafBits, table);
    return table;
  }

  /** How many levels of a walk to this page find their entry valid. All of them, if the page is present. */
  validLevels(high: number, low: number): number {
    const { layout, memory } = this;
    if (!layout.covers(high, low)) return 0;
    let entry = this.root;
    for (let level = 0; level < layout.levels.length; level++) {
      entry = memory.words[entry + layout.index(level, high, low)];
      if (entry === 0) return level;
    }
    return layout.levels.length - (entry & Entry.Present ? 0 : 1);
  }

  /** Visits the slot of every touched page from first to last, in address order, with the two halves of its number. */
  forEachSlot(first: bigint, last: bigint, visit: (slot: number, high: number, low: number) => void): void {
    const { levels, shifts } = this.layout;
    const descend = (table: number, level: number, base: bigint) => {
      const shift = BigInt(shifts[level]);
      const from = first > base ? Number((first - base) >> shift) : 0;
      const to = Math.min(Number((last - base) >> shift), (1 << levels[level]) - 1);
      const [high, low] = [highOf(base), lowOf(base)];
      for (let index = from; index <= to; index++) {
        const entry = this.memory.words[table + index];
        if (entry === 0) continue;
        if (level === levels.length - 1) visit(table + index, high, low | index);
        else descend(entry, level + 1, base + (BigInt(index) << shift));
      }
    };
    descend(this.root, 0, 0n);
  }

  /** Gives every table back. The page table must not be used again. */
  destroy(table = this.root, level = 0): void {
    const entries = 1 << this.layout.levels[level];
    if (level < this.layout.levels.length - 1) {
      for (const next of this.memory.words.subarray(table, table + entries))
        if (next !== 0) this.destroy(next, level + 1);
    }
    this.memory.free(table, entries);
    if (level === 0) this.memory.walkCache.flush();
  }

  private allocate(level: number): number {
    const entries = 1 << this.layout.levels[level];
    this.bytes += entries * ENTRY_BYTES;
    return this.memory.allocate(entries);
  }
}
