import { withRoom } from "../base/arrays.js";
import { LIMITS, limitError } from "../base/limits.js";
import { WalkCache } from "./walk-cache.js";

/** What one entry would take on a 64-bit CPU. The emulator's own entries are half that. */
export const ENTRY_BYTES = 8;

/** The tables have outgrown their share of the limit, though not the limit. The machine can still run alone. */
export class Crowded extends Error {}

/** The memory that holds the page tables of every process. A table is known by the index of its first word. */
export class TableMemory {
  /** Word 0 belongs to no table and stays 0, so a walk that ends early can point there. */
  words = new Int32Array(4096);
  /** The most bytes that the tables in use have taken at once. */
  peakBytes = 0;
  readonly walkCache = new WalkCache();
  private bytes = 0;
  private used = 1;
  private readonly freed = new Map<number, number[]>();

  /** @param budget Bytes of real memory that the tables may take: the limit, or a share of it. */
  constructor(private readonly budget: number = LIMITS.tableBytes.most) {}

  /** A table of zeros. */
  allocate(entries: number): number {
    const table = this.freed.get(entries)?.pop() ?? this.extend(entries);
    this.bytes += entries * ENTRY_BYTES;
    this.peakBytes = Math.max(this.peakBytes, this.bytes);
    return table;
  }

  free(table: number, entries: number): void {
    this.words.fill(0, table, table + entries);
    this.bytes -= entries * ENTRY_BYTES;
    if (!this.freed.get(entries)?.push(table)) this.freed.set(entries, [table]);
  }

  private extend(entries: number): number {
    if ((this.used + entries) * Int32Array.BYTES_PER_ELEMENT > this.budget) {
      if (this.budget < LIMITS.tableBytes.most) throw new Crowded();
      throw limitError("tableBytes", "for scattered addresses use smaller tables (--levels 4,4,4,4,4,4,4,4,4,4,4,4,4)");
    }
    this.used += entries;
    // Room that is never written is never committed, so growing in leaps costs nothing, and leaves no large copy behind.
    const most = Math.floor(this.budget / Int32Array.BYTES_PER_ELEMENT);
    if (this.used > this.words.length) this.words = withRoom(this.words, 32 * this.used > most ? most : 4 * this.used);
    return this.used - entries;
  }
}
