import { withRoom } from "../base/arrays.js";
import { enforce } from "../base/limits.js";
import type { TableMemory } from "../hardware/table-memory.js";
import type { Process } from "./process.js";

/** The process and page number behind one entry. */
export interface Sharer {
  process: Process;
  high: number;
  low: number;
}

/**
 * For each shared page, the entries that point to it, in the order that they came to. They form a ring of links
 * beside table memory, so a sharer costs 8 bytes here, and 4 for its entry.
 */
export class ReverseMap {
  /** How many entries are in all the rings. */
  size = 0;
  /** By page id: the slot of its first sharer, or 0 if it is not shared. */
  private firsts = new Int32Array(0);
  /** By slot: the next slot of its ring, and the one before. */
  private next = new Int32Array(0);
  private previous = new Int32Array(0);
  /** Whose each leaf table is, and the page of its first entry. No two start in one block of their own size. */
  private readonly leaves = new Map<number, Sharer & { table: number }>();
  private lastLeaf: (Sharer & { table: number }) | undefined = undefined;

  /** @param leafBits The bits of a page number that index a leaf table. */
  constructor(
    private readonly memory: TableMemory,
    private readonly leafBits: number,
  ) {}

  /** The slot of the page's first sharer, or 0. */
  first(page: number): number {
    return page < this.firsts.length ? this.firsts[page] : 0;
  }

  /** The slot of the sharer after this one, or 0. */
  after(page: number, slot: number): number {
    return this.next[slot] === this.firsts[page] ? 0 : this.next[slot];
  }

  isAlone(slot: number): boolean {
    return this.next[slot] === slot;
  }

  add(page: number, slot: number, process: Process, high: number, low: number): void {
    enforce("sharers", ++this.size);
    this.firsts = withRoom(this.firsts, page + 1);
    this.next = withRoom(this.next, this.memory.words.length);
    this.previous = withRoom(this.previous, this.memory.words.length);
    const { firsts, next, previous } = this;
    if (firsts[page] === 0) firsts[page] = previous[slot] = slot;
    const first = firsts[page];
    const last = previous[first];
    next[last] = previous[first] = slot;
    next[slot] = first;
    previous[slot] = last;
    this.noteLeaf(slot, process, high, low);
  }

  remove(page: number, slot: number): void {
    const { firsts, next, previous } = this;
    if (firsts[page] === slot) firsts[page] = this.isAlone(slot) ? 0 : next[slot];
    next[previous[slot]] = next[slot];
    previous[next[slot]] = previous[slot];
    this.size--;
  }

  sharerAt(slot: number): Sharer {
    const block = slot >> this.leafBits;
    const near = this.leaves.get(block);
    const { process, high, low, table } = (near && near.table <= slot ? near : this.leaves.get(block - 1)) as Sharer & {
      table: number;
    };
    return { process, high, low: low | (slot - table) };
  }

  private noteLeaf(slot: number, process: Process, high: number, low: number): void {
    const index = low & ((1 << this.leafBits) - 1);
    const last = this.lastLeaf;
    if (last?.table === slot - index && last.process === process && last.high === high && last.low === (low ^ index))
      return;
    this.lastLeaf = { process, high, low: low ^ index, table: slot - index };
    this.leaves.set((slot - index) >> this.leafBits, this.lastLeaf);
  }
}
