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
