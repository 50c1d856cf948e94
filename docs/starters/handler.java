// A whole fault handler: FIFO. The frames, the page table and the disk are all yours. Change it, and then try
//
//   pagelab explain --refs "1 2w 3 1 4 2" --frames 3 --pager ./Mine.java --verbose
//   pagelab check ./Mine.java --hardware
public class Mine extends Pager {
    // An entry is the frame times 4096, plus these bits. The CPU sets the last two.
    private static final int PRESENT = 1, WRITABLE = 2, ACCESSED = 4, DIRTY = 8;

    // The page in each frame. Pages are numbered from 0, in the order of their first faults.
    private int[] pageIn;
    private int used, next;

    @Override
    public void init(int frames) {
        pageIn = new int[frames];
    }

    // The page is not present, or is written and not writable. When this returns, the access is made again.
    @Override
    public void fault(int page, boolean write) {
        int frame = next;
        next = (next + 1) % pageIn.length;

        if (used < pageIn.length) {
            used++;
        } else {
            int victim = pageIn[frame];
            // setPte returns the old entry, so no write can come between reading the dirty bit and clearing the entry.
            int entry = setPte(victim, 0);
            // Until now, a TLB could still lead a CPU to the frame.
            invalidate(victim);
            if ((entry & DIRTY) != 0) diskWrite(victim, frame);
        }

        pageIn[frame] = page;
        diskRead(page, frame);
        setPte(page, frame * 4096 + PRESENT + WRITABLE);
    }
}
