// Read-ahead: a fault that reads a page from disk also loads the next few. They stay unmapped until their first use,
// which is therefore a minor fault, and shows that they were worth reading.

import { NONE, withRoom } from "../base/arrays.js";
import { usageError } from "../base/errors.js";
import { highOf, lowOf } from "../base/uint64.js";
import { Entry, Payload } from "../hardware/page-table.js";
import type { TableMemory } from "../hardware/table-memory.js";
import type { Settings } from "../settings/settings.js";
import type { FrameTable } from "./frame-table.js";
import type { ManualPaging } from "./manual-paging.js";
import type { Arrival } from "./observer.js";
import type { Process } from "./process.js";
import type { Sharing } from "./sharing.js";

/** What read-ahead needs of the fault handler. */
export interface Prefetching {
  readonly sharing: Sharing;
  readonly manual: ManualPaging;
  /** Makes the entry of a page that the process has never touched. Returns its slot. */
  firstTouch(process: Process, high: number, low: number, write: number): number;
  /** Gives the page of an entry a frame, through the pager. Returns the frame. */
  bringIn(process: Process, slot: number, entry: number, why: Arrival): number;
}

const LAST_PAGE = 2n ** 64n - 1n;

export class ReadAhead {
  /** By frame: the id of its page plus one, while that has been read ahead and not used. */
  private readonly unused: Int32Array;
  /** By page id: 1 while no reference has ever used the page, which is then not among the pages of a process. */
  private unseen = new Int32Array(0);
  /** The page of the fault that is being handled. */
  private high = 0;
  private low = 0;

  constructor(
    private readonly handler: Prefetching,
    private readonly settings: Settings,
    private readonly memory: TableMemory,
    private readonly frames: FrameTable,
  ) {
    this.unused = new Int32Array(settings.frames);
  }

  faultAt(high: number, low: number): void {
    this.high = high;
    this.low = low;
  }

  /** The fault is about to read its page from disk. */
  loadNext(process: Process): void {
    const { handler, memory } = this;
    if (this.settings.readAhead >= process.partition.allocator.count)
      throw usageError(
        `--read-ahead must be less than the frames of each process, and one has ${process.partition.allocator.count}`,
      );
    // Loading one of these pages may evict another that comes next. That one was not absent, so it is not read.
    for (const [high, low] of this.absentPagesAfter(process)) {
      let slot = process.table.find(high, low);
      const { pages } = process;
      if (memory.words[slot] === 0) slot = handler.firstTouch(process, high, low, 0);
      const entry = memory.words[slot];
      const page = entry >>> Payload.Shift;
      if (process.pages > pages) {
        process.pages--;
        this.unseen = withRoom(this.unseen, page + 1);
        this.unseen[page] = 1;
      }
      const frame =
        entry & Entry.Backing
          ? handler.bringIn(process, slot, entry, "prefetch")
          : handler.sharing.prefetch(process, slot);
      handler.manual.unmap(frame);
      this.unused[frame] = page + 1;
    }
  }

  /** A trap has ended with the page in this frame. @param isMinor It was there already. */
  used(process: Process, frame: number, isMinor: boolean): void {
    const page = this.frames.page(frame);
    if (isMinor && this.isUnused(frame)) process.counters.prefetchHits++;
    this.unused[frame] = 0;
    if (this.unseen[page] !== 1) return;
    this.unseen[page] = 0;
    process.pages++;
  }

  isUnused(frame: number): boolean {
    return this.frames.slot(frame) !== 0 && this.unused[frame] === this.frames.page(frame) + 1;
  }

  /** A fork maps every page that is in memory. Those that wait for their first use must go on waiting. */
  afterFork(): void {
    for (const frame of this.unused.keys()) if (this.isUnused(frame)) this.handler.manual.unmap(frame);
  }

  private absentPagesAfter({ regions, table, numbering }: Process): [high: number, low: number][] {
    const { sharing, manual } = this.handler;
    const region = regions.find(this.high, this.low);
    const pages: [number, number][] = [];
    let { high, low } = this;
    let original = numbering?.original(high, low);
    for (let left = this.settings.readAhead; left > 0; left--) {
      if (numbering && original !== undefined) {
        if (original++ === LAST_PAGE) break;
        const next = numbering.inMachine(original);
        [high, low] = [highOf(next), lowOf(next)];
      } else {
        low = (low + 1) | 0;
        if (low === 0) high = (high + 1) | 0;
        if ((high | low) === 0) break;
      }
      if (!region || regions.find(high, low) !== region) break;
      const slot = table.find(high, low);
      const entry = this.memory.words[slot];
      const isOnDiskOnly =
        entry === 0
          ? region.backing === "file" && !(region.shared && sharing.holds(region.shared, high, low))
          : (entry & Entry.Present) === 0 &&
            sharing.backingOf(slot) !== Entry.Zeros &&
            (entry & Entry.Backing ? manual.frameOf(slot) : sharing.frameOf(slot)) === NONE;
      if (isOnDiskOnly) pages.push([high, low]);
    }
    return pages;
  }
}
