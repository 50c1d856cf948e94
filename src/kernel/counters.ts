import type { Settings } from "../settings/settings.js";

/** The events that are counted as they happen, for one process. */
export class Tally {
  references = 0;
  evictions = 0;
  zeroFills = 0;
  swapIns = 0;
  swapOuts = 0;
  fileReads = 0;
  fileWrites = 0;
  segFaults = 0;
  protectionFaults = 0;
  softFaults = 0;
  tlbHits = 0;
  hitCalls = 0;
  cowCopies = 0;
  minorFaults = 0;
  prefetches = 0;
  prefetchHits = 0;

  add(other: Tally): this {
    for (const key of Object.keys(other) as TallyKey[]) this[key] += other[key];
    return this;
  }

  reset(): void {
    Object.assign(this, new Tally());
  }
}

type TallyKey = Exclude<keyof Tally, "add" | "reset">;

/** What happened to one process, or to all of them. docs/results.md defines each. */
export interface Counters {
  references: number;
  faults: number;
  faultRate: number;
  hitRatio: number;
  evictions: number;
  writebacks: number;
  zeroFills: number;
  swapIns: number;
  swapOuts: number;
  fileReads: number;
  fileWrites: number;
  segFaults: number;
  protectionFaults: number;
  softFaults: number;
  /** Present only with a TLB. */
  tlbHits?: number;
  tlbMisses?: number;
  hitCalls: number;
  pageTableBytes: number;
  cowCopies: number;
  minorFaults: number;
  /** Present only with read-ahead: the pages that it loaded, and those of them that were used before they left. */
  prefetches?: number;
  prefetchHits?: number;
}

export const ratio = (part: number, whole: number): number => (whole === 0 ? 0 : part / whole);

export function countersFrom(tally: Tally, { tlb, readAhead }: Settings, pageTableBytes: number): Counters {
  const { references, tlbHits, hitCalls, cowCopies, minorFaults, prefetches, prefetchHits, ...events } = tally;
  const faults = tally.zeroFills + tally.swapIns + tally.fileReads + cowCopies;
  return {
    references,
    faults,
    faultRate: ratio(faults, references),
    hitRatio: ratio(references - faults - tally.segFaults - tally.protectionFaults, references),
    writebacks: tally.swapOuts + tally.fileWrites,
    ...events,
    ...(tlb && { tlbHits, tlbMisses: references - tlbHits }),
    hitCalls,
    pageTableBytes,
    cowCopies,
    minorFaults,
    ...(readAhead > 0 && { prefetches, prefetchHits }),
  };
}
