// A pager that pages out by hand, safely: CLOCK, in C that is valid C++ too. Change the order of the steps in
// pager_page_out, and then try
//
//   pagelab check ./mine.c --hardware
//
// Another CPU may read or write the page between any two of your calls.
#include "pagelab.h"

static int count, hand;

void pager_init(int frames) { count = frames; }

int pager_evict(int incoming) {
  for (;;) {
    int frame = hand;
    hand = (hand + 1) % count;
    // A device is using a pinned frame, so its page must stay.
    if (pagelab_pinned(frame)) continue;
    if (!referenced(frame)) return frame;
    clear_referenced(frame);
  }
}

// The frame is used again as soon as this returns.
void pager_page_out(int frame) {
  // 1. From here on, no CPU can find the page in the page table.
  pagelab_unmap(frame);
  // 2. A CPU that has the page in its TLB could still write to it. After the flush, none can.
  pagelab_flush_tlb(frame);
  // 3. Only now is the dirty bit final, and only now does a copy hold every write.
  if (dirty(frame)) pagelab_write_out(frame);
}
