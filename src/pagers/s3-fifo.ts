// S3-FIFO. Yang, Zhang, Qiu, Yue and Rashmi, SOSP 2023.
//
// A small queue weeds out pages used once. Those used again move to the main queue, and so do those that fault
// while the ghost queue remembers them. The main queue spends one counted use to spare a page for another round.

import { NONE } from "../base/arrays.js";
import { type List, Lists } from "../base/lists.js";
import { definePager, type Pager, type PagerContext, type PagerView } from "./contract.js";
import { framesIn, share } from "./parameters.js";
import { GhostQueue } from "./structures/ghost-queue.js";
import { queueView } from "./structures/views.js";

const MOST_HITS = 3;

class S3Fifo implements Pager {
  private readonly lists: Lists;
  private readonly small: List;
  private readonly main: List;
  private readonly ghosts: GhostQueue;
  private readonly hits: Uint8Array;
  private readonly smallSize: number;

  constructor(private readonly context: PagerContext<{ small: number; ghost: number; threshold: number }>) {
    const { frames, params } = context;
    this.lists = new Lists(frames, 2);
    [this.small, this.main] = this.lists.all;
    this.ghosts = new GhostQueue(frames, framesIn(params.ghost, frames));
    this.hits = new Uint8Array(frames);
    this.smallSize = Math.max(1, framesIn(params.small, frames));
  }

  admit(frame: number, page: number): void {
    this.hits[frame] = 0;
    (this.ghosts.admit(frame, page) === NONE ? this.small : this.main).push(frame);
  }

  hit(frame: number): void {
    if (this.hits[frame] < MOST_HITS) this.hits[frame]++;
  }

  evict(): number {
    const { small, main, hits } = this;
    const { params, say } = this.context;
    // An eviction that starts in the small queue stays there until a page goes, or the queue is empty.
    const startsInSmall = small.size >= this.smallSize || main.size === 0;
    while (startsInSmall && small.size > 0) {
      const frame = small.shift();
      if (hits[frame] < params.threshold) {
        say?.(frame, "has reached the end of the small queue with too few hits");
        this.ghosts.retire(frame);
        return frame;
      }
      hits[frame] = 0;
      main.push(frame);
    }
    while (hits[main.front] > 0) {
      hits[main.front]--;
      main.moveToBack(main.front);
    }
    say?.(main.front, "has reached the end of the main queue with no hits left");
    return main.shift();
  }

  release(frame: number): void {
    this.lists.remove(frame);
  }

  inspect(): PagerView {
    return {
      lists: [queueView("small", this.small), queueView("main", this.main)],
      histories: [this.ghosts.view("ghost")],
      perFrame: { name: "hits", values: this.hits },
    };
  }
}

export const s3Fifo = definePager({
  name: "s3-fifo",
  sees: "accesses",
  summary: "Three FIFO queues: a small one for new pages, a main one, and a history",
  parameters: {
    small: share(0.1, "share of frames for the small queue"),
    ghost: share(0.9, "evicted pages remembered, per frame", 8),
    threshold: { default: 2, min: 1, max: MOST_HITS, integer: true, about: "hits that earn a move to the main queue" },
  },
  traits: { shortcuts: ["allPagesFit"] },
  create: (context) => new S3Fifo(context),
});
