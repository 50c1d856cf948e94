// Pages that several processes have: anonymous ones after a fork, which are copied on a write, and those of a file.
//
// The entry of a shared page has no backing of its own, which tells the fault handler to hand it here. The page's
// frame and backing are kept once, in its "home" entry; a sharer's own entry may say "absent" while it is in memory.

import { NONE, withRoom } from "../base/arrays.js";
import { joined } from "../base/uint64.js";
import type { AddressLayout } from "../hardware/address-layout.js";
import type { Mmu } from "../hardware/mmu.js";
import { Entry, Payload } from "../hardware/page-table.js";
import type { TableMemory } from "../hardware/table-memory.js";
import { FilePages } from "./file-pages.js";
import type { FrameTable } from "./frame-table.js";
import type { Arrival, FilePlace, Observer } from "./observer.js";
import type { Process } from "./process.js";
import type { SharedFile } from "./regions.js";
import type { Sharer } from "./reverse-map.js";
import { ReverseMap } from "./reverse-map.js";

/** What the fault handler returns after a trap that needed no frame: the access is simply made again. */
export const RETRY = -2;

/** What sharing needs of the fault handler. */
export interface Paging {
  newPage(process: Process, high: number, low: number, place?: FilePlace): number;
  bringIn(process: Process, slot: number, entry: number, why: Arrival): number;
}

const absent = (id: number) => (id << Payload.Shift) | Entry.Writable;
const present = (frame: number, writable: boolean) =>
  (frame << Payload.Shift) | Entry.Present | (writable ? Entry.Writable : 0);
const frameIn = (entry: number) => (entry & Entry.Present ? entry >> Payload.Shift : NONE);

const placeIn = ({ file, origin }: SharedFile, high: number, low: number): FilePlace => ({
  file,
  page: joined(high, low) - origin,
});

export class Sharing {
  private readonly sharers: ReverseMap;
  /** By page id: the entry that the page would have if it were private. */
  private homes = new Int32Array(0);
  private filePages: FilePages | undefined = undefined;
  private unnamedFiles = 0;

  constructor(
    private readonly paging: Paging,
    layout: AddressLayout,
    private readonly memory: TableMemory,
    private readonly mmu: Mmu,
    private readonly frames: FrameTable,
    private readonly observer: Observer | undefined,
  ) {
    this.sharers = new ReverseMap(memory, layout.levels[layout.levels.length - 1]);
  }

  /** Those who have touched or inherited a page; none if it is private. */
  sharersOf(id: number): Sharer[] {
    const { sharers } = this;
    const all: Sharer[] = [];
    for (let slot = sharers.first(id); slot !== 0; slot = sharers.after(id, slot)) all.push(sharers.sharerAt(slot));
    return all;
  }

  /** The backing bits of the page in a slot, whether it is shared or not. */
  backingOf(slot: number): number {
    return this.memory.words[slot] & Entry.Backing || this.homes[this.idIn(slot)] & Entry.Backing;
  }

  /** The frame of the shared page in a slot, or NONE. */
  frameOf(slot: number): number {
    return frameIn(this.homes[this.idIn(slot)]);
  }

  /** Whether this page of a file is in memory, for any process. */
  holds(file: SharedFile, high: number, low: number): boolean {
    const id = this.filePages?.find(placeIn(file, high, low)) ?? NONE;
    return id !== NONE && this.sharers.first(id) !== 0 && frameIn(this.homes[id]) !== NONE;
  }

  /** Loads the absent shared page in a slot, and maps it nowhere. Returns its frame. */
  prefetch(process: Process, slot: number): number {
    const id = this.idIn(slot);
    const backing = this.homes[id] & Entry.Backing;
    const frame = this.paging.bringIn(process, slot, absent(id) | backing, "prefetch");
    this.homes[id] = present(frame, true) | (this.homes[id] & Entry.Backing);
    this.memory.words[slot] = absent(id);
    return frame;
  }

