import { NONE } from "../base/arrays.js";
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
  readonly tlb: Tlb | undefined;
  /** Where the last failed walk ended, like a fault-address register. The kernel moves it if it makes the table. */
  faultSlot = 0;
  private readonly loadBit: number;
  private readonly cachesBit: boolean;
  private readonly trapsOnClearBit: boolean;

  constructor(
    private readonly memory: TableMemory,
    { frames, loadBit, refBits, tlb }: MmuSettings,
  ) {
    this.bits = new Uint8Array(frames);
    this.tlb = tlb && new Tlb(tlb, frames);
    this.loadBit = loadBit === "clear" ? 0 : Bit.Referenced;
    this.cachesBit = refBits === "cached";
    this.trapsOnClearBit = refBits === "software";
  }

  /**
   * One read (write = 0) or write (1). Returns the frame, or NONE if the kernel must step in. `write << 1` is both
   * the Writable bit that a write needs and the Dirty bit that it sets.
   */
  access(context: Context, high: number, low: number, write: number): number {
    const slot = context.table.find(high, low);
    const entry = this.memory.words[slot];
    const needed = Entry.Present | (write << 1);
    if ((entry & needed) !== needed) {
      this.faultSlot = slot;
      return NONE;
    }

    const frame = entry >> Payload.Shift;
    const referenced = this.tlb === undefined ? Bit.Referenced : this.throughTlb(this.tlb, context, slot, frame);
    if (this.trapsOnClearBit && (this.bits[frame] & Bit.Referenced) === 0) context.counters.softFaults++;
    this.bits[frame] |= referenced | (write << 1);
    if (context.changed !== undefined) context.changed.mark(frame);
    return frame;
  }

  /** Finishes the access that faulted, now that its page is in the frame. */
  completeFault(context: Context, frame: number, write: number): void {
    this.bits[frame] = this.loadBit | (write << 1);
    if (context.changed !== undefined) context.changed.mark(frame);
    if (this.tlb !== undefined) this.tlb.referenced[this.tlb.fill(this.faultSlot, frame)] = this.loadBit;
  }

  /** Forgets a frame whose page has left. */
  invalidate(frame: number): void {
    this.bits[frame] = 0;
    if (this.tlb !== undefined) this.tlb.dropAll(frame);
  }

  /** Forgets one translation to a frame that others may keep. */
  forget(slot: number, frame: number): void {
    this.tlb?.drop(this.tlb.find(slot, frame));
  }

  /** Returns the reference bit that this hit writes to the frame: none, if the TLB's copy says it is set already. */
  private throughTlb(tlb: Tlb, context: Context, slot: number, frame: number): number {
    let entry = tlb.find(slot, frame);
    if (entry === NONE) {
      entry = tlb.fill(slot, frame);
    } else {
      tlb.refresh(entry);
      context.counters.tlbHits++;
    }
    const hidden = this.cachesBit && tlb.referenced[entry] !== 0;
    tlb.referenced[entry] = Bit.Referenced;
    return hidden ? 0 : Bit.Referenced;
  }
}

/** The load bit that a book is likely to have meant, if not this one. */
export const otherLoadBit = (loadBit: LoadBit): LoadBit => (loadBit === "set" ? "clear" : "set");
