// A pager that pages out by hand, safely: CLOCK, with a pageOut. Change the order of its steps, and then try
//
//   pagelab check ./Mine.java --hardware
//
// Another CPU may read or write the page between any two of your calls.
public class Mine extends Pager {
    private int frames, hand;

    @Override
    public void init(int frames) {
        this.frames = frames;
    }

    @Override
    public int evict(int incoming) {
        while (true) {
            int frame = hand;
            hand = (hand + 1) % frames;
            // A device is using a pinned frame, so its page must stay.
            if (pinned(frame)) continue;
            if (!referenced(frame)) return frame;
            clearReferenced(frame);
        }
    }

    // The frame is used again as soon as this returns.
    @Override
    public void pageOut(int frame) {
        // 1. From here on, no CPU can find the page in the page table.
        unmap(frame);
        // 2. A CPU that has the page in its TLB could still write to it. After the flush, none can.
        flushTlb(frame);
        // 3. Only now is the dirty bit final, and only now does a copy hold every write.
        if (dirty(frame)) writeOut(frame);
    }
}
