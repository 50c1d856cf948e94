// The two lists of Linux 6.1 for mapped file pages, after mm/vmscan.c and mm/workingset.c.
//
// A new page joins the inactive queue. Found referenced there, it goes round again with a mark, since the restarted
// access will have set its bit; found referenced with the mark, it becomes active. Active pages come back unasked,
// while the inactive queue is too small or refaults have been activating others. An evicted page remembers a counter
// of evictions and activations: if it faults again within the active queue's size, it would have stayed with that
// room, and becomes active at once.

import { NONE } from "../base/arrays.js";
import type { List } from "../base/lists.js";
import { Lists } from "../base/lists.js";
import type { Pager, PagerContext, PagerView } from "./contract.js";
import { definePager } from "./contract.js";
import { PageSlots } from "./structures/page-slots.js";
import { queueView } from "./structures/views.js";

/** The kernel's DEF_PRIORITY: the first pass of a reclaim looks at this power of two less than each queue. */
const FIRST_PRIORITY = 12;
/** The kernel's SWAP_CLUSTER_MAX. */
const BATCH = 32;
const PAGES_IN_GIB = 2 ** 18;

class Linux implements Pager {
  private readonly lists: Lists;
  private readonly inactive: List;
  private readonly active: List;
  private readonly marked: Uint8Array;
  private readonly pageIn: Int32Array;
  /** The evicted pages that are recent enough to matter, oldest first, and the counter as each left. */
  private readonly shadows: PageSlots;
  private readonly shadowOrder: List;
  private readonly ageAtEviction: Float64Array;
  private age = 0;
  private hasRefaulted = false;
  /** The first page that this reclaim has taken, whose frame goes to the faulting page; and how many it has. */
  private victim: number = NONE;
  private reclaimed = 0;

  constructor(private readonly context: PagerContext<{ batch: number }>) {
    const { frames } = context;
    this.lists = new Lists(frames, 2);
    [this.inactive, this.active] = this.lists.all;
    this.marked = new Uint8Array(frames);
    this.pageIn = new Int32Array(frames);
    this.shadows = new PageSlots(frames + 1);
    [this.shadowOrder] = new Lists(frames + 1, 1).all;
    this.ageAtEviction = new Float64Array(frames + 1);
  }

  admit(frame: number, page: number): void {
    const shadow = this.shadows.find(page);
    const distance = shadow === NONE ? Infinity : this.age - this.ageAtEviction[shadow];
    if (shadow !== NONE) this.forget(shadow);
    this.pageIn[frame] = page;
    this.marked[frame] = 0;
    if (distance > this.active.size) {
      this.inactive.push(frame);
    } else {
      this.context.say?.(
        frame,
        `is back after a refault distance of ${distance}, within the active queue's ${this.active.size}, so it is active at once`,
      );
      this.hasRefaulted = true;
      this.activate(frame);
    }
  }

  /** One reclaim: passes over ever larger shares of both queues, until a batch of pages has gone. */
  evict(): number {
    const { inactive, active } = this;
    const { batch } = this.context.params;
    this.victim = NONE;
    this.reclaimed = 0;
    for (let priority = FIRST_PRIORITY; this.reclaimed < batch && (priority >= 0 || this.victim === NONE); priority--) {
      const deactivates = this.hasRefaulted || this.inactiveIsLow() || priority < 0;
      let toScan = inactive.size >> Math.max(0, priority);
      let toMove = deactivates ? active.size >> Math.max(0, priority) : 0;
      while ((toScan > 0 || toMove > 0) && this.reclaimed < batch) {
        for (let left = Math.min(batch, toScan, inactive.size); left > 0; left--) this.scan(inactive.shift());
        for (let left = Math.min(batch, toMove, active.size); left > 0; left--) this.deactivate(active.shift());
        toScan -= batch;
        toMove -= batch;
      }
    }
    this.hasRefaulted = false;
    return this.victim;
  }

  release(frame: number): void {
    this.lists.remove(frame);
  }

  inspect(): PagerView {
    return {
      lists: [queueView("inactive", this.inactive), queueView("active", this.active)],
      histories: [
        { name: "the shadow list", pages: this.shadowOrder.toArray().map((shadow) => this.shadows.pageIn(shadow)) },
      ],
      perFrame: { name: "mark", values: this.marked },
    };
  }

  private inactiveIsLow(): boolean {
    const gib = Math.floor((this.inactive.size + this.active.size) / PAGES_IN_GIB);
    return this.inactive.size * (gib === 0 ? 1 : Math.floor(Math.sqrt(10 * gib))) < this.active.size;
  }

  private scan(frame: number): void {
    const { bits, say } = this.context;
    if (!bits.referenced(frame)) {
      this.reclaim(frame);
      return;
    }
    bits.clearReferenced(frame);
    if (this.marked[frame]) {
      say?.(frame, "heads the inactive queue, marked and referenced again, so it becomes active");
      this.activate(frame);
    } else {
      say?.(frame, "heads the inactive queue with its bit set, so it is marked and goes round again");
      this.marked[frame] = 1;
      this.inactive.push(frame);
    }
  }

  private activate(frame: number): void {
    this.age++;
    this.active.push(frame);
  }

  private deactivate(frame: number): void {
    this.context.say?.(frame, "heads the active queue, and moves to the inactive one with its bit cleared");
    this.context.bits.clearReferenced(frame);
    this.inactive.push(frame);
  }

  private reclaim(frame: number): void {
    const { frames, say, giveBack } = this.context;
    say?.(frame, "heads the inactive queue with its bit clear, so it is reclaimed");
    // After this many more evictions, no active queue could be large enough.
    if (this.shadowOrder.size > frames) this.forget(this.shadowOrder.front);
    const shadow = this.shadows.add(this.pageIn[frame]);
    this.shadowOrder.push(shadow);
    this.ageAtEviction[shadow] = this.age++;
    if (this.reclaimed++ === 0) this.victim = frame;
    else giveBack(frame);
  }

  private forget(shadow: number): void {
    this.shadowOrder.remove(shadow);
    this.shadows.remove(shadow);
  }
}

export const linux = definePager({
  name: "linux",
  givesBack: true,
  summary: "Linux 6.1: an inactive and an active queue, a second look at new pages, and refault distances",
  parameters: {
    batch: {
      default: (frames) => Math.min(BATCH, Math.ceil(frames / 16)),
      min: 1,
      integer: true,
      about: `pages that a reclaim frees; ${BATCH}, or a sixteenth of a smaller memory`,
    },
  },
  traits: { realLoadBit: "set" },
  create: (context) => new Linux(context),
});
