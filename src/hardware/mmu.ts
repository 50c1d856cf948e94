import { NONE, upTo } from "../base/arrays.js";
import type { ChangedFrames } from "./changed-frames.js";
import { Bit } from "./frame-bits.js";
import { Entry, type PageTable, Payload } from "./page-table.js";
import type { TableMemory } from "./table-memory.js";
import { Tlb, type TlbSettings } from "./tlb.js";

export const LOAD_BITS = ["clear", "set", "deferred"] as const;
export const REF_BITS = ["eager", "cached", "software"] as const;

/** A page's reference bit after the access that faulted it in. `deferred` sets it, and the kernel clears it at the next fault. */
export type LoadBit = (typeof LOAD_BITS)[number];
/** How a hit reaches the frame's reference bit. */
export type RefBits = (typeof REF_BITS)[number];

export interface MmuSettings {
  frames: number;
  loadBit: LoadBit;
  refBits: RefBits;
  tlb: TlbSettings | undefined;
}

/** What the MMU needs of the running process: its page table, and where to count events. */
export interface Context {
  readonly table: PageTable;
  readonly counters: { tlbHits: number; softFaults: number };
  /** Present if the bits of its frames have bulk operations. */
  readonly changed: ChangedFrames | undefined;
}

/** The memory management unit: it translates pages to frames, and is the only writer that sets a frame's bits. */
export class Mmu {
  readonly bits: Uint8Array;
  /** Each CPU has a TLB of its own, or none has. */
  readonly tlbs: readonly Tlb[];
  /** That of the CPU which makes the next access. */
  tlb: Tlb | undefined;
  /** Where the last failed walk ended, like a fault-address register. The kernel moves it if it makes the table. */
  faultSlot = 0;
  private readonly loadBit: number;
  private readonly cachesBit: boolean;
  private readonly trapsOnClearBit: boolean;

  constructor(
    private readonly memory: TableMemory,
    { frames, loadBit, refBits, tlb }: MmuSettings,
    cpus = 1,
  ) {
    this.bits = new Uint8Array(frames);
    this.tlbs = tlb ? upTo(cpus).map(() => new Tlb(tlb, frames)) : [];
    this.tlb = this.tlbs.at(0);
    this.loadBit = loadBit === "clear" ? 0 : Bit.Referenced;
    this.cachesBit = refBits === "cached";
    this.trapsOnClearBit = refBits === "software";
  }

  /** One read (write = 0) or write (1). Returns the frame, or NONE if the kernel must step in. */
  access(context: Context, high: number, low: number, write: number): number {
    const slot = context.table.find(high, low);
    const entry = this.memory.words[slot];
    const needed = Entry.Present | (write * Entry.Writable);
    let frame = entry >> Payload.Shift;
    if ((entry & needed) !== needed) {
      this.faultSlot = slot;
      if (this.tlb === undefined) return NONE;
      // A TLB that has not been flushed goes on translating a page that the table has unmapped.
      frame = this.tlb.staleFrame(slot, write);
      if (frame === NONE) return NONE;
    }

    let set = Bit.Referenced | (write * Bit.Written);
    if (this.tlb !== undefined) set &= ~this.throughTlb(this.tlb, context, slot, frame, high, low, set);
    if ((this.bits[frame] & set) !== set) this.setBits(context, frame, set);
    return frame;
  }

  /** Finishes the access that faulted, now that its page is in the frame. */
  completeFault(context: Context, frame: number, high: number, low: number, write: number): void {
    this.bits[frame] = this.loadBit | (write * Bit.Written);
    if (context.changed !== undefined) context.changed.mark(frame);
    if (this.tlb !== undefined) this.tlb.fill(this.tlb.setOf(high, low), this.faultSlot, frame, this.bits[frame]);
  }

  /** Forgets a frame whose page has left. */
  invalidate(frame: number): void {
    this.bits[frame] = 0;
    if (this.tlb !== undefined) this.flush(frame);
  }

  /** Drops a frame from every TLB. */
  flush(frame: number): void {
    for (const tlb of this.tlbs) tlb.dropAll(frame);
  }

  /** Drops one translation to a frame that others may keep. */
  forget(slot: number, frame: number): void {
    for (const tlb of this.tlbs) tlb.drop(tlb.find(slot, frame));
  }

  /** Makes the next write to the frame walk the table, on every CPU. */
  clearDirtyCopies(frame: number): void {
    if (this.tlb !== undefined) for (const tlb of this.tlbs) tlb.clearDirty(frame);
  }

  private setBits(context: Context, frame: number, set: number): void {
    if (this.trapsOnClearBit && (this.bits[frame] & Bit.Referenced) === 0) context.counters.softFaults++;
    this.bits[frame] |= set;
    if (context.changed !== undefined) context.changed.mark(frame);
  }

  /** Returns the bits that this access does not set in the frame, because the TLB's copies say that they are set. */
  private throughTlb(
    tlb: Tlb,
    context: Context,
    slot: number,
    frame: number,
    high: number,
    low: number,
    set: number,
  ): number {
    let entry = tlb.find(slot, frame);
    if (entry === NONE) {
      const isWritable = (this.memory.words[slot] & Entry.Writable) !== 0;
      entry = tlb.fill(tlb.setOf(high, low), slot, frame, isWritable ? this.bits[frame] & Bit.Dirty : 0);
    } else {
      tlb.refresh(entry);
      context.counters.tlbHits++;
    }
    const copies = tlb.bits[entry];
    tlb.bits[entry] |= set;
    return copies & (this.cachesBit ? Bit.Referenced | Bit.Dirty : Bit.Dirty);
  }
}

/** The load bit that a book is likely to have meant, if not this one. */
export const otherLoadBit = (loadBit: LoadBit): LoadBit => (loadBit === "set" ? "clear" : "set");
