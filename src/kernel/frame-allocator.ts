import { NONE } from "../base/arrays.js";
import { Heap } from "../base/heap.js";

/** Hands out the frames 0 … count − 1, lowest free number first. */
export class FrameAllocator {
  /** Frames from here up have never been used, so every freed frame is lower. */
  private fresh = 0;
  private readonly freed: Heap;

  constructor(readonly count: number) {
    this.freed = new Heap(count);
  }

  /** A free frame, or NONE. */
  take(): number {
    if (this.freed.size > 0) return this.freed.shift();
    return this.fresh < this.count ? this.fresh++ : NONE;
  }

  give(frame: number): void {
    this.freed.set(frame, frame);
  }
}
