import { NONE } from "../base/arrays.js";

/** The frames whose bits may have changed since a bulk operation last looked. No pager can see it. */
export class ChangedFrames {
  private readonly frames: Int32Array;
  private readonly isListed: Uint8Array;
  private size = 0;

  /** @param base The machine's number for the first of these frames. */
  constructor(
    private readonly base: number,
    count: number,
  ) {
    this.frames = new Int32Array(count);
    this.isListed = new Uint8Array(count);
  }

  /** For the MMU, which knows a frame by the machine's number. */
  mark(frame: number): void {
    this.add(frame - this.base);
  }

  add(frame: number): void {
    if (this.isListed[frame] !== 0) return;
    this.isListed[frame] = 1;
    this.frames[this.size++] = frame;
  }

  /** Removes any one of them, or returns NONE. */
  take(): number {
    if (this.size === 0) return NONE;
    const frame = this.frames[--this.size];
    this.isListed[frame] = 0;
    return frame;
  }
}
