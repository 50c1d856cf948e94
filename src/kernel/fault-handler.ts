import { NONE } from "../base/arrays.js";
import type { RunRule } from "../base/errors.js";
import { inputError, pagerError } from "../base/errors.js";
import { LIMITS, limitError } from "../base/limits.js";
import { grouped, hex } from "../base/text.js";
import { joined } from "../base/uint64.js";
import { Bit } from "../hardware/frame-bits.js";
import type { Mmu } from "../hardware/mmu.js";
import { Entry, Payload } from "../hardware/page-table.js";
import type { TableMemory } from "../hardware/table-memory.js";
import type { Settings } from "../settings/settings.js";
import type { FrameTable } from "./frame-table.js";
import type { PagingOut } from "./manual-paging.js";
import { LOST_WRITE, ManualPaging, PINNED } from "./manual-paging.js";
import type { Arrival, Departure, FilePlace, Observer, PageSource } from "./observer.js";
import type { PageNumbers } from "./page-numbers.js";
import type { Process } from "./process.js";
import type { Prefetching } from "./read-ahead.js";
import { ReadAhead } from "./read-ahead.js";
import type { Paging } from "./sharing.js";
import { RETRY, Sharing } from "./sharing.js";

/** What the fault handler needs of the rest of the machine. */
export interface HandlerHost {
  settings: Settings;
  memory: TableMemory;
  mmu: Mmu;
  frames: FrameTable;
  processes: readonly Process[];
  observer: Observer | undefined;
  /** Absent for a built-in pager. */
  numbers: PageNumbers | undefined;
  /** The number of the current reference. */
  now(): number;
}

/** Moves pages into and out of frames. */
export class FaultHandler implements Paging, PagingOut, Prefetching {
  readonly readAhead: ReadAhead | undefined;
  readonly sharing: Sharing;
  readonly manual: ManualPaging;
  private readonly memory: TableMemory;
  private readonly mmu: Mmu;
  private readonly frames: FrameTable;
  private readonly processes: readonly Process[];
  private readonly observer: Observer | undefined;
  private readonly defersLoadBit: boolean;
  /** A deferred load bit and read-ahead each add steps to a fault. */
  private readonly hasExtraSteps: boolean;
  /** Ids are given out in order of first fault and never used again, so a pager's history cannot mistake a page. */
  private nextPage = 0;

  constructor(private readonly host: HandlerHost) {
    const { settings, memory, mmu, frames, observer } = host;
    this.memory = memory;
    this.mmu = mmu;
    this.frames = frames;
    this.processes = host.processes;
    this.observer = observer;
    this.defersLoadBit = settings.loadBit === "deferred";
    this.hasExtraSteps = this.defersLoadBit || settings.readAhead > 0;
    this.sharing = new Sharing(this, settings.layout, memory, mmu, frames, observer);
    this.manual = new ManualPaging(this, memory, mmu, frames);
    this.readAhead = settings.readAhead > 0 ? new ReadAhead(this, settings, memory, frames) : undefined;
  }

  /** Handles an access that the MMU could not complete. Returns the page's new frame, RETRY, or NONE if it is refused. */
  handle(process: Process, high: number, low: number, write: number): number {
    if (this.readAhead !== undefined) this.readAhead.faultAt(high, low);
    let slot = this.mmu.faultSlot;
    if (this.memory.words[slot] === 0) {
      slot = this.firstTouch(process, high, low, write);
      if (slot === NONE) return NONE;
      this.mmu.faultSlot = slot;
    }
    const entry = this.memory.words[slot];
    if ((entry & Entry.Backing) === 0) return this.sharing.handle(process, slot, high, low, write);
    if (write !== 0 && (entry & Entry.Writable) === 0) {
      process.counters.protectionFaults++;
      return NONE;
    }
    if (this.manual.unmapped.size !== 0 && this.manual.remap(slot)) {
      process.counters.minorFaults++;
      return RETRY;
    }
    return this.bringIn(process, slot, entry, "fault");
  }

