import { BulkBits } from "./bulk-bits.js";
import { ChangedFrames } from "./changed-frames.js";
import type { FrameBits } from "./frame-bits.js";
import { Bit } from "./frame-bits.js";

/** FrameBits over a range of frames, counting the work that a pager does with them. */
export class CountedBits implements FrameBits {
  reads = 0;
  clears = 0;
  /** Kept only for a pager that has asked for bulk operations. */
  changed: ChangedFrames | undefined = undefined;

  /** @param base The machine's number for the first of these frames. */
  constructor(
    private readonly bits: Uint8Array,
    private readonly base: number,
  ) {}

  referenced(frame: number): boolean {
    this.reads++;
    return (this.bits[frame] & Bit.Referenced) !== 0;
  }

  dirty(frame: number): boolean {
    this.reads++;
    return (this.bits[frame] & Bit.Dirty) !== 0;
  }

  clearReferenced(frame: number): void {
    this.clears++;
    this.bits[frame] &= ~Bit.Referenced;
  }

  clearDirty(frame: number): void {
    this.clears++;
    this.bits[frame] &= ~Bit.Dirty;
  }

  /**
   * The bulk operations on these bits, to be asked for while the pager is being made. There are none where someone
   * watches each read of a bit, as a step table does: the pager then makes its loops itself.
   */
  static bulk(bits: FrameBits): BulkBits | undefined {
    if (!(bits instanceof CountedBits)) return undefined;
    bits.changed = new ChangedFrames(bits.base, bits.bits.length);
    return new BulkBits(bits.bits, bits.changed, bits);
  }
}
