import { type List, Lists } from "../../base/lists.js";
import type { FrameBits } from "../../hardware/frame-bits.js";
import type { Pager, PagerContext, PagerView, Say } from "../contract.js";

/** The base of the pagers that keep all their frames in one queue, which new pages join at the back. */
export abstract class QueuePager implements Pager {
  protected readonly queue: List;
  protected readonly bits: FrameBits;
  protected readonly say: Say;

  constructor({ frames, bits, say }: PagerContext<unknown>) {
    [this.queue] = new Lists(frames, 1).all;
    this.bits = bits;
    this.say = say;
  }

  admit(frame: number): void {
    this.queue.push(frame);
  }

  release(frame: number): void {
    this.queue.remove(frame);
  }

  abstract evict(): number;
  abstract inspect(): PagerView;

  /** Takes the victim out of the queue. */
  protected take(frame: number, reason: string): number {
    this.say?.(frame, reason);
    this.queue.remove(frame);
    return frame;
  }
}
