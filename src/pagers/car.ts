// CAR, Clock with Adaptive Replacement. Bansal and Modha, FAST 2004.
//
// T1 is a clock of pages seen once, T2 a clock of pages seen again; B1 and B2 remember what each has evicted.
// A fault on a page in B1 shows that T1 was too small and raises its target p; one in B2 lowers p.
//
// Invariants: |T1| + |T2| ≤ c, |T1| + |B1| ≤ c, all four ≤ 2c, 0 ≤ p ≤ c, and no page is in two lists.

import { NONE } from "../base/arrays.js";
import { definePager } from "./contract.js";
import { ADAPTIVE_PARAMETERS, AdaptivePager } from "./structures/adaptive-pager.js";

export class Car extends AdaptivePager {
  evict(): number {
    const { t1, t2, bits } = this;
    for (;;) {
      const fromT1 = t1.size >= 1 && t1.size >= this.p;
      const clock = fromT1 ? t1 : t2;
      const frame = clock.front;
      const referenced = bits.referenced(frame);
      if (this.say) this.sayTurn(frame, fromT1, referenced);

      clock.remove(frame);
      if (!referenced) {
        this.history.remember(fromT1 ? this.b1 : this.b2, this.pageIn[frame]);
        return frame;
      }
      bits.clearReferenced(frame);
      t2.push(frame);
    }
  }

  admit(frame: number, page: number): void {
    const { c, t1, t2, b1, b2, history } = this;
    const ghost = history.find(page);
    this.pageIn[frame] = page;

    if (ghost === NONE) {
      // The paper trims only after an eviction. Frames freed by an exit skip that, and need the room all the same.
      if (t1.size + b1.size === c) history.forgetOldest(b1);
      else if (t1.size + t2.size + b1.size + b2.size === 2 * c) history.forgetOldest(b2);
      t1.push(frame);
    } else {
      const inB1 = b1.has(ghost);
      if (inB1) this.raiseTarget(b2.size);
      else this.lowerTarget(b1.size);
      history.forget(inB1 ? b1 : b2, ghost);
      t2.push(frame);
    }
  }

  private sayTurn(frame: number, fromT1: boolean, referenced: boolean): void {
    const fate = referenced
      ? "set, so it moves to the tail of T2 with the bit cleared"
      : `clear, so it goes to ${fromT1 ? "B1" : "B2"}`;
    this.say?.(
      frame,
      `is under the hand of ${fromT1 ? "T1" : "T2"}, since ${this.sizeAgainstTarget()}. Its bit is ${fate}`,
    );
  }
}

export const car = definePager({
  name: "car",
  summary: "Two clocks, for pages seen once and seen again, balanced by histories of evicted pages",
  parameters: ADAPTIVE_PARAMETERS,
  create: (context) => new Car(context),
});
