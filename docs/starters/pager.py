# A pager to start from: CLOCK. Change it, and then try
#
#   pagelab check ./mine.py --against clock
#   pagelab run scan --pager ./mine.py,clock,opt
#
# The file is run afresh for each run, and print goes to standard error.
from collections import OrderedDict


class Pager:
    # bits has referenced(frame), dirty(frame), clear_referenced(frame), write_back(frame),
    # give_back(frame), random(), param("name", default) and say(frame, text).
    def __init__(self, frames, bits):
        self.bits = bits
        self.clock = OrderedDict()  # the frames in use, starting at the hand

    # A page has been loaded into the frame. `page` is its id, if you keep a history.
    def admit(self, frame, page):
        self.clock[frame] = page

    # Memory is full: forget one frame and return it. This is the only method that a pager must have.
    def evict(self, incoming):
        while True:
            frame, page = self.clock.popitem(last=False)
            if not self.bits.referenced(frame):
                return frame
            self.bits.clear_referenced(frame)
            self.clock[frame] = page

    # The frame's process has exited, or has unmapped the page.
    def release(self, frame):
        del self.clock[frame]

    # To hear of every hit, which no hardware offers, define hit(self, frame).
    # For the timer, define tick(self).
