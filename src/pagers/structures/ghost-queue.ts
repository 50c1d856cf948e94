import { NONE } from "../../base/arrays.js";
import type { List } from "../../base/lists.js";
import { History } from "./history.js";

/** The pages most recently evicted, up to a fixed number, and which page each frame holds now. */
export class GhostQueue {
  /** Ghosts are numbered below this, for arrays that keep more about each. */
  readonly slots: number;
  private readonly history: History;
  private readonly queue: List;
  private readonly pageIn: Int32Array;

  constructor(
    frames: number,
    private readonly capacity: number,
  ) {
    this.slots = capacity + 1;
    this.history = new History(this.slots);
    [this.queue] = this.history.lists;
    this.pageIn = new Int32Array(frames);
  }

  /** Remembers the page that is leaving the frame, and returns its ghost. */
  retire(frame: number): number {
    return this.history.remember(this.queue, this.pageIn[frame]);
  }

  /**
   * Notes the frame's new page, and returns the ghost that it had, or NONE. The queue is trimmed only now, so
   * that a fault's own victim never pushes the incoming page out of it.
   */
  admit(frame: number, page: number): number {
    const ghost = this.history.find(page);
    this.pageIn[frame] = page;
    if (ghost !== NONE) this.history.forget(this.queue, ghost);
    else if (this.queue.size > this.capacity) this.history.forgetOldest(this.queue);
    return ghost;
  }

  view(name: string) {
    return { name, pages: this.history.pagesIn(this.queue) };
  }
}
