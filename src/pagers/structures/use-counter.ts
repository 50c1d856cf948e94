import { Heap } from "../../base/heap.js";
import type { Pager, PagerContext, PagerView } from "../contract.js";

/** Evicts the page with the fewest or the most uses since loading. Ties go to the oldest loaded, or the least recent. */
export class UseCounter implements Pager {
  protected readonly heap: Heap;
  protected readonly uses: Float64Array;
  private readonly stamps: Float64Array;
  private now = 0;

  constructor(
    protected readonly context: PagerContext<unknown>,
    private readonly goes: "fewest" | "most",
    private readonly ties: "oldest" | "lru",
  ) {
    this.heap = new Heap(context.frames);
    this.uses = new Float64Array(context.frames);
    this.stamps = new Float64Array(context.frames);
  }

  admit(frame: number): void {
    this.stamps[frame] = this.now++;
    this.count(frame, 1);
  }

  hit(frame: number): void {
    if (this.ties === "lru") this.stamps[frame] = this.now++;
    this.count(frame, this.uses[frame] + 1);
  }

  evict(): number {
    const tie = this.ties === "lru" ? "the oldest last use" : "was loaded first";
    this.context.say?.(this.heap.first, `has the ${this.goes} uses, and among those ${tie}`);
    return this.heap.shift();
  }

  release(frame: number): void {
    this.heap.remove(frame);
  }

  allows(frame: number): boolean {
    return this.heap.keyOf(frame) === this.heap.firstKey;
  }

  inspect(): PagerView {
    return {
      lists: [{ name: `${this.goes} uses first`, frames: this.heap.toArray() }],
      perFrame: { name: "uses", values: this.uses },
    };
  }

  protected count(frame: number, uses: number): void {
    this.uses[frame] = uses;
    this.heap.set(frame, this.goes === "most" ? -uses : uses, this.stamps[frame]);
  }
}
