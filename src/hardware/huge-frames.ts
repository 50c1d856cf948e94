import { NONE } from "../base/arrays.js";

/** Which frames form huge pages. Each has one TLB entry and one pair of bits, which are those of its first frame. */
export class HugeFrames {
  /** By frame: the first frame of its huge page, or NONE. */
  readonly firstOf: Int32Array;
  /** By first frame: the slot of that frame's entry, which stands for the whole in a TLB. */
  readonly slotOf: Int32Array;

  /** @param bits A huge page has 2^bits pages. */
  constructor(
    readonly bits: number,
    frames: number,
  ) {
    this.firstOf = new Int32Array(frames).fill(NONE);
    this.slotOf = new Int32Array(frames);
  }
}
