// Pages that several processes have: anonymous ones after a fork, which are copied on a write, and those of a file.
//
// The entry of a shared page has no backing of its own, and that is all that the fault handler needs to know to hand
// it here. This file keeps the reverse map, from the page to every entry that points to it.

import { NONE } from "../base/arrays.js";
import { enforce } from "../base/limits.js";
import { highOf, joined, lowOf } from "../base/uint64.js";
import type { Mmu } from "../hardware/mmu.js";
import { Entry, Payload } from "../hardware/page-table.js";
import type { TableMemory } from "../hardware/table-memory.js";
import type { FrameTable } from "./frame-table.js";
import type { FilePlace, Observer } from "./observer.js";
import type { Process } from "./process.js";
import type { SharedFile } from "./regions.js";

/** What the fault handler returns after a trap that needed no frame: the access is simply made again. */
export const RETRY = -2;

/** The process and page number behind one entry. */
export interface Sharer {
  process: Process;
  page: bigint;
}

interface SharedPage {
  id: number;
  /** NONE if it is not in memory. If it is, a sharer's entry may still say that it is not. */
  frame: number;
  backing: number;
  /** By the slot of their entries. */
  sharers: Map<number, Sharer>;
  /** Its place among the pages of all files. */
  key?: string;
}

/** What sharing needs of the fault handler. */
export interface Paging {
  newPage(process: Process, high: number, low: number, place?: FilePlace): number;
  bringIn(process: Process, slot: number, entry: number, isCopy: boolean): number;
}

const absent = (id: number) => (id << Payload.Shift) | Entry.Writable;
const present = (frame: number, writable: boolean) =>
  (frame << Payload.Shift) | Entry.Present | (writable ? Entry.Writable : 0);

export class Sharing {
  private readonly byId = new Map<number, SharedPage>();
  private readonly byKey = new Map<string, SharedPage>();
  private unnamedFiles = 0;

  constructor(
    private readonly paging: Paging,
    private readonly memory: TableMemory,
    private readonly mmu: Mmu,
    private readonly frames: FrameTable,
    private readonly observer: Observer | undefined,
  ) {}

  /** Those who have touched or inherited a page; none if it is private. */
  sharersOf(id: number): Sharer[] {
    return [...(this.byId.get(id)?.sharers.values() ?? [])];
  }

  /** The backing bits of the page in a slot, whether it is shared or not. */
  backingOf(slot: number): number {
    return this.memory.words[slot] & Entry.Backing || this.pageIn(slot).backing;
  }

  /** The first touch of a page of a file that others may have. Returns its slot. */
  join(process: Process, { file, origin }: SharedFile, high: number, low: number): number {
    const page = joined(high, low);
    const key = `${file}/${page - origin}`;
    const shared =
      this.byKey.get(key) ??
      this.add(this.paging.newPage(process, high, low, { file, page: page - origin }), NONE, Entry.File, key);
    const slot = process.table.ensure(high, low);
    this.memory.words[slot] = absent(shared.id);
    shared.sharers.set(slot, { process, page });
    return slot;
  }

  /** Gives the child, which has nothing yet, a copy of the parent's regions and page table. */
  fork(parent: Process, child: Process): void {
    for (const region of parent.regions.all) {
      if (region.backing === "file" && !region.shared) {
        region.shared = { file: -++this.unnamedFiles, origin: 0n };
        this.observer?.fileNamed?.(parent.pid, region.shared.file, region.first, region.last);
      }
      child.regions.map(region.first, region.last, region);
      parent.table.forEachSlot(region.first, region.last, (slot, page) => {
        const shared = this.share(slot, { process: parent, page }, region.shared);
        const own = child.table.ensure(highOf(page), lowOf(page));
        this.memory.words[own] = this.memory.words[slot];
        shared.sharers.set(own, { process: child, page });
      });
    }
  }

