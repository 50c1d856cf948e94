import { usageError } from "../base/errors.js";
import { Random } from "../base/random.js";
import { CountedBits, type FrameBits } from "../hardware/frame-bits.js";
import type { PagerChoice } from "../pagers/choice.js";
import type { Pager, PagerContext } from "../pagers/contract.js";
import { defaultValues } from "../pagers/parameters.js";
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
}

/**
 * A range of frames with its own allocator and pager, both of which count frames from `base`. Global replacement
 * has one partition; local replacement has one for each process.
 */
export class Partition {
  readonly allocator: FrameAllocator;
  readonly bits: CountedBits;
  readonly pager: Pager;

  constructor(
    readonly base: number,
    frames: number,
    host: PagerHost,
  ) {
    const { choice, observer } = host;
    const { definition } = choice;
    let random: Random | undefined;
    this.allocator = new FrameAllocator(frames);
    this.bits = new CountedBits(host.bits.subarray(base, base + frames));

    const context: PagerContext<never> = {
      frames,
      bits: observer?.bitRead ? observedBits(this.bits, base, observer) : this.bits,
      params: { ...defaultValues(definition.parameters ?? {}, frames), ...choice.params } as never,
      random: () => {
        random ??= new Random(host.seed, `pager/${base}`);
        return random.fraction();
      },
      writeBack: (frame) => host.writeBack(base + frame),
      nextUse: choice.sees === "future" ? host.nextUse : refuseFuture,
      say: observer?.said && ((frame, text) => observer.said?.(base + frame, String(text))),
    };
    this.pager = choice.builtIn ? definition.create(context) : guardedPager(choice, context, host.now);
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
