import { highOf, lowOf } from "../base/uint64.js";
import { Entry, Payload } from "../hardware/page-table.js";
import type { Engine } from "./engine.js";
import { originOf } from "./fault-handler.js";
import type { PageSource } from "./observer.js";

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

/** The current process's entry for a page that it has, taken apart. */
export function entryIn({ memory, sharing, current }: Engine, slot: number, page: bigint): PageTableEntry {
  const entry = memory.words[slot];
  const present = (entry & Entry.Present) !== 0;
  const writable = current.regions.find(highOf(page), lowOf(page))?.writable === true;
  const source = originOf(sharing.backingOf(slot));
  const copies = (entry & Entry.Backing) === 0 && writable && source !== "file";
  return {
    present,
    frame: present ? entry >> Payload.Shift : undefined,
    writable,
    source,
    ...(copies && { copyOnWrite: true }),
  };
}
