// A pager that pages out by hand, safely: CLOCK, with a pageOut. Change the order of its steps, and then try
//
//   pagelab check ./mine.ts --hardware
//
// Another CPU may read or write the page between any two of your calls.
import { definePager } from "pagelab";

export default definePager({
  create({ frames, bits, pinned, unmap, flushTlb, writeOut }) {
    let hand = 0;
    return {
      admit() {},
      release() {},

      evict() {
        for (;;) {
          const frame = hand;
          hand = (hand + 1) % frames;
          // A device is using a pinned frame, so its page must stay.
          if (pinned(frame)) continue;
          if (!bits.referenced(frame)) return frame;
          bits.clearReferenced(frame);
        }
      },

      // The frame is used again as soon as this returns.
      pageOut(frame) {
        // 1. From here on, no CPU can find the page in the page table.
        unmap(frame);
        // 2. A CPU that has the page in its TLB could still write to it. After the flush, none can.
        flushTlb(frame);
        // 3. Only now is the dirty bit final, and only now does a copy hold every write.
        if (bits.dirty(frame)) writeOut(frame);
      },
    };
  },
});
