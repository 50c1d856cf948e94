import { NONE, upTo } from "../base/arrays.js";
import { shiftedHigh, shiftedLow } from "../base/uint64.js";
import type { ChangedFrames } from "./changed-frames.js";
import { Bit } from "./frame-bits.js";
import { HugeFrames } from "./huge-frames.js";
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
  tlb2?: TlbSettings;
  itlb?: TlbSettings;
  /** A huge page has 2^hugeBits pages. */
  hugeBits?: number;
}

/** An access is 0 for a read, 1 for a write, or this. */
const FETCH = 2;
/** How far up the reference bit and the dirty bit stand, where they are kept in an entry. */
const IN_ENTRY = 2;

/** What the MMU needs of the running process: its page table, and where to count events. */
export interface Context {
  readonly table: PageTable;
  readonly counters: Record<"tlbHits" | "tlb2Hits" | "itlbMisses" | "hugeWalks" | "softFaults", number>;
  /** Present if the bits of its frames have bulk operations. */
  readonly changed: ChangedFrames | undefined;
}

/** The memory management unit: it translates pages to frames, and is the only writer that sets a frame's bits. */
export class Mmu {
  readonly bits: Uint8Array;
  /** Each CPU has a TLB of its own, or none has. Any further levels come after those. */
  readonly tlbs: readonly Tlb[];
  /** That of the CPU which makes the next access. */
  tlb: Tlb | undefined;
  /** Where the last failed walk ended, like a fault-address register. The kernel moves it if it makes the table. */
  faultSlot = 0;
  readonly huge: HugeFrames | undefined;
  /** Told of the first access to a frame that has Bit.Unused. */
  private onFirstUse: ((context: Context, frame: number) => void) | undefined = undefined;
  /** Told of an access that traps on a clear reference bit, before that is set. */
  private onSoftFault: ((frame: number) => void) | undefined = undefined;
  /** Present if the two bits are kept in the entries. It is told of every access. */
  private onAccess: ((slot: number, frame: number, write: number) => void) | undefined = undefined;
  private bitsInEntries = 0;
  /** Whether an access is no more than a walk and two bits. */
  private isPlain: boolean;
  private readonly loadBit: number;
  private readonly cachesBit: boolean;
  private readonly trapsOnClearBit: boolean;

  constructor(
    private readonly memory: TableMemory,
    { frames, loadBit, refBits, tlb, tlb2, itlb, hugeBits }: MmuSettings,
    cpus = 1,
  ) {
    this.bits = new Uint8Array(frames);
    const firsts = tlb ? upTo(cpus).map(() => new Tlb(tlb, frames)) : [];
    for (const first of firsts) {
      first.behind = tlb2 && new Tlb(tlb2, frames);
      first.forFetches = itlb && new Tlb(itlb, frames);
    }
    this.tlbs = [...firsts, ...firsts.flatMap(({ behind, forFetches }) => [behind ?? [], forFetches ?? []].flat())];
    this.huge = hugeBits === undefined ? undefined : new HugeFrames(hugeBits, frames);
    this.isPlain = !tlb && !this.huge;
    this.tlb = this.tlbs.at(0);
    this.loadBit = loadBit === "clear" ? 0 : Bit.Referenced;
    this.cachesBit = refBits === "cached";
    this.trapsOnClearBit = refBits === "software";
  }

  reportFirstUses(listener: (context: Context, frame: number) => void): void {
    this.onFirstUse = listener;
    this.isPlain = false;
  }

  reportSoftFaults(listener: (frame: number) => void): void {
    if (!this.trapsOnClearBit) return;
    this.onSoftFault = listener;
    this.isPlain = false;
  }

  /**
   * For tables that a user's handler writes. The two bits are then set in the entry, as on x86, and a TLB's entry
   * counts for more than the table.
   *
   * @param bits Those of an entry that may be set.
   */
  keepBitsInEntries(bits: number, listener: (slot: number, frame: number, write: number) => void): void {
    this.bitsInEntries = bits;
    this.onAccess = listener;
    this.isPlain = false;
    for (const tlb of this.tlbs) tlb.isOnItsOwn = true;
  }

  /** Whether an access to the frame would make the kernel call the pager. */
  wouldTrap(frame: number): boolean {
    return this.onSoftFault !== undefined && (this.bits[this.holderOf(frame)] & Bit.Referenced) === 0;
  }

  /** One read, write or fetch. Returns the frame, or NONE if the kernel must step in. */
  access(context: Context, high: number, low: number, op: number): number {
    const write = op & 1;
    const slot = context.table.find(high, low);
    const entry = this.memory.words[slot];
    const needed = Entry.Present | (write * Entry.Writable);
    let frame = entry >> Payload.Shift;
    if ((entry & needed) !== needed) {
      this.faultSlot = slot;
      if (this.tlb === undefined) return NONE;
      frame = this.staleFrame(this.tlb, slot, op);
      if (frame === NONE) return NONE;
    }

    const set = Bit.Referenced | (write * Bit.Written);
    if (!this.isPlain)
      return this.onAccess !== undefined && this.tlb === undefined
        ? this.setInEntry(context, slot, frame, set, write)
        : this.translate(context, slot, frame, high, low, op, set);
    if ((this.bits[frame] & set) !== set) this.setBits(context, frame, set);
    return frame;
  }

