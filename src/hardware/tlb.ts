import { type List, Lists } from "../base/lists.js";

export const TLB_POLICIES = ["lru", "fifo"] as const;

export interface TlbSettings {
  entries: number;
  policy: (typeof TLB_POLICIES)[number];
}

/**
 * A fully associative TLB, tagged by process.
 *
 * A frame holds one page of one process, and that page's entry is dropped when it leaves. So the frame number
 * stands in for the tag (process, page), and a lookup needs no search.
 */
export class Tlb {
  /** Each entry's own copy of the reference bit. */
  readonly referenced: Uint8Array;
  /** The next to be replaced comes first. */
  private readonly order: List;
  private readonly capacity: number;
  private readonly refreshes: boolean;

  constructor({ entries, policy }: TlbSettings, frames: number) {
    this.referenced = new Uint8Array(frames);
    [this.order] = new Lists(frames, 1).all;
    this.capacity = entries;
    this.refreshes = policy === "lru";
  }

  /** Whether the frame's translation was here. It is afterwards. */
  use(frame: number): boolean {
    if (this.order.has(frame)) {
      if (this.refreshes) this.order.moveToBack(frame);
      return true;
    }
    if (this.order.size === this.capacity) this.order.shift();
    this.order.push(frame);
    this.referenced[frame] = 0;
    return false;
  }

  holds(frame: number): boolean {
    return this.order.has(frame);
  }

  drop(frame: number): void {
    if (this.order.has(frame)) this.order.remove(frame);
  }

  /** The frames with an entry, the next to be replaced first. */
  frames(): number[] {
    return this.order.toArray();
  }
}
