// The page table around one page, for the lab to draw.

import { sum } from "../../base/arrays.js";
import { LARGEST } from "../../base/uint64.js";
import type { Engine } from "../../kernel/engine.js";
import type { PageTableEntry } from "../../kernel/entry-view.js";
import { entryIn } from "../../kernel/entry-view.js";

export interface EntryView extends PageTableEntry {
  page: string;
}

/** With more pages than this, only those near the one in use are shown. */
const MOST_ENTRIES = 24;
const REACH = 8n;

export function entriesAround(
  engine: Engine,
  page: bigint,
  labelOf: (high: number, low: number) => string,
): EntryView[] {
  const { current } = engine;
  const [first, last] =
    sum(engine.processes.map(({ pages }) => pages)) <= MOST_ENTRIES
      ? [0n, LARGEST]
      : [page > REACH ? page - REACH : 0n, page + REACH];
  const entries: EntryView[] = [];
  current.table.forEachSlot(first, last, (slot, high, low) => {
    if (entries.length < 2 * MOST_ENTRIES) entries.push({ page: labelOf(high, low), ...entryIn(engine, slot) });
  });
  return entries;
}
