import { NONE } from "../base/arrays.js";
import { Heap } from "../base/heap.js";

/** Hands out the frames 0 … count − 1, lowest free number first. */
export class FrameAllocator {
  /** Frames from here up have never been used, so every freed frame is lower. */
  private fresh = 0;
  private readonly freed: Heap;
  private free: number;

  constructor(readonly count: number) {
    this.freed = new Heap(count);
    this.free = count;
  }

  /** A free frame, or NONE. */
  take(): number {
    return this.free === 0 ? NONE : this.takeLowest();
  }

  give(frame: number): void {
    this.freed.set(frame, frame);
    this.free++;
  }

  private takeLowest(): number {
    this.free--;
    return this.freed.size > 0 ? this.freed.shift() : this.fresh++;
  }
}
