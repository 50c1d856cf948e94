import { type List, Lists } from "../../base/lists.js";
import { PageSlots } from "./page-slots.js";

/** Oldest-first lists of evicted pages. Each remembered page has a slot, its "ghost", in exactly one list. */
export class History {
  readonly lists: readonly List[];
  private readonly slots: PageSlots;

  constructor(capacity: number, count = 1) {
    this.lists = new Lists(capacity, count).all;
    this.slots = new PageSlots(capacity);
  }

  /** The page's ghost, or NONE. */
  find(page: number): number {
    return this.slots.find(page);
  }

  remember(list: List, page: number): number {
    const ghost = this.slots.add(page);
    list.push(ghost);
    return ghost;
  }

  forget(list: List, ghost: number): void {
    list.remove(ghost);
    this.slots.remove(ghost);
  }

  forgetOldest(list: List): void {
    this.forget(list, list.front);
  }

  pagesIn(list: List): number[] {
    return list.toArray().map((ghost) => this.slots.pageIn(ghost));
  }
}
