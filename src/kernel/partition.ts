import { NONE } from "../base/arrays.js";
import { usageError } from "../base/errors.js";
import { Random } from "../base/random.js";
import { CountedBits } from "../hardware/counted-bits.js";
import type { FrameBits } from "../hardware/frame-bits.js";
import type { PagerChoice } from "../pagers/choice.js";
import type { HeldPager, PagerContext } from "../pagers/contract.js";
import { valuesAt } from "../pagers/parameters.js";
import { FrameAllocator } from "./frame-allocator.js";
import { guardedPager } from "./guard.js";
import type { Observer } from "./observer.js";

/** What a partition's pager needs from the machine. Frames here are the machine's own numbers. */
export interface PagerHost {
  choice: PagerChoice;
  seed: number;
  bits: Uint8Array;
  observer: Observer | undefined;
  /** The number of the current reference. */
  now(): number;
  nextUse(): number;
  writeBack(frame: number): void;
  giveBack(frame: number): void;
  inUse(frame: number): boolean;
  callMilliseconds: number;
}

/**
 * A range of frames with its own allocator and pager, both of which count frames from `base`. Global replacement
 * has one partition; local replacement has one for each process.
 */
export class Partition {
  readonly allocator: FrameAllocator;
  readonly bits: CountedBits;
  readonly pager: HeldPager;
  /** Whether its pager has given a frame back. */
  givesBack = false;
  /** Under a deferred load bit: the frame of its last fault. */
  lastLoaded: number = NONE;

  constructor(
    readonly base: number,
    frames: number,
    host: PagerHost,
  ) {
    const { choice, observer } = host;
    const { definition } = choice;
    let random: Random | undefined;
    this.allocator = new FrameAllocator(frames, () => host.now() - 1);
    const bits = host.bits.subarray(base, base + frames);
    this.bits = new CountedBits(bits, base);

    const context: PagerContext<never> = {
      frames,
      bits: observer?.bitRead ? observedBits(this.bits, base, observer) : this.bits,
      params: valuesAt(definition.parameters ?? {}, choice.params, frames) as never,
      now: host.now,
      random: () => {
        random ??= new Random(host.seed, `pager/${base}`);
        return random.fraction();
      },
      writeBack: (frame) => host.writeBack(base + frame),
      giveBack: (frame) => {
        this.givesBack = true;
        host.giveBack(base + frame);
      },
      nextUse: choice.sees === "future" ? host.nextUse : refuseFuture,
      say: observer?.said && ((frame, text) => observer.said?.(base + frame, String(text))),
    };
    const machine = {
      bits,
      now: host.now,
      callMilliseconds: host.callMilliseconds,
      inUse: (frame: number) => host.inUse(base + frame),
    };
    this.pager =
      choice.origin.kind === "built-in" ? definition.create(context) : guardedPager(choice, context, machine);
  }
}

function refuseFuture(): never {
  throw usageError('only a pager with sees: "future" may call nextUse');
}

function observedBits(bits: FrameBits, base: number, observer: Observer): FrameBits {
  return {
    referenced(frame) {
      observer.bitRead?.(base + frame);
      return bits.referenced(frame);
    },
    dirty: (frame) => bits.dirty(frame),
    clearReferenced(frame) {
      observer.bitCleared?.(base + frame);
      bits.clearReferenced(frame);
    },
  };
}