  /** Finishes the access that faulted, now that its page is in the frame. */
  completeFault(context: Context, frame: number, high: number, low: number, op: number): void {
    const holder = this.isPlain ? frame : this.holderOf(frame);
    const bits = this.loadBit | ((op & 1) * Bit.Written);
    this.bits[holder] = this.isPlain ? bits : bits | (this.bits[holder] & (Bit.Unused | Bit.Fresh));
    if (context.changed !== undefined) context.changed.mark(holder);
    if (!this.isPlain) this.walk(context, this.faultSlot, frame, high, low, op, bits);
  }

  /** The frame whose bits stand for this one: itself, or the first of its huge page. */
  holderOf(frame: number): number {
    const first = this.huge === undefined ? NONE : this.huge.firstOf[frame];
    return first === NONE ? frame : first;
  }

  isHuge(frame: number): boolean {
    return this.huge !== undefined && this.huge.firstOf[frame] !== NONE;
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

  /** A TLB that has not been flushed goes on translating a page that the table has unmapped. */
  private staleFrame(tlb: Tlb, slot: number, op: number): number {
    const frame = firstLevel(tlb, op).staleFrame(slot, op & 1);
    return frame === NONE && tlb.behind !== undefined ? tlb.behind.staleFrame(slot, op & 1) : frame;
  }

  /** The rest of an access on a machine with TLBs, huge pages, pages that are mapped ahead or a user's handler. */
  private translate(
    context: Context,
    slot: number,
    mapped: number,
    high: number,
    low: number,
    op: number,
    wanted: number,
  ): number {
    const { tlb, bits, onAccess } = this;
    const { counters } = context;
    const cached = onAccess !== undefined && tlb !== undefined ? this.staleFrame(tlb, slot, op) : NONE;
    const frame = cached === NONE ? mapped : cached;
    if (bits[frame] & Bit.Unused) this.onFirstUse?.(context, frame);
    if (this.wouldTrap(frame)) this.onSoftFault?.(this.holderOf(frame));
    const holder = this.holderOf(frame);
    /** The TLB's copies of the bits. Those that are set there are not set in the frame again. */
    let copies = 0;
    if (tlb === undefined) {
      this.walk(context, slot, frame, high, low, op, 0);
    } else {
      const first = firstLevel(tlb, op);
      const tag = this.tagOf(slot, frame);
      const entry = first.find(tag, holder);
      const second = entry === NONE && tlb.behind !== undefined ? tlb.behind.find(tag, holder) : NONE;
      if (entry !== NONE) {
        counters.tlbHits++;
        first.refresh(entry);
        copies = first.bits[entry];
        first.bits[entry] |= wanted;
      } else if (tlb.behind !== undefined && second !== NONE) {
        counters.tlb2Hits++;
        tlb.behind.refresh(second);
        copies = tlb.behind.bits[second];
        this.fill(first, slot, frame, high, low, copies | wanted);
      } else {
        const word = this.memory.words[slot];
        copies = word & Entry.Writable ? (onAccess === undefined ? bits[holder] : word >> IN_ENTRY) & Bit.Dirty : 0;
        this.walk(context, slot, frame, high, low, op, copies | wanted);
      }
      if (entry === NONE && op === FETCH) counters.itlbMisses++;
    }
    const set = wanted & ~(copies & (this.cachesBit ? Bit.Referenced | Bit.Dirty : Bit.Dirty));
    if (onAccess !== undefined) return this.setInEntry(context, slot, frame, set, op & 1);
    if ((bits[holder] & set) !== set) this.setBits(context, holder, set);
    return frame;
  }

  /** Ends an access, and returns its frame. An entry that no longer leads there is left as it is. */
  private setInEntry(context: Context, slot: number, frame: number, set: number, write: number): number {
    const { words } = this.memory;
    const entry = words[slot];
    const added = (set << IN_ENTRY) & this.bitsInEntries & ~entry;
    if (added !== 0 && entry & Entry.Present && entry >> Payload.Shift === frame) {
      if (this.trapsOnClearBit && added & (Bit.Referenced << IN_ENTRY)) context.counters.softFaults++;
      words[slot] = entry | added;
    }
    this.onAccess?.(slot, frame, write);
    return frame;
  }

  /** A walk fills both levels. */
  private walk(
    context: Context,
    slot: number,
    frame: number,
    high: number,
    low: number,
    op: number,
    bits: number,
  ): void {
    const { tlb } = this;
    if (this.isHuge(frame)) context.counters.hugeWalks++;
    if (tlb === undefined) return;
    this.fill(firstLevel(tlb, op), slot, frame, high, low, bits);
    if (tlb.behind !== undefined) this.fill(tlb.behind, slot, frame, high, low, bits);
  }

  private fill(tlb: Tlb, slot: number, frame: number, high: number, low: number, bits: number): void {
    const shift = this.isHuge(frame) ? (this.huge as HugeFrames).bits : 0;
    const set = shift === 0 ? tlb.setOf(high, low) : tlb.setOf(shiftedHigh(high, shift), shiftedLow(high, low, shift));
    tlb.fill(set, this.tagOf(slot, frame), this.holderOf(frame), bits);
  }

  private tagOf(slot: number, frame: number): number {
    return this.isHuge(frame) ? (this.huge as HugeFrames).slotOf[this.holderOf(frame)] : slot;
  }
}

const firstLevel = (tlb: Tlb, op: number) => (op === FETCH && tlb.forFetches !== undefined ? tlb.forFetches : tlb);

/** The load bit that a book is likely to have meant, if not this one. */
export const otherLoadBit = (loadBit: LoadBit): LoadBit => (loadBit === "set" ? "clear" : "set");
