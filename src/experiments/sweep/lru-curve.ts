// LRU at every memory size in one pass. Write-backs are counted after Thompson and Smith, 1989, which holds as long
// as no frame is ever freed.

import { countBelow, NONE, withRoom } from "../../base/arrays.js";
import type { AddressLayout } from "../../hardware/address-layout.js";
import { LruStack } from "../workloads/lru-stack.js";
import { forEachPage } from "../workloads/page-census.js";
import type { Source } from "../workloads/playback.js";
import type { Counts } from "./measures.js";

/** What LRU counts at each of these frame counts, which must be in rising order. */
export function lruCurve(source: Source, layout: AddressLayout, sizes: readonly number[], warmup: number): Counts[] {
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
    const lost = countBelow(sizes, stack.depthOf(page));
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
    return {
      references: now - warmup,
      refused: now - warmup - accepted,
      faults,
      evictions: faults - filled,
      writebacks,
    };
  });
}
