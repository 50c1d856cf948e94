import type { ChangedFrames } from "../hardware/changed-frames.js";
import type { Context, PageNumbering } from "../hardware/mmu.js";
import type { PageTable } from "../hardware/page-table.js";
import { Tally } from "./counters.js";
import type { Partition } from "./partition.js";
import { Regions } from "./regions.js";

export const MOST_PID = 2 ** 31 - 1;

/** An address space and its counters. A pid that runs again after its exit starts empty, and counts on. */
export class Process implements Context {
  readonly counters = new Tally();
  readonly regions = new Regions();
  readonly changed: ChangedFrames | undefined;
  /** Distinct pages that it has faulted in. */
  pages = 0;
  /** Whether this is the one process of a bare trace, which has its whole address space mapped. */
  bare = false;
  exited = false;
  private peakOfEarlierTables = 0;

  /** @param index Its place in the process table. */
  constructor(
    readonly pid: number,
    readonly index: number,
    public table: PageTable,
    readonly partition: Partition,
    readonly numbering: PageNumbering | undefined,
  ) {
    this.changed = partition.bits.changed;
  }

  get peakTableBytes(): number {
    return Math.max(this.peakOfEarlierTables, this.table.bytes);
  }

  restart(table: PageTable): void {
    this.peakOfEarlierTables = this.peakTableBytes;
    this.table = table;
    this.exited = false;
  }
}
