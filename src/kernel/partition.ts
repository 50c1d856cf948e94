import { NONE } from "../base/arrays.js";
import { usageError } from "../base/errors.js";
import { Random } from "../base/random.js";
import { CountedBits } from "../hardware/counted-bits.js";
import type { FrameBits } from "../hardware/frame-bits.js";
import { Bit } from "../hardware/frame-bits.js";
import type { PagerChoice } from "../pagers/choice.js";
import type { HeldPager, MachineView, PagerContext } from "../pagers/contract.js";
import { valuesAt } from "../pagers/parameters.js";
import { FrameAllocator } from "./frame-allocator.js";
import { guardedPager } from "./guard.js";
import type { FrameCall, Observer } from "./observer.js";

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
  pageNumber(frame: number): number;
  anonymous(frame: number): boolean;
  manual: Record<"unmap" | "flushTlb" | "writeOut" | "takeOver", (frame: number) => void>;
  callMilliseconds: number;
  /** Whether another CPU may act between any two calls of the pager. */
  isWatched: boolean;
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

    /** The call, with the observer hearing of it before and after. */
    const observed = <Answer>(call: FrameCall, make: (frame: number) => Answer) =>
      !observer?.calling
        ? make
        : (frame: number) => {
            observer.calling?.(call, base + frame);
            const answer = make(frame);
            observer.called?.(call, base + frame, answer);
            return answer;
          };
    const observedBits = (): FrameBits => ({
      referenced: observed("referenced", (frame) => this.bits.referenced(frame)),
      dirty: observed("dirty", (frame) => this.bits.dirty(frame)),
      clearReferenced: observed("clearReferenced", (frame) => this.bits.clearReferenced(frame)),
      clearDirty: observed("clearDirty", (frame) => this.bits.clearDirty(frame)),
    });

    const context: PagerContext<never> = {
      frames,
      bits: observer?.calling ? observedBits() : this.bits,
      params: valuesAt(definition.parameters ?? {}, choice.params, frames) as never,
      now: host.now,
      random: () => {
        random ??= new Random(host.seed, `pager/${base}`);
        return random.fraction();
      },
      writeBack: observed("writeBack", (frame) => host.writeBack(base + frame)),
      giveBack: observed("giveBack", (frame) => {
        this.givesBack = true;
        host.giveBack(base + frame);
      }),
      pageNumber: (frame) => host.pageNumber(base + frame),
      anonymous: (frame) => host.anonymous(base + frame),
      pinned: observed("pinned", (frame) => (bits[frame] & Bit.Pinned) !== 0),
      unmap: observed("unmap", (frame) => host.manual.unmap(base + frame)),
      flushTlb: observed("flushTlb", (frame) => host.manual.flushTlb(base + frame)),
      writeOut: observed("writeOut", (frame) => host.manual.writeOut(base + frame)),
      nextUse: choice.sees === "future" ? host.nextUse : refuseFuture,
      say: observer?.said && ((frame, text) => observer.said?.(base + frame, String(text))),
    };
    const machine: MachineView = {
      isWatched: host.isWatched,
      handOver(frame, pagedOut) {
        observed(pagedOut ? "pageOut" : "evict", () => {})(frame);
        if (pagedOut) host.manual.takeOver(base + frame);
      },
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
