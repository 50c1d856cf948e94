# A pager that pages out by hand, safely: CLOCK, with a page_out. Change the order of its steps, and then try
#
#   pagelab check ./mine.py --hardware
#
# Another CPU may read or write the page between any two of your calls.


class Pager:
    def __init__(self, frames, bits):
        self.frames, self.bits, self.hand = frames, bits, 0

    def evict(self, incoming):
        while True:
            frame, self.hand = self.hand, (self.hand + 1) % self.frames
            # A device is using a pinned frame, so its page must stay.
            if self.bits.pinned(frame):
                continue
            if not self.bits.referenced(frame):
                return frame
            self.bits.clear_referenced(frame)

    # The frame is used again as soon as this returns.
    def page_out(self, frame):
        # 1. From here on, no CPU can find the page in the page table.
        self.bits.unmap(frame)
        # 2. A CPU that has the page in its TLB could still write to it. After the flush, none can.
        self.bits.flush_tlb(frame)
        # 3. Only now is the dirty bit final, and only now does a copy hold every write.
        if self.bits.dirty(frame):
            self.bits.write_out(frame)
