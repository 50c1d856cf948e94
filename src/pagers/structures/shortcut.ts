// Some clocks go round all of memory at a fault, past frames to which they do nothing. A shortcut takes the hand to
// the next frame that matters in logarithmic time, and counts the bits that it would have read on the way. So the
// victims and the reported work are the algorithm's own, and only the simulator is spared the walk.

import type { List } from "../../base/lists.js";
import type { FrameBits } from "../../hardware/frame-bits.js";
import { CountedBits } from "../../hardware/frame-bits.js";

/** One kind of lap. Both functions are given a frame's bits, as `Bit`s. */
export interface Lap {
  /** The hand stops at a frame whose key is below the lap's limit. */
  key(bits: number, frame: number): number;
  /** How many bits it reads of a frame that it passes. */
  reads(bits: number): number;
}

/** An index costs about this many steps of the hand for each fault. */
const FAIR_WALK = 32;

/** The least key and the sum of the reads over each range of places on the ring. */
class RingTree {
  private readonly leaves: number;
  private readonly keys: Float64Array;
  private readonly reads: Int32Array;

  constructor(places: number) {
    this.leaves = 2 ** Math.ceil(Math.log2(places + 1));
    this.keys = new Float64Array(2 * this.leaves).fill(-Infinity);
    this.reads = new Int32Array(2 * this.leaves);
  }

  set(place: number, key: number, read: number): void {
    const { keys, reads } = this;
    let node = this.leaves + place;
    const more = read - reads[node];
    if (keys[node] === key && more === 0) return;
    keys[node] = key;
    reads[node] = read;
    for (node >>= 1; node > 0; node >>= 1) {
      keys[node] = Math.min(keys[2 * node], keys[2 * node + 1]);
      reads[node] += more;
    }
  }

  /** The first place from here on whose key is below the limit. The place after the last has such a key. */
  firstBelow(from: number, limit: number): number {
    const { keys, leaves } = this;
    let node = leaves + from;
    while (keys[node] >= limit) for (node++; (node & 1) === 0; ) node >>= 1;
    while (node < leaves) node = 2 * node + Number(keys[2 * node] >= limit);
    return node - leaves;
  }

  readsBefore(place: number): number {
    let total = 0;
    for (let node = this.leaves + place; node > 1; node >>= 1) if (node & 1) total += this.reads[node - 1];
    return total;
  }
}

/** A full queue's frames in their order round the ring, which stays the same as long as none is released. */
class RingIndex {
  private readonly frameAt: Int32Array;
  private readonly placeOf: Int32Array;
  private readonly trees: RingTree[];
  private readonly stale: number[] = [];
  private readonly isStale: Uint8Array;

  constructor(
    private readonly queue: List,
    private readonly bits: CountedBits,
    private readonly laps: readonly Lap[],
  ) {
    this.frameAt = Int32Array.from(queue.toArray());
    this.placeOf = new Int32Array(queue.size);
    this.isStale = new Uint8Array(queue.size);
    this.trees = laps.map(() => new RingTree(queue.size));
    for (const [place, frame] of this.frameAt.entries()) {
      this.placeOf[frame] = place;
      this.note(frame);
    }
  }

  note(frame: number): void {
    if (this.isStale[frame] === 0) this.stale.push(frame);
    this.isStale[frame] = 1;
  }

  pass(lap: number, limit: number, most: number): number {
    this.refresh();
    const { queue } = this;
    const tree = this.trees[lap];
    const from = this.placeOf[queue.front];
    let stop = tree.firstBelow(from, limit);
    if (stop === queue.size) stop += tree.firstBelow(0, limit);
    stop = Math.min(stop, from + most);
    const lapped = stop >= queue.size ? tree.readsBefore(queue.size) : 0;
    this.bits.reads += lapped + tree.readsBefore(stop % queue.size) - tree.readsBefore(from);
    queue.rotateTo(this.frameAt[stop % queue.size]);
    return stop - from;
  }

  private refresh(): void {
    const { laps, stale } = this;
    for (let frame = stale.pop(); frame !== undefined; frame = stale.pop()) {
      const bits = this.bits.uncounted(frame);
      for (let lap = 0; lap < laps.length; lap++)
        this.trees[lap].set(this.placeOf[frame], laps[lap].key(bits, frame), laps[lap].reads(bits));
      this.isStale[frame] = 0;
    }
  }
}

/** It passes nothing until walks have proved long, nor ever where each read of a bit is being watched. */
export class Shortcut {
  private index: RingIndex | undefined = undefined;
  /** Steps beyond what an index would have cost. */
  private wasted = 0;

  constructor(
    private readonly queue: List,
    private readonly bits: FrameBits,
    private readonly laps: readonly Lap[],
  ) {}

  /**
   * To be called before each step of a lap, while all frames are in the queue. Moves the hand past at most `most`
   * frames, and returns how many. The pager may change the frame that is then under the hand.
   */
  pass(lap: number, limit: number, most: number): number {
    const { queue, bits } = this;
    if (this.index === undefined && ++this.wasted > FAIR_WALK * queue.size && bits instanceof CountedBits)
      bits.watcher = this.index = new RingIndex(queue, bits, this.laps);
    if (this.index === undefined) return 0;
    const passed = this.index.pass(lap, limit, most);
    this.index.note(queue.front);
    return passed;
  }

  /** For any other frame that the pager changes. */
  changed(frame: number): void {
    this.index?.note(frame);
  }

  admitted(frame: number): void {
    this.wasted = Math.max(0, this.wasted - FAIR_WALK);
    this.changed(frame);
  }

  released(): void {
    if (this.index === undefined) return;
    this.wasted = 0;
    this.index = undefined;
    if (this.bits instanceof CountedBits) this.bits.watcher = undefined;
  }
}
