// Puts a machine into the state that a book's problem starts from. None of this is counted.

import { groupBy } from "../base/arrays.js";
import { usageError } from "../base/errors.js";
import { Bit } from "../hardware/frame-bits.js";
import type { Mmu } from "../hardware/mmu.js";
import { setOf } from "../hardware/mmu.js";
import type { Settings } from "../settings/settings.js";
import type { Preload, Preloaded } from "../settings/start.js";
import type { FaultHandler } from "./fault-handler.js";
import type { FrameTable } from "./frame-table.js";
import type { Process } from "./process.js";

/**
 * @param onPage Called for each page, just before the pager is.
 */
export function preload(
  { settings, mmu, frames, current: process }: PreloadHost,
  { pages, invalid, inTlb }: Preload,
  handler: FaultHandler,
  onPage: (page: Preloaded) => void,
): void {
  const { allocator, pager } = process.partition;
  for (const page of invalid) process.regions.unmap(page, page);
  allocator.reserve(new Set(pages.map(({ frame }) => frame)));
  for (const page of pages) {
    onPage(page);
    handler.place(process, page.high, page.low, page.frame);
  }
  const isResident = ({ frame }: Preloaded) => frames.slot(frame) !== 0;
  if (settings.pager.sees === "accesses") {
    const used = pages.filter((page) => page.used !== undefined).sort((a, b) => Number(a.used) - Number(b.used));
    for (const page of used) if (isResident(page)) pager.hit?.(page.frame);
  }
  // The bits are set last, so that they are as stated whatever the pager has done.
  for (const { frame, referenced, dirty } of pages.filter(isResident)) {
    mmu.bits[frame] = (referenced ? Bit.Referenced : 0) | (dirty ? Bit.Written : 0);
    process.changed?.mark(frame);
  }

  const { tlb } = mmu;
  if (!tlb) return;
  for (const [set, held] of groupBy(inTlb.filter(isResident), ({ high, low }) => setOf(tlb, process, high, low))) {
    const ways = settings.tlb?.ways ?? 0;
    if (held.length > ways) {
      const place = tlb.sets > 1 ? `set ${set} of the TLB, which has` : "a TLB that has";
      throw usageError(`--tlb-start puts ${held.length} pages in ${place} room for ${ways}`);
    }
    for (const { frame } of held) tlb.fill(set, frames.slot(frame), frame, mmu.bits[frame]);
  }
}

interface PreloadHost {
  settings: Settings;
  mmu: Mmu;
  frames: FrameTable;
  current: Process;
}
