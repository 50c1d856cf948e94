// A pager to start from: CLOCK, in C that is valid C++ too. Change it, and then try
//
//   pagelab check ./mine.c --against clock
//   pagelab run scan --pager ./mine.c,clock,opt
//
// pagelab compiles this file itself. Globals are fresh in each run, and printf goes to standard error.
#include <stdlib.h>

// referenced(frame), dirty(frame), clear_referenced(frame), write_back(frame), give_back(frame),
// random_fraction(), param("name", default) and say(frame, format, ...)
#include "pagelab.h"

// The frames in use, in a ring that starts at the hand. The extra node `end` closes it.
static int *after, *before, end;

static void append(int frame) {
  before[frame] = before[end];
  after[frame] = end;
  after[before[end]] = frame;
  before[end] = frame;
}

static void take_out(int frame) {
  after[before[frame]] = after[frame];
  before[after[frame]] = before[frame];
}

void pager_init(int frames) {
  after = (int *)calloc(frames + 1, sizeof(int));
  before = (int *)calloc(frames + 1, sizeof(int));
  end = after[frames] = before[frames] = frames;
}

// A page has been loaded into the frame. `page` is its id, if you keep a history.
void pager_admit(int frame, int page) { append(frame); }

// Memory is full: forget one frame and return it. This is the only function that a pager must have.
int pager_evict(int incoming) {
  for (;;) {
    int frame = after[end];
    take_out(frame);
    if (!referenced(frame)) return frame;
    clear_referenced(frame);
    append(frame);
  }
}

// The frame's process has exited, or has unmapped the page.
void pager_release(int frame) { take_out(frame); }

// To hear of every hit, which no hardware offers, define void pager_hit(int frame).
// For the timer, define void pager_tick(void).
