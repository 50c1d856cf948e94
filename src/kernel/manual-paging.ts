// The steps of paging out, one by one, for a pager that makes them itself. The kernel's own eviction makes them all at
// once, and so can lose nothing. docs/hardware-hazards.md tells which orders are safe.

import { NONE } from "../base/arrays.js";
import type { RunRule } from "../base/errors.js";
import { Bit } from "../hardware/frame-bits.js";
import type { Mmu } from "../hardware/mmu.js";
import { Entry, Payload } from "../hardware/page-table.js";
import type { TableMemory } from "../hardware/table-memory.js";
import type { FrameTable } from "./frame-table.js";
import type { Sharing } from "./sharing.js";

/** What these steps need of the fault handler. */
export interface PagingOut {
  readonly sharing: Sharing;
  /** Copies the frame to disk, whatever its bits say. */
  copyToDisk(frame: number): void;
  /** The error for a page that leaves its frame, or is about to, against a rule. */
  breach(rule: RunRule, frame: number, what: string): Error;
}

export const LOST_WRITE = "while the disk lacked a write to it";
export const SKIP_PINNED = "; skip each frame for which pinned(frame) is true";
export const PINNED = `while a device had it pinned${SKIP_PINNED}`;

export class ManualPaging {
  /** The frames of private pages that are in memory, but unmapped; by page id. Some may have left since. */
  readonly unmapped = new Map<number, number>();
  private readonly lastUnmappedIn = new Map<number, number>();

  constructor(
    private readonly handler: PagingOut,
    private readonly memory: TableMemory,
    private readonly mmu: Mmu,
    private readonly frames: FrameTable,
  ) {}

  unmap(frame: number): void {
    const slot = this.frames.slot(frame);
    if (slot === 0) return;
    const { words } = this.memory;
    const page = this.frames.page(frame);
    if ((words[slot] & Entry.Backing) === 0) {
      this.handler.sharing.unmapSharers(page);
    } else {
      words[slot] = (page << Payload.Shift) | (words[slot] & Entry.Attributes);
      this.forget(frame);
      this.unmapped.set(page, frame);
      this.lastUnmappedIn.set(frame, page);
    }
    for (const tlb of this.mmu.tlbs) tlb.outdate(frame);
  }

  flushTlb(frame: number): void {
    this.mmu.flush(frame);
  }

  writeOut(frame: number): void {
    if (this.frames.slot(frame) !== 0) this.handler.copyToDisk(frame);
  }

  /** Whether any page table maps the frame. */
  isMapped(frame: number): boolean {
    const entry = this.memory.words[this.frames.slot(frame)];
    if ((entry & Entry.Backing) === 0) return this.handler.sharing.isMapped(this.frames.page(frame));
    return (entry & Entry.Present) !== 0;
  }

  /** The frame of the page in a slot, if it is private and unmapped but still in memory; otherwise NONE. */
  frameOf(slot: number): number {
    const entry = this.memory.words[slot];
    const page = entry >>> Payload.Shift;
    const frame = entry & Entry.Present || (entry & Entry.Backing) === 0 ? undefined : this.unmapped.get(page);
    return frame !== undefined && this.frames.slot(frame) === slot && this.frames.page(frame) === page ? frame : NONE;
  }

  /** Maps such a page again. Returns whether it was one. */
  remap(slot: number): boolean {
    const entry = this.memory.words[slot];
    const frame = this.frameOf(slot);
    if (frame === NONE) return false;
    this.forget(frame);
    this.mmu.forget(slot, frame);
    this.memory.words[slot] = (frame << Payload.Shift) | (entry & Entry.Attributes) | Entry.Present;
    return true;
  }

  /** Before a fork, which copies entries and must not miss a page that is in memory. */
  remapAll(): void {
    for (const frame of [...this.unmapped.values()]) this.remap(this.frames.slot(frame));
  }

  /** `pageOut` has returned, and the kernel takes its word that the frame is free. */
  takeOver(frame: number): void {
    const { handler, mmu } = this;
    if (mmu.bits[frame] & Bit.Pinned) throw handler.breach("pinned", frame, PINNED);
    if (mmu.bits[frame] & Bit.Unsaved) throw handler.breach("lost-write", frame, LOST_WRITE);
    if (this.isMapped(frame)) throw handler.breach("stale-mapping", frame, "while a page table still mapped it there");
    if (mmu.tlbs.some((tlb) => tlb.entriesOf(frame).length > 0))
      throw handler.breach("stale-mapping", frame, "while a TLB still mapped it there");
    mmu.bits[frame] &= ~Bit.Dirty;
    this.forget(frame);
  }

  private forget(frame: number): void {
    const page = this.lastUnmappedIn.get(frame) ?? NONE;
    if (this.unmapped.get(page) === frame) this.unmapped.delete(page);
  }
}