  /** Finds a frame for the page of an entry, from a victim if none is free, and loads it. Returns the frame. */
  bringIn(process: Process, slot: number, entry: number, why: Arrival): number {
    const { allocator, pager, base } = process.partition;
    if (this.hasExtraSteps && why !== "prefetch") this.beforeFault(process, entry, why);
    const page = entry >>> Payload.Shift;
    let frame = allocator.take();
    if (frame === NONE) {
      frame = pager.evict(page);
      this.evict(base + frame, "victim");
    }
    this.load(process, slot, entry, base + frame, why);
    pager.admit(frame, page);
    if (this.hasExtraSteps && why !== "prefetch") this.afterFault(process, base + frame);
    return base + frame;
  }

  private beforeFault(process: Process, entry: number, why: Arrival): void {
    if (this.defersLoadBit) this.discountRestart(process.partition.lastLoaded);
    if (why === "fault" && originOf(entry) !== "zero") this.readAhead?.loadNext(process);
  }

  private afterFault(process: Process, frame: number): void {
    process.partition.lastLoaded = frame;
    this.readAhead?.used(process, frame, false);
  }

  newPage(process: Process, high: number, low: number, place?: FilePlace): number {
    if (this.nextPage === LIMITS.pages.most) throw limitError("pages");
    process.pages++;
    this.host.numbers?.set(this.nextPage, high, low);
    if (this.observer !== undefined) this.observer.identified?.(this.nextPage, process.pid, high, low, place);
    return this.nextPage++;
  }

  /** Puts a page that has never been touched into a frame that has been reserved for it. */
  place(process: Process, high: number, low: number, frame: number): void {
    const slot = this.firstTouch(process, high, low, 0);
    this.load(process, slot, this.memory.words[slot], frame, "fault");
    process.partition.pager.admit(frame, this.frames.page(frame));
  }

  /** Forgets the page in a slot for good: a dirty file page is written back, an anonymous one discarded. */
  discard(process: Process, slot: number): void {
    if (this.memory.words[slot] === 0) return;
    if (this.manual.unmapped.size !== 0) this.manual.remap(slot);
    if ((this.memory.words[slot] & Entry.Backing) === 0 && this.sharing.leave(slot)) return;
    const entry = this.memory.words[slot];
    this.observer?.forgotten?.(
      entry & Entry.Present ? this.frames.page(entry >> Payload.Shift) : entry >>> Payload.Shift,
    );
    if (entry & Entry.Present) {
      const frame = entry >> Payload.Shift;
      const { allocator, pager, base } = process.partition;
      // The pager has let go of a pinned frame already.
      const wasPinned = (this.mmu.bits[frame] & Bit.Pinned) !== 0;
      if ((entry & Entry.Backing) === Entry.File) this.save(frame);
      this.observer?.vacated?.(frame, this.frames.page(frame), "freed");
      this.mmu.invalidate(frame);
      this.frames.assign(frame, 0, 0, 0);
      if (!wasPinned) pager.release(frame - base);
      allocator.give(frame - base, true);
    }
    this.memory.words[slot] = 0;
  }

  /** Evicts a page with no other waiting for its frame. */
  giveBack(frame: number): void {
    const { allocator, base } = this.processes[this.frames.owner(frame)].partition;
    this.evict(frame, "givenBack");
    this.frames.assign(frame, 0, 0, 0);
    allocator.give(frame - base, false);
  }

  /** Writes the frame's page out if it is dirty, and leaves it clean. No write can come in between. */
  writeBack(frame: number): void {
    if ((this.mmu.bits[frame] & Bit.Dirty) === 0) return;
    this.mmu.bits[frame] &= ~Bit.Dirty;
    if (this.mmu.tlb !== undefined) this.mmu.clearDirtyCopies(frame);
    this.copyToDisk(frame);
  }

  /** An anonymous page comes from swap ever after. */
  copyToDisk(frame: number): void {
    const { words } = this.memory;
    const slot = this.frames.slot(frame);
    const { counters } = this.processes[this.frames.owner(frame)];
    const toFile = this.sharing.backingOf(slot) === Entry.File;
    if (toFile) {
      counters.fileWrites++;
    } else {
      counters.swapOuts++;
      if ((words[slot] & Entry.Backing) === 0) this.sharing.swappedOut(this.frames.page(frame));
      else words[slot] = (words[slot] & ~Entry.Backing) | Entry.Swap;
    }
    this.mmu.bits[frame] &= ~Bit.Unsaved;
    this.observer?.wroteBack?.(frame, this.frames.page(frame), toFile);
  }

