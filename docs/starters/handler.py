# A whole fault handler: FIFO. The frames, the page table and the disk are all yours. Change it, and then try
#
#   pagelab explain --refs "1 2w 3 1 4 2" --frames 3 --pager ./mine.py --verbose
#   pagelab check ./mine.py --hardware

# An entry is the frame times 4096, plus these bits. The CPU sets the last two.
PRESENT, WRITABLE, ACCESSED, DIRTY = 1, 2, 4, 8


class Pager:
    def __init__(self, frames, machine):
        self.machine, self.next = machine, 0
        # The page in each frame. Pages are numbered from 0, in the order of their first faults.
        self.page_in = [None] * frames

    # The page is not present, or is written and not writable. When this returns, the access is made again.
    def fault(self, page, write):
        frame, self.next = self.next, (self.next + 1) % len(self.page_in)

        victim = self.page_in[frame]
        if victim is not None:
            # set_pte returns the old entry, so no write can come between reading the dirty bit and clearing the entry.
            entry = self.machine.set_pte(victim, 0)
            # Until now, a TLB could still lead a CPU to the frame.
            self.machine.invalidate(victim)
            if entry & DIRTY:
                self.machine.disk_write(victim, frame)

        self.page_in[frame] = page
        self.machine.disk_read(page, frame)
        self.machine.set_pte(page, frame * 4096 + PRESENT + WRITABLE)
