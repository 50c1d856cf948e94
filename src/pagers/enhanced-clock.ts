// Enhanced second chance, which prefers a victim that needs no write-back.
//
// The search is the algorithm: when every page is dirty, each fault costs a whole lap.

import { definePager, type PagerView } from "./contract.js";
import { QueuePager } from "./structures/queue-pager.js";
import { clockView } from "./structures/views.js";

class EnhancedClock extends QueuePager {
  evict(): number {
    const { queue, bits } = this;
    for (;;) {
      for (let left = queue.size; left > 0; left--) {
        const frame = queue.front;
        if (!bits.referenced(frame) && !bits.dirty(frame)) return this.take(frame, "is unreferenced and clean");
        queue.moveToBack(frame);
      }
      // The lap above found no clean one, so any unreferenced page is dirty.
      for (let left = queue.size; left > 0; left--) {
        const frame = queue.front;
        if (!bits.referenced(frame)) return this.take(frame, "is unreferenced, and no clean page was");
        bits.clearReferenced(frame);
        queue.moveToBack(frame);
      }
    }
  }

  inspect(): PagerView {
    return { lists: [clockView("clock", this.queue)] };
  }
}

export const enhancedClock = definePager({
  name: "enhanced-clock",
  aliases: ["clock-m", "enhanced-second-chance"],
  summary: "CLOCK that looks for a clean victim before it takes a dirty one",
  create: (context) => new EnhancedClock(context),
});
