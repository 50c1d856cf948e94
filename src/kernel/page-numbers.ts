import { withRoom } from "../base/arrays.js";
import { joined } from "../base/uint64.js";

/** The page number behind each page id. It is kept only for a user's pager, which may ask, and for messages about one. */
export class PageNumbers {
  private halves = new Int32Array(0);

  /** @param original Undoes any renumbering of the input's pages. */
  constructor(private readonly original: (high: number, low: number) => bigint = joined) {}

  set(page: number, high: number, low: number): void {
    this.halves = withRoom(this.halves, 2 * page + 2);
    this.halves[2 * page] = high;
    this.halves[2 * page + 1] = low;
  }

  of(page: number): number {
    return Number(this.original(this.halves[2 * page], this.halves[2 * page + 1]));
  }
}
