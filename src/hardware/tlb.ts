import { NONE } from "../base/arrays.js";
import type { List } from "../base/lists.js";
import { Lists } from "../base/lists.js";

export const TLB_POLICIES = ["lru", "fifo"] as const;

export interface TlbSettings {
  entries: number;
  policy: (typeof TLB_POLICIES)[number];
}

/**
 * A fully associative TLB, tagged by process.
 *
 * The slot of a page-table entry stands in for the tag (process, page). Each frame knows the TLB entries that point
 * to it, of which there is one unless its page is shared, so a lookup needs no search.
 */
export class Tlb {
  /** Each entry's own copy of the reference bit. */
  readonly referenced: Uint8Array;
  /** The entries in use, the next to be replaced first; and those that have been dropped. */
  private readonly order: List;
  private readonly dropped: List;
  private readonly slots: Int32Array;
  private readonly frameOf: Int32Array;
  /** A frame's first entry, and an entry's next for the same frame; plus one, so that 0 is none. */
  private readonly first: Int32Array;
  private readonly next: Int32Array;
  private readonly refreshes: boolean;

  constructor({ entries, policy }: TlbSettings, frames: number) {
    this.referenced = new Uint8Array(entries);
    [this.order, this.dropped] = new Lists(entries, 2).all;
    this.slots = new Int32Array(entries);
    this.frameOf = new Int32Array(entries);
    this.first = new Int32Array(frames);
    this.next = new Int32Array(entries);
    this.refreshes = policy === "lru";
  }

  /** The entry for this translation, or NONE. */
  find(slot: number, frame: number): number {
    let entry = this.first[frame] - 1;
    while (entry !== NONE && this.slots[entry] !== slot) entry = this.next[entry] - 1;
    return entry;
  }

  refresh(entry: number): void {
    if (this.refreshes) this.order.moveToBack(entry);
  }

  /** Makes an entry, in place of the oldest if need be. */
  fill(slot: number, frame: number): number {
    if (this.order.size === this.slots.length) this.drop(this.order.front);
    const entry = this.dropped.size > 0 ? this.dropped.shift() : this.order.size;
    this.order.push(entry);
    this.slots[entry] = slot;
    this.frameOf[entry] = frame;
    this.referenced[entry] = 0;
    this.next[entry] = this.first[frame];
    this.first[frame] = entry + 1;
    return entry;
  }

  drop(entry: number): void {
    if (entry === NONE) return;
    const { first, next } = this;
    const frame = this.frameOf[entry];
    let before = first[frame] - 1;
    if (before === entry) {
      first[frame] = next[entry];
    } else {
      while (next[before] !== entry + 1) before = next[before] - 1;
      next[before] = next[entry];
    }
    this.order.remove(entry);
    this.dropped.push(entry);
  }

  dropAll(frame: number): void {
    while (this.first[frame] !== 0) this.drop(this.first[frame] - 1);
  }

  /** The frame of each entry, the next to be replaced first. */
  frames(): number[] {
    return this.order.toArray().map((entry) => this.frameOf[entry]);
  }
}