  /** The first touch of a page of a file that others may have. Returns its slot. */
  join(process: Process, file: SharedFile, high: number, low: number): number {
    const place = placeIn(file, high, low);
    let id = this.filePages?.find(place) ?? NONE;
    if (id === NONE || this.sharers.first(id) === 0) {
      id = this.paging.newPage(process, high, low, place);
      this.addHome(id, absent(id) | Entry.File, place);
    }
    const slot = process.table.ensure(high, low);
    this.memory.words[slot] = absent(id);
    this.sharers.add(id, slot, process, high, low);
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
      parent.table.forEachSlot(region.first, region.last, (slot, high, low) => {
        if ((this.memory.words[slot] & Entry.Backing) !== 0) this.share(parent, slot, high, low, region.shared);
        const own = child.table.ensure(high, low);
        this.memory.words[own] = this.memory.words[slot];
        this.sharers.add(this.idIn(slot), own, child, high, low);
      });
    }
  }

  /** A trap on a shared page. Returns its new frame, RETRY, or NONE if the access is refused. */
  handle(process: Process, slot: number, high: number, low: number, write: number): number {
    const id = this.idIn(slot);
    const writable = process.regions.find(high, low)?.writable === true;
    if (write && !writable) {
      process.counters.protectionFaults++;
      return NONE;
    }
    const backing = this.homes[id] & Entry.Backing;
    const isFile = backing === Entry.File;
    if (write && !isFile && !this.sharers.isAlone(slot)) return this.copy(process, slot, high, low);

    let frame = frameIn(this.homes[id]);
    const needsFrame = frame === NONE;
    if (needsFrame) frame = this.paging.bringIn(process, slot, absent(id) | backing, "fault");
    else this.mmu.forget(slot, frame);
    this.homes[id] = present(frame, true) | (this.homes[id] & Entry.Backing);
    if (write && !isFile) this.makePrivate(id, slot);
    else this.memory.words[slot] = present(frame, isFile && writable);
    if (needsFrame) return frame;
    process.counters.minorFaults++;
    return RETRY;
  }

  /** A process lets go of the page in a slot. Returns whether others keep it; if not, it is now a private page to discard. */
  leave(slot: number): boolean {
    const { sharers } = this;
    const id = this.idIn(slot);
    if (sharers.isAlone(slot)) {
      this.makePrivate(id, slot);
      return false;
    }
    sharers.remove(id, slot);
    this.memory.words[slot] = 0;
    const frame = frameIn(this.homes[id]);
    if (frame !== NONE) this.mmu.forget(slot, frame);
    const ownedFrame = frame !== NONE && this.frames.slot(frame) === slot;
    if (!ownedFrame && this.observer === undefined) return true;
    const heir = sharers.first(id);
    const { process, high, low } = sharers.sharerAt(heir);
    if (ownedFrame) this.frames.assign(frame, heir, id, process.index);
    this.observer?.renamed?.(id, process.pid, high, low);
    return true;
  }

  /** The page has left its frame. */
  unmapEverywhere(id: number): void {
    this.homes[id] = absent(id) | (this.homes[id] & Entry.Backing);
    this.unmapSharers(id);
  }

  /** Clears the present bit of each entry of the page, which stays where it is. */
  unmapSharers(id: number): void {
    const { sharers } = this;
    for (let slot = sharers.first(id); slot !== 0; slot = sharers.after(id, slot)) this.memory.words[slot] = absent(id);
  }

  isMapped(id: number): boolean {
    const { sharers } = this;
    let slot = sharers.first(id);
    while (slot !== 0 && (this.memory.words[slot] & Entry.Present) === 0) slot = sharers.after(id, slot);
    return slot !== 0;
  }

  /** An anonymous page has been written out. */
  swappedOut(id: number): void {
    this.homes[id] = (this.homes[id] & ~Entry.Backing) | Entry.Swap;
  }

  /** Copy on write: the writer gets a page of its own, and the original is left as it is. */
  private copy(process: Process, slot: number, high: number, low: number): number {
    const original = this.idIn(slot);
    const home = this.homes[original];
    this.leave(slot);
    const id = this.paging.newPage(process, high, low);
    this.observer?.copied?.(id, original, frameIn(home));
    return this.paging.bringIn(
      process,
      slot,
      absent(id) | (home & Entry.Backing),
      frameIn(home) === NONE ? "fault" : "copy",
    );
  }

  /** Makes a parent's private page a shared one, which write-protects it if it is anonymous. */
  private share(parent: Process, slot: number, high: number, low: number, file: SharedFile | undefined): void {
    const entry = this.memory.words[slot];
    const id = this.idIn(slot);
    const frame = frameIn(entry);
    this.addHome(id, entry | Entry.Writable, file && placeIn(file, high, low));
    this.sharers.add(id, slot, parent, high, low);
    if (frame !== NONE && file === undefined) this.mmu.clearDirtyCopies(frame);
    this.memory.words[slot] =
      frame === NONE ? absent(id) : present(frame, file !== undefined && (entry & Entry.Writable) !== 0);
  }

  private addHome(id: number, entry: number, place: FilePlace | undefined): void {
    this.homes = withRoom(this.homes, id + 1);
    this.homes[id] = entry;
    if (place === undefined) return;
    this.filePages ??= new FilePages();
    this.filePages.set(place, id);
  }

  private makePrivate(id: number, slot: number): void {
    this.sharers.remove(id, slot);
    this.memory.words[slot] = this.homes[id];
  }

  private idIn(slot: number): number {
    const entry = this.memory.words[slot];
    return entry & Entry.Present ? this.frames.page(entry >> Payload.Shift) : entry >>> Payload.Shift;
  }
}
