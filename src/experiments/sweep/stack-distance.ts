// LRU at every memory size in one pass. Mattson, Gecsei, Slutz and Traiger, 1970; write-backs after Thompson and
// Smith, 1989. It holds as long as no frame is ever freed.

import { NONE, withRoom } from "../../base/arrays.js";
import type { AddressLayout } from "../../hardware/address-layout.js";
import type { Source } from "../source.js";
import { forEachPage } from "../survey.js";

/** The LRU stack. Each page holds a mark on a time line, and its depth is the number of marks from its own on. */
class LruStack {
  pages = 0;
  /** A Fenwick tree over the time line, which is packed again whenever it runs out. */
  private tree = new Int32Array(1024);
  private timeOf = new Int32Array(1024);
  private now = 0;

  /** From 1 for the page used last. Pages arrive in the order of their ids. */
  depthOf(page: number): number {
    let earlier = 0;
    for (let at = this.timeOf[page] - 1; at > 0; at &= at - 1) earlier += this.tree[at];
    return this.pages - earlier;
  }

  touch(page: number): void {
    if (this.now + 1 === this.tree.length) this.pack();
    if (page < this.pages) this.add(this.timeOf[page], -1);
    else this.timeOf = withRoom(this.timeOf, ++this.pages);
    this.timeOf[page] = ++this.now;
    this.add(this.now, 1);
  }

  private add(time: number, change: number): void {
    for (let at = time; at < this.tree.length; at += at & -at) this.tree[at] += change;
  }

  private pack(): void {
    const { pages, timeOf } = this;
    for (let page = 0; page < pages; page++) timeOf[page] = pages + 1 - this.depthOf(page);
    this.tree = new Int32Array(Math.max(1024, 3 * pages));
    // Node i covers the times from i − lowbit(i) + 1 to i, and those up to `pages` are marked.
    for (let at = 1; at < this.tree.length; at++) this.tree[at] = Math.max(0, Math.min(at, pages) - (at & (at - 1)));
    this.now = pages;
  }
}

export interface LruCounts {
  references: number;
  hits: number;
  faults: number;
  evictions: number;
  writebacks: number;
}

/** What LRU counts at each of these frame counts, which must be in rising order. */
export function lruCurve(source: Source, layout: AddressLayout, sizes: readonly number[], warmup: number): LruCounts[] {
  const stack = new LruStack();
  // Sizes are known here by their place in `sizes`. An event at places [from, to) is +1 at `from` and −1 at `to`.
  const faultSteps = new Float64Array(sizes.length + 1);
  const writeSteps = new Float64Array(sizes.length + 1);
  /** For each page, the number of largest sizes at which it is dirty. */
  let dirtyAt = new Int32Array(1024);
  let accepted = 0;
  let pagesAtWarmup = 0;
  let now = 0;

  /** Counts the write-backs that a page's fall to its present depth has caused, and returns how many sizes have lost it. */
  function settle(page: number): number {
    const depth = stack.depthOf(page);
    let lost = 0;
    for (let span = sizes.length; span > 0; ) {
      const half = span >> 1;
      if (sizes[lost + half] < depth) [lost, span] = [lost + half + 1, span - half - 1];
      else span = half;
    }
    if (sizes.length - dirtyAt[page] < lost) {
      writeSteps[sizes.length - dirtyAt[page]]++;
      writeSteps[lost]--;
      dirtyAt[page] = sizes.length - lost;
    }
    return lost;
  }

  function settleAll(): void {
    for (let page = 0; page < stack.pages; page++) settle(page);
  }

  forEachPage(source, layout, (page, write) => {
    if (page !== NONE) {
      dirtyAt = withRoom(dirtyAt, page + 1);
      faultSteps[0]++;
      faultSteps[page < stack.pages ? settle(page) : sizes.length]--;
      if (write) dirtyAt[page] = sizes.length;
      stack.touch(page);
      accepted++;
    }
    if (++now !== warmup) return;
    settleAll();
    faultSteps.fill(0);
    writeSteps.fill(0);
    accepted = 0;
    pagesAtWarmup = stack.pages;
  });
  settleAll();

  let faults = 0;
  let writebacks = 0;
  return sizes.map((frames, place) => {
    faults += faultSteps[place];
    writebacks += writeSteps[place];
    const filled = Math.min(frames, stack.pages) - Math.min(frames, pagesAtWarmup);
    return { references: now - warmup, hits: accepted - faults, faults, evictions: faults - filled, writebacks };
  });
}