  /** A trap on a shared page. Returns its new frame, RETRY, or NONE if the access is refused. */
  handle(process: Process, slot: number, high: number, low: number, write: number): number {
    const shared = this.pageIn(slot);
    const writable = process.regions.find(high, low)?.writable === true;
    if (write && !writable) {
      process.counters.protectionFaults++;
      return NONE;
    }
    const isFile = shared.backing === Entry.File;
    if (write && !isFile && shared.sharers.size > 1) return this.copy(process, slot, shared, high, low);

    const needsFrame = shared.frame === NONE;
    if (needsFrame) shared.frame = this.paging.bringIn(process, slot, absent(shared.id) | shared.backing, false);
    else this.mmu.forget(slot, shared.frame);
    if (write && !isFile) this.makePrivate(shared, slot);
    else this.memory.words[slot] = present(shared.frame, isFile && writable);
    if (needsFrame) return shared.frame;
    process.counters.minorFaults++;
    return RETRY;
  }

  /** A process lets go of the page in a slot. Returns whether others keep it; if not, it is now a private page to discard. */
  leave(slot: number): boolean {
    const shared = this.pageIn(slot);
    if (shared.sharers.size === 1) {
      this.makePrivate(shared, slot);
      return false;
    }
    shared.sharers.delete(slot);
    this.memory.words[slot] = 0;
    const [[heir, { process, page }]] = shared.sharers;
    if (shared.frame !== NONE) this.mmu.forget(slot, shared.frame);
    if (shared.frame !== NONE && this.frames.slot(shared.frame) === slot)
      this.frames.assign(shared.frame, heir, shared.id, process.index);
    this.observer?.renamed?.(shared.id, process.pid, highOf(page), lowOf(page));
    return true;
  }

  /** The page has left its frame. */
  unmapEverywhere(id: number): void {
    const shared = this.byId.get(id) as SharedPage;
    shared.frame = NONE;
    for (const slot of shared.sharers.keys()) this.memory.words[slot] = absent(id);
  }

  /** An anonymous page has been written out. */
  swappedOut(id: number): void {
    (this.byId.get(id) as SharedPage).backing = Entry.Swap;
  }

  /** Copy on write: the writer gets a page of its own, and the original is left as it is. */
  private copy(process: Process, slot: number, original: SharedPage, high: number, low: number): number {
    this.leave(slot);
    const id = this.paging.newPage(process, high, low);
    this.observer?.copied?.(id, original.id, original.frame);
    return this.paging.bringIn(process, slot, absent(id) | original.backing, original.frame !== NONE);
  }

  /** The page in a parent's slot as a shared one, which write-protects it if it is anonymous. */
  private share(slot: number, sharer: Sharer, file: SharedFile | undefined): SharedPage {
    const entry = this.memory.words[slot];
    if ((entry & Entry.Backing) === 0) return this.pageIn(slot);
    const frame = entry & Entry.Present ? entry >> Payload.Shift : NONE;
    const shared = this.add(
      this.idIn(slot),
      frame,
      entry & Entry.Backing,
      file && `${file.file}/${sharer.page - file.origin}`,
    );
    shared.sharers.set(slot, sharer);
    this.memory.words[slot] =
      frame === NONE ? absent(shared.id) : present(frame, file !== undefined && (entry & Entry.Writable) !== 0);
    return shared;
  }

  private add(id: number, frame: number, backing: number, key: string | undefined): SharedPage {
    enforce("sharedPages", this.byId.size + 1);
    const shared = { id, frame, backing, sharers: new Map(), key };
    this.byId.set(id, shared);
    if (key !== undefined) this.byKey.set(key, shared);
    return shared;
  }

  private makePrivate({ id, frame, backing, key }: SharedPage, slot: number): void {
    this.byId.delete(id);
    if (key !== undefined) this.byKey.delete(key);
    this.memory.words[slot] = (frame === NONE ? absent(id) : present(frame, true)) | backing;
  }

  private idIn(slot: number): number {
    const entry = this.memory.words[slot];
    return entry & Entry.Present ? this.frames.page(entry >> Payload.Shift) : entry >>> Payload.Shift;
  }

  private pageIn(slot: number): SharedPage {
    return this.byId.get(this.idIn(slot)) as SharedPage;
  }
}
