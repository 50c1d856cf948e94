// Page-fault frequency. Chu and Opderbeck, 1972.
//
// At a fault that comes more than `interval` references after the last, every page whose bit is clear gives up its
// frame. Every fault then clears all bits. If memory is full all the same, the oldest unreferenced page goes.

import { NONE } from "../base/arrays.js";
import { counted } from "../base/text.js";
import { Bit, CountedBits } from "../hardware/frame-bits.js";
import type { PagerContext, PagerView } from "./contract.js";
import { definePager } from "./contract.js";
import { QueuePager } from "./structures/queue-pager.js";
import { queueView } from "./structures/views.js";

class Pff extends QueuePager {
  private lastFault = 0;
  /** The frames hit since the last fault, up to `interval` hits. They spare the simulator a walk over all the rest. */
  private readonly hits: Int32Array;
  private hitCount = 0;

  constructor(private readonly context: PagerContext<{ interval: number }>) {
    super(context);
    this.hits = new Int32Array(Math.min(context.params.interval, context.frames) + 1);
    if (this.bits instanceof CountedBits) this.bits.watcher = this;
  }

  note(frame: number): void {
    if (this.hitCount + 1 < this.hits.length) this.hits[this.hitCount++] = frame;
  }

  evict(): number {
    const { queue, bits } = this;
    let frame = queue.front;
    while (frame !== NONE && bits.referenced(frame)) frame = queue.after(frame);
    return frame === NONE
      ? this.take(queue.front, "is the oldest, and every page is referenced")
      : this.take(frame, "is the oldest unreferenced page");
  }

  /** The rest of a fault, whether or not it needed a victim. */
  override admit(loaded: number): void {
    const { queue, bits, context, hits } = this;
    const gap = context.now() - this.lastFault;
    const isRare = gap > context.params.interval;
    if (!isRare && bits instanceof CountedBits && this.lastFault > 0 && this.hitCount < queue.size) {
      bits.reads += queue.size;
      hits[this.hitCount] = queue.back;
      for (let at = 0; at <= this.hitCount; at++)
        if (bits.uncounted(hits[at]) & Bit.Referenced) bits.clearReferenced(hits[at]);
    } else {
      for (let frame = queue.size === 0 ? NONE : queue.front, next: number; frame !== NONE; frame = next) {
        next = queue.after(frame);
        if (bits.referenced(frame)) bits.clearReferenced(frame);
        else if (isRare)
          context.giveBack(this.take(frame, `is unreferenced, ${counted(gap, "reference")} after the last fault`));
      }
    }
    this.hitCount = 0;
    this.lastFault += gap;
    super.admit(loaded);
  }

  inspect(): PagerView {
    return { lists: [queueView("in order of loading", this.queue)] };
  }
}

export const pff = definePager({
  name: "pff",
  aliases: ["page-fault-frequency"],
  givesBack: true,
  summary: "When faults come seldom, gives back the frames of the pages not used since the last one",
  parameters: {
    interval: {
      default: 10,
      min: 0,
      integer: true,
      about: "a fault more references than this after the last is seldom",
    },
  },
  create: (context) => new Pff(context),
});
