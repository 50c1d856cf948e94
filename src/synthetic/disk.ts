import { ratio } from "../kernel/counters.js";
import type { Observer, PageSource } from "../kernel/observer.js";

/**
 * One disk that moves a page at a time, in order of request, and the clock that the CPU shares with it. Time is
 * counted in references. It learns of transfers by observing the machine.
 */
export class Disk implements Observer {
  now = 0;
  private freeAt = 0;
  private transfers = 0;
  private references = 0;
  private countedFrom = 0;

  constructor(
    private readonly latency: number,
    private readonly warmup: number,
  ) {}

  /** The share of time after the warm-up in which the CPU ran a process. */
  get cpuUtilization(): number {
    return ratio(this.references - this.warmup, this.now - this.countedFrom);
  }

  loaded(_frame: number, _page: number, source: PageSource): void {
    if (source === "swap" || source === "file") this.transfers++;
  }

  prefetched(frame: number, page: number, source: PageSource): void {
    this.loaded(frame, page, source);
  }

  wroteBack(): void {
    this.transfers++;
  }

  /** The CPU has run one reference. */
  advance(): void {
    this.now++;
    if (++this.references === this.warmup) this.countedFrom = this.now;
  }

  /** Queues the transfers seen since the last call. Returns when they will be done, or now if there were none. */
  submit(): number {
    if (this.transfers === 0) return this.now;
    this.freeAt = Math.max(this.freeAt, this.now) + this.transfers * this.latency;
    this.transfers = 0;
    return this.freeAt;
  }
}