  breach(rule: RunRule, frame: number, what: string): Error {
    const { settings, numbers, now } = this.host;
    const page = numbers ? `page ${numbers.of(this.frames.page(frame))}` : "a page";
    const when = `pager ${settings.pager.label} at reference ${grouped(now())}`;
    return pagerError(`${when} broke the rule ${rule}: ${page} left frame ${frame} ${what}`, rule);
  }

  /** Writes back a page that is leaving. Only a pager that has cleared its dirty bit can make that fail. */
  private save(frame: number): void {
    this.writeBack(frame);
    if (this.mmu.bits[frame] & Bit.Unsaved) throw this.breach("lost-write", frame, LOST_WRITE);
  }

  /** Looks up the region of a page never touched, and copies its attributes into a new entry. NONE if refused. */
  firstTouch(process: Process, high: number, low: number, write: number): number {
    const region = process.regions.find(high, low);
    if (region === undefined) {
      if (process.bare && !this.host.settings.layout.covers(high, low)) throw this.outOfReach(high, low);
      process.counters.segFaults++;
      return NONE;
    }
    if (write && !region.writable) {
      process.counters.protectionFaults++;
      return NONE;
    }
    if (region.shared !== undefined) return this.sharing.join(process, region.shared, high, low);

    const slot = process.table.ensure(high, low);
    const backing = region.backing === "file" ? Entry.File : Entry.Zeros;
    this.memory.words[slot] =
      (this.newPage(process, high, low) << Payload.Shift) | backing | (region.writable ? Entry.Writable : 0);
    return slot;
  }

  /** Clears the bit that the restart of the last faulting access set. */
  private discountRestart(frame: number): void {
    if (frame === NONE || (this.mmu.bits[frame] & Bit.Referenced) === 0) return;
    this.observer?.said?.(frame, "was loaded by the previous fault, so the kernel clears its bit");
    this.mmu.bits[frame] &= ~Bit.Referenced;
  }

  /** Takes the frame from its page, whose entry gets back the page's id. */
  private evict(frame: number, why: Departure): void {
    const { frames, mmu } = this;
    const { words } = this.memory;
    if ((mmu.bits[frame] & Bit.Pinned) !== 0) throw this.breach("pinned", frame, PINNED);
    if ((mmu.bits[frame] & Bit.Written) !== 0) this.save(frame);
    const slot = frames.slot(frame);
    const page = frames.page(frame);
    if ((words[slot] & Entry.Backing) === 0) this.sharing.unmapEverywhere(page);
    else words[slot] = (page << Payload.Shift) | (words[slot] & Entry.Attributes);
    this.processes[frames.owner(frame)].counters.evictions++;
    mmu.invalidate(frame);
    if (this.observer !== undefined) this.observer.vacated?.(frame, page, why);
  }

  private load(process: Process, slot: number, entry: number, frame: number, why: Arrival): void {
    const { counters } = process;
    const backing = entry & Entry.Backing;
    if (why !== "fault") counters[why === "copy" ? "cowCopies" : "prefetches"]++;
    else if (backing === Entry.File) counters.fileReads++;
    else if (backing === Entry.Swap) counters.swapIns++;
    else counters.zeroFills++;

    this.memory.words[slot] = (frame << Payload.Shift) | (entry & Entry.Attributes) | Entry.Present;
    this.frames.assign(frame, slot, entry >>> Payload.Shift, process.index);
    if (why === "prefetch") process.changed?.mark(frame);
    if (this.observer !== undefined) this.tellOfLoad(this.observer, frame, entry, why);
  }

  private tellOfLoad(observer: Observer, frame: number, entry: number, why: Arrival): void {
    const event = why === "prefetch" ? "prefetched" : "loaded";
    observer[event]?.(frame, entry >>> Payload.Shift, why === "copy" ? why : originOf(entry));
  }

  private outOfReach(high: number, low: number): Error {
    const space = `${this.host.settings.layout.addressBits}-bit address space`;
    return inputError(
      `page ${hex(joined(high, low))} lies outside the ${space}; add bits to --levels, or leave it out`,
    );
  }
}

export function originOf(entry: number): PageSource {
  const backing = entry & Entry.Backing;
  return backing === Entry.File ? "file" : backing === Entry.Swap ? "swap" : "zero";
}
