import { inputError } from "../base/errors.js";
import { enforce } from "../base/limits.js";
import { hex } from "../base/text.js";
import { highOf, lowOf } from "../base/uint64.js";
import type { AddressLayout } from "../hardware/address-layout.js";
import type { RegionKind } from "./batch.js";

/** A file that several regions may map. Page p of the region is page p − origin of the file. */
export interface SharedFile {
  file: number;
  origin: bigint;
}

export interface Mapping extends RegionKind {
  shared?: SharedFile;
}

interface Region extends Mapping {
  first: bigint;
  last: bigint;
  /** The same bounds as unsigned halves, so that a fault needs no BigInt. */
  halves: [firstHigh: number, firstLow: number, lastHigh: number, lastLow: number];
}

/** The ranges of pages that one process has mapped, in address order. */
export class Regions {
  private readonly sorted: Region[] = [];

  get all(): readonly Region[] {
    return this.sorted;
  }

  find(high: number, low: number): Mapping | undefined {
    const index = this.firstEndingAtOrAfter(high >>> 0, low >>> 0);
    if (index === this.sorted.length) return undefined;
    const region = this.sorted[index];
    const { halves } = region;
    return isBelow(high >>> 0, low >>> 0, halves[0], halves[1]) ? undefined : region;
  }

  map(first: bigint, last: bigint, kind: Mapping): void {
    const at = this.indexFor(first);
    if (at < this.sorted.length && this.sorted[at].first <= last) {
      throw inputError("the region overlaps one that is mapped already; unmap that part first");
    }
    enforce("regions", this.sorted.length + 1);
    this.sorted.splice(at, 0, region(first, last, kind));
  }

  /** Like munmap, this may cut regions in two, and may cover pages that were never mapped. */
  unmap(first: bigint, last: bigint): void {
    const from = this.indexFor(first);
    const kept: Region[] = [];
    let to = from;
    for (; to < this.sorted.length && this.sorted[to].first <= last; to++) {
      const old = this.sorted[to];
      if (old.first < first) kept.push(region(old.first, first - 1n, old));
      if (old.last > last) kept.push(region(last + 1n, old.last, old));
    }
    enforce("regions", this.sorted.length - (to - from) + kept.length);
    this.sorted.splice(from, to - from, ...kept);
  }

  private indexFor(page: bigint): number {
    return this.firstEndingAtOrAfter(highOf(page) >>> 0, lowOf(page) >>> 0);
  }

  private firstEndingAtOrAfter(high: number, low: number): number {
    let from = 0;
    let to = this.sorted.length;
    while (from < to) {
      const middle = (from + to) >> 1;
      const { halves } = this.sorted[middle];
      if (isBelow(halves[2], halves[3], high, low)) from = middle + 1;
      else to = middle;
    }
    return from;
  }
}

/** The first and last page of the addresses from start up to, but not including, end. */
export function pageRange(layout: AddressLayout, start: bigint, end: bigint): [first: bigint, last: bigint] {
  const size = BigInt(layout.pageSize);
  if (end <= start) throw inputError(`the end address ${hex(end)} must lie above the start ${hex(start)}`);
  if (start % size !== 0n || end % size !== 0n) {
    throw inputError(`a range must start and end on a multiple of the page size, ${hex(size)}; the end is exclusive`);
  }
  if (end / size - 1n > layout.lastPage) {
    throw inputError(`${hex(end)} lies outside the ${layout.addressBits}-bit address space`);
  }
  return [start / size, end / size - 1n];
}

function isBelow(high: number, low: number, otherHigh: number, otherLow: number): boolean {
  return high < otherHigh || (high === otherHigh && low < otherLow);
}

function region(first: bigint, last: bigint, { writable, backing, shared }: Mapping): Region {
  return {
    first,
    last,
    writable,
    backing,
    shared,
    halves: [highOf(first) >>> 0, lowOf(first) >>> 0, highOf(last) >>> 0, lowOf(last) >>> 0],
  };
}
