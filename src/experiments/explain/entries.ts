// The page table around one page, for the lab to draw.

import { highOf, lowOf } from "../../base/uint64.js";
import { Entry, Payload } from "../../hardware/page-table.js";
import type { Engine } from "../../kernel/engine.js";
import { originOf } from "../../kernel/fault-handler.js";
import type { PageSource } from "../../kernel/observer.js";

export interface EntryView {
  page: string;
  /** Absent if the page is not in memory. */
  frame?: number;
  writable: boolean;
  /** Where the page comes from at its next fault. */
  source: PageSource;
}

/** A process with more pages shows only those this near to the one in use. */
const MOST_ENTRIES = 24;
const REACH = 8n;

export function entriesAround(
  engine: Engine,
  page: bigint,
  labelOf: (high: number, low: number) => string,
): EntryView[] {
  const { current, memory, settings } = engine;
  const [first, last] =
    current.pages <= MOST_ENTRIES ? [0n, settings.layout.lastPage] : [page > REACH ? page - REACH : 0n, page + REACH];
  const entries: EntryView[] = [];
  current.table.forEachSlot(first, last, (slot, number) => {
    const entry = memory.words[slot];
    entries.push({
      page: labelOf(highOf(number), lowOf(number)),
      frame: entry & Entry.Present ? entry >> Payload.Shift : undefined,
      writable: (entry & Entry.Writable) !== 0,
      source: originOf(entry),
    });
  });
  return entries.slice(0, 2 * MOST_ENTRIES);
}
