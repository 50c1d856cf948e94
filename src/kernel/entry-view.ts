// The kernel's tables, taken apart for those who show them.

import { Bit } from "../hardware/frame-bits.js";
import { Entry, Payload } from "../hardware/page-table.js";
import type { Core } from "./memory.js";
import type { PageSource } from "./observer.js";
import { SOURCES } from "./pages.js";

export interface PageTableEntry {
  present: boolean;
  frame?: number;
  /** Whether the process may write to the page, if need be after a copy. */
  writable: boolean;
  /** Where the page comes from at its next fault. */
  source: PageSource;
  /** Present if a write would trap, because a fork has shared the page. */
  copyOnWrite?: true;
}

export function entryIn({ tables, pages }: Core, slot: number): PageTableEntry {
  const entry = tables.words[slot];
  const present = (entry & Entry.Present) !== 0;
  return {
    present,
    frame: present ? entry >> Payload.Shift : undefined,
    writable: (entry & Entry.Rights) !== Entry.ReadOnly,
    source: SOURCES[pages.backingOf(pages.of(entry))],
    ...((entry & Entry.Rights) === Entry.CopyOnWrite && { copyOnWrite: true }),
  };
}

/** A frame's bits, read without counting as the pager's work. */
export const bitsOf = ({ mmu: { bits } }: Core, frame: number) => ({
  referenced: (bits[frame] & Bit.Referenced) !== 0,
  dirty: (bits[frame] & Bit.Dirty) !== 0,
});

/** Each process that has a page, and its number there. */
export const sharersOf = ({ tables, pages, processes }: Core, page: number) =>
  pages.sharersOf(page).map((slot) => {
    const { owner, high, low } = tables.placeOf(slot);
    return { pid: processes[owner].pid, high, low };
  });
