// Read-ahead: a fault that reads a page from disk also makes the next few resident. It maps none of them, so the first
// use of each is a minor fault, and shows that it was worth reading.

import { NONE } from "../base/arrays.js";
import { usageError } from "../base/errors.js";
import type { AddressSpaces } from "./address-spaces.js";
import type { FaultStep } from "./fault-handler.js";
import type { Core, Memory } from "./memory.js";
import { Backing, SOURCES } from "./pages.js";
import type { Process } from "./process.js";
import type { Mapping } from "./regions.js";

export function readingAhead(count: number, core: Core, spaces: AddressSpaces, memory: Memory): FaultStep {
  const { tables, pages, observer } = core;

  function isOnlyOnDisk(process: Process, region: Mapping, high: number, low: number): boolean {
    const entry = tables.words[process.table.find(high, low)];
    const page = entry === 0 ? spaces.sharedPage(region, high, low) : pages.of(entry);
    if (page === NONE) return region.backing === "file";
    return pages.frameOf(page) === NONE && pages.backingOf(page) !== Backing.Zeros;
  }

  function load(process: Process, region: Mapping, high: number, low: number): void {
    let slot = process.table.find(high, low);
    if (tables.words[slot] === 0) slot = spaces.addEntry(process, region, high, low);
    const page = pages.of(tables.words[slot]);
    const frame = memory.takeFrame(process, slot, page);
    pages.setWaiting(page, true);
    process.counters.prefetches++;
    process.changed?.mark(frame);
    observer?.prefetched?.(frame, page, SOURCES[pages.backingOf(page)]);
    process.partition.pager.admit(frame - process.partition.base, page);
  }

  return (process, faultHigh, faultLow, _page, source) => {
    if (source !== "file" && source !== "swap") return;
    const frames = process.partition.allocator.count;
    if (count >= frames)
      throw usageError(`--read-ahead must be less than the frames of each process, and one has ${frames}`);
    const region = process.regions.find(faultHigh, faultLow) as Mapping;
    // Loading one of these pages may evict another that comes next. That one was not absent, so it is not read.
    const absent: [high: number, low: number][] = [];
    for (let left = count, high = faultHigh, low = faultLow; left > 0; left--) {
      low = (low + 1) | 0;
      if (low === 0) high = (high + 1) | 0;
      if ((high | low) === 0 || process.regions.find(high, low) !== region) break;
      if (isOnlyOnDisk(process, region, high, low)) absent.push([high, low]);
    }
    for (const [high, low] of absent) load(process, region, high, low);
  };
}
