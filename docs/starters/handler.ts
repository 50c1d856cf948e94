// A whole fault handler: FIFO. The frames, the page table and the disk are all yours. Change it, and then try
//
//   pagelab explain --refs "1 2w 3 1 4 2" --frames 3 --pager ./mine.ts --verbose
//   pagelab check ./mine.ts --hardware
import { defineHandler } from "pagelab";

// An entry is the frame times 4096, plus these bits. The CPU sets 4 at each access, and DIRTY at each write.
const PRESENT = 1;
const WRITABLE = 2;
const DIRTY = 8;

export default defineHandler({
  create({ frames, setPte, invalidate, diskRead, diskWrite }) {
    // The page in each frame. Pages are numbered from 0, in the order of their first faults.
    const pageIn: number[] = [];
    let next = 0;

    return {
      // The page is not present, or is written and not writable. When this returns, the access is made again.
      fault(page) {
        const frame = next;
        next = (next + 1) % frames;

        if (frame < pageIn.length) {
          const victim = pageIn[frame];
          // setPte returns the old entry, so no write can come between reading the dirty bit and clearing the entry.
          const entry = setPte(victim, 0);
          // Until now, a TLB could still lead a CPU to the frame.
          invalidate(victim);
          if (entry & DIRTY) diskWrite(victim, frame);
        }

        pageIn[frame] = page;
        diskRead(page, frame);
        setPte(page, frame * 4096 + PRESENT + WRITABLE);
      },
    };
  },
});
