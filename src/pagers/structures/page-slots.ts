import { NONE } from "../../base/arrays.js";

/**
 * Gives each of a bounded set of pages a slot from 0 to capacity − 1, to use as a list item or an array index.
 *
 * An array indexed by page id would do, but it would grow with the workload's footprint. This small chained hash
 * table keeps a pager's state proportional to the frame count.
 */
export class PageSlots {
  private readonly pages: Int32Array;
  // Both hold a slot plus one, so that 0 ends a chain. Free slots are chained through `chains` too.
  private readonly buckets: Int32Array;
  private readonly chains: Int32Array;
  private readonly bucketBits: number;
  private readonly mask: number;
  private free = 0;
  private fresh = 0;

  constructor(capacity: number) {
    this.bucketBits = 32 - Math.clz32(capacity);
    this.mask = (1 << this.bucketBits) - 1;
    this.buckets = new Int32Array(this.mask + 1);
    this.pages = new Int32Array(capacity);
    this.chains = new Int32Array(capacity);
  }

  /** The page's slot, or NONE. */
  find(page: number): number {
    let slot = this.buckets[this.bucketOf(page)] - 1;
    while (slot !== NONE && this.pages[slot] !== page) slot = this.chains[slot] - 1;
    return slot;
  }

  pageIn(slot: number): number {
    return this.pages[slot];
  }

  add(page: number): number {
    let slot = this.free - 1;
    if (slot === NONE) slot = this.fresh++;
    else this.free = this.chains[slot];
    const bucket = this.bucketOf(page);
    this.pages[slot] = page;
    this.chains[slot] = this.buckets[bucket];
    this.buckets[bucket] = slot + 1;
    return slot;
  }

  remove(slot: number): void {
    const { chains } = this;
    const bucket = this.bucketOf(this.pages[slot]);
    let previous = this.buckets[bucket] - 1;
    if (previous === slot) {
      this.buckets[bucket] = chains[slot];
    } else {
      while (chains[previous] - 1 !== slot) previous = chains[previous] - 1;
      chains[previous] = chains[slot];
    }
    chains[slot] = this.free;
    this.free = slot + 1;
  }

  /** Consecutive ids get consecutive buckets, which a scan's cache lines like; the high bits break up strides. */
  private bucketOf(page: number): number {
    return (page + Math.imul(page >> this.bucketBits, 0x9e3779b1)) & this.mask;
  }
}
