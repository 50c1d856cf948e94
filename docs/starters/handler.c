// A whole fault handler: FIFO, in C that is valid C++ too. The frames, the page table and the disk are all yours.
// Change it, and then try
//
//   pagelab explain --refs "1 2w 3 1 4 2" --frames 3 --pager ./mine.c --verbose
//   pagelab check ./mine.c --hardware
#include <stdlib.h>
#include "pagelab.h"

// An entry is the frame times 4096, plus these bits. The CPU sets the last two.
enum { PRESENT = 1, WRITABLE = 2, ACCESSED = 4, DIRTY = 8 };

// The page in each frame. Pages are numbered from 0, in the order of their first faults.
static int *page_in;
static int count, used, next;

void pager_init(int frames) {
  count = frames;
  page_in = (int *)calloc(frames, sizeof(int));
}

// The page is not present, or is written and not writable. When this returns, the access is made again.
void pager_fault(int page, bool write) {
  int frame = next;
  next = (next + 1) % count;

  if (used < count) {
    used++;
  } else {
    int victim = page_in[frame];
    // This returns the old entry, so no write can come between reading the dirty bit and clearing the entry.
    int entry = pagelab_set_pte(victim, 0);
    // Until now, a TLB could still lead a CPU to the frame.
    pagelab_invalidate(victim);
    if (entry & DIRTY) pagelab_disk_write(victim, frame);
  }

  page_in[frame] = page;
  pagelab_disk_read(page, frame);
  pagelab_set_pte(page, frame * 4096 + PRESENT + WRITABLE);
}
