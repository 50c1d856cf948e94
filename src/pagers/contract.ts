import type { FrameBits } from "../hardware/frame-bits.js";
import type { Parameters, ParameterValues } from "./parameters.js";

export const SEES = ["bits", "accesses", "future"] as const;

/** What a pager may know: the hardware bits alone, every hit as well, or even the references to come. */
export type Sees = (typeof SEES)[number];

/** A replacement policy. Frames count from 0. A page is an id that is never used again for another page. */
export interface Pager {
  /** The page now occupies the frame. */
  admit(frame: number, page: number): void;
  /** Memory is full: give up a frame and return it. `admit` follows, for that frame and the incoming page. */
  evict(incoming: number): number;
  /** The frame was freed by an exit or an unmap. */
  release(frame: number): void;
  /** A reference found its page in the frame. Never called on a pager that sees only bits. */
  hit?(frame: number): void;
  /** The timer interrupt. */
  tick?(): void;
  /** For `check --against`: whether the policy would allow this victim now, as in a tie. It is then released. */
  allows?(frame: number): boolean;
  /** The pager's state, for step tables and the lab. It must change nothing. */
  inspect?(): PagerView;
}

export interface PagerView {
  /** Lists of frames, front first. One with a `hand` (a frame in it) is drawn as a clock. */
  lists: { name: string; frames: number[]; hand?: number }[];
  /** Lists of evicted pages, oldest first. */
  histories?: { name: string; pages: number[] }[];
  /** Numbers that belong to the whole pager, such as a target. */
  values?: Record<string, number>;
  /** One number for each frame, such as a counter. */
  perFrame?: { name: string; values: ArrayLike<number> };
}

/** Continues a sentence about the page in a frame: `say?.(frame, "is the oldest")`. Present only when someone listens. */
export type Say = ((frame: number, text: string) => void) | undefined;

/** What a pager is given when it is made. */
export interface PagerContext<Values = Record<string, never>> {
  frames: number;
  bits: FrameBits;
  params: Values;
  /** The number of the current reference, counted from 1. */
  now(): number;
  /** A number in [0, 1), from the run's seed. */
  random(): number;
  /** Writes a dirty page out and leaves it in its frame, clean. It counts as a write-back. */
  writeBack(frame: number): void;
  /** Evicts the page of a frame that the pager has forgotten, and leaves the frame free. No `release` follows. */
  giveBack(frame: number): void;
  /** For a pager that sees the future: the number of the reference that next uses the current page, or Infinity. */
  nextUse(): number;
  say: Say;
}

export interface PagerDefinition<P extends Parameters = Parameters> {
  name?: string;
  /** "bits" unless stated. */
  sees?: Sees;
  /** Whether it gives frames back, so that its results always have `meanFrames`. */
  givesBack?: boolean;
  /** The idea, in one line. */
  summary?: string;
  aliases?: readonly string[];
  parameters?: P;
  create(context: PagerContext<ParameterValues<P>>): Pager;
}

/** Returns the definition unchanged; it lets TypeScript infer the types of `create` and `params`. */
export function definePager<const P extends Parameters>(definition: PagerDefinition<P>): PagerDefinition {
  return definition as unknown as PagerDefinition;
}
