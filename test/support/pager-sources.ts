/** Correct pagers as a student would write them, for tests to plant bugs in. */

export const CLOCK = `export default {
  create({ bits }) {
    const ring: number[] = [];
    let hand = 0;
    return {
      admit(frame) { ring.splice(hand, 0, frame); hand = (hand + 1) % ring.length; },
      evict() {
        /* start */
        while (bits.referenced(ring[hand])) { bits.clearReferenced(ring[hand]); hand = (hand + 1) % ring.length; }
        return ring.splice(hand, 1)[0];
      },
      release(frame) { const at = ring.indexOf(frame); ring.splice(at, 1); if (at < hand) hand--; if (hand === ring.length) hand = 0; },
    };
  },
};`;

export const CAR = `export default {
  create({ frames: c, bits }) {
    const t1 = [], t2 = [], b1 = [], b2 = [], pageIn = [];
    let p = 0, adapted = false;
    const take = (list, item) => list.includes(item) && list.splice(list.indexOf(item), 1);
    function adapt(page) {
      if (b1.includes(page)) p = Math.min(c, p + Math.max(1, b2.length / b1.length));
      if (b2.includes(page)) p = Math.max(0, p - Math.max(1, b1.length / b2.length));
    }
    return {
      evict(incoming) {
        /* start */
        for (;;) {
          const fromT1 = t1.length >= Math.max(1, p);
          const frame = (fromT1 || t2.length === 0 ? t1 : t2).shift();
          if (!bits.referenced(frame)) { (fromT1 ? b1 : b2).push(pageIn[frame]); return frame; }
          bits.clearReferenced(frame);
          t2.push(frame);
        }
      },
      admit(frame, page) {
        pageIn[frame] = page;
        if (!adapted) adapt(page);
        adapted = false;
        if (take(b1, page) || take(b2, page)) return void t2.push(frame);
        if (t1.length + b1.length === c) b1.shift();
        else if (t1.length + t2.length + b1.length + b2.length === 2 * c) b2.shift();
        t1.push(frame);
      },
      release(frame) { take(t1, frame) || take(t2, frame); },
    };
  },
};`;

/** CLOCK as books write it: a hand over the frame numbers. */
export const BY_FRAME = `export default {
  create({ frames, bits }) {
    let hand = 0;
    return {
      admit() {},
      evict() {
        for (; bits.referenced(hand); hand = (hand + 1) % frames) bits.clearReferenced(hand);
        const victim = hand;
        hand = (hand + 1) % frames;
        return victim;
      },
      release() {},
    };
  },
};`;
