/** The two bits that the MMU keeps for each frame, in one byte a frame. */
export const enum Bit {
  Referenced = 1,
  Dirty = 2,
}

/** A pager's view of the hardware bits. Only the MMU sets them. */
export interface FrameBits {
  referenced(frame: number): boolean;
  dirty(frame: number): boolean;
  clearReferenced(frame: number): void;
}

/** FrameBits over a range of frames, counting the work that a pager does with them. */
export class CountedBits implements FrameBits {
  reads = 0;
  clears = 0;
  /** Told of each hit, so that it can spare the simulator a search. No pager may choose by what it is told. */
  watcher: { note(frame: number): void } | undefined = undefined;

  constructor(private readonly bits: Uint8Array) {}

  uncounted(frame: number): number {
    return this.bits[frame];
  }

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
}
