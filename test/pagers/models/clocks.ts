import { drop, least, queued, rotate } from "./memory.js";

export const fifo = (_, queue = []) => queued(queue, () => queue[0]);

export const clock = ({ referenced }, queue = []) =>
  queued(queue, () => {
    while (referenced.delete(queue[0])) rotate(queue);
    return queue[0];
  });

export const gclock =
  (max, initial) =>
  ({ referenced }, queue = [], counters = {}) =>
    queued(queue, () => {
      for (; ; rotate(queue)) {
        const page = queue[0];
        counters[page] = referenced.delete(page) ? max : (counters[page] ?? initial) - 1;
        if (counters[page] > 0) continue;
        delete counters[page];
        return page;
      }
    });

export const twoHandedClock =
  (spread?) =>
  ({ c, frames, referenced }) => {
    let back = 0;
    return queued([], () => {
      for (;;) {
        const page = frames[back % c];
        const spared = referenced.has(page);
        referenced.delete(frames[(back++ + Math.min(c - 1, spread ?? Math.floor(c / 2))) % c]);
        if (!spared) return page;
      }
    });
  };

export const enhancedClock = ({ c, referenced, dirty }, queue = []) =>
  queued(queue, () => {
    for (let turn = 0; ; turn++, rotate(queue)) {
      const wantsDirty = Math.floor(turn / c) % 2 === 1;
      if (!referenced.has(queue[0]) && dirty.has(queue[0]) === wantsDirty) return queue[0];
      if (wantsDirty) referenced.delete(queue[0]);
    }
  });

export function sieve({ referenced }) {
  const queue = [];
  let hand;
  const leave = (page) => {
    if (hand === page) hand = queue[queue.indexOf(page) + 1];
    drop(page, queue);
    return page;
  };
  return {
    admit: (page) => queue.push(page),
    free: leave,
    evict() {
      hand ??= queue[0];
      while (referenced.delete(hand)) hand = queue[queue.indexOf(hand) + 1] ?? queue[0];
      return leave(hand);
    },
  };
}

export const aging =
  (bits, recent = true) =>
  ({ referenced }, queue = [], counters = {}) =>
    queued(queue, () => least(queue, (page) => counters[page] + (recent && referenced.has(page) ? 2 ** bits : 0)), {
      admit(page) {
        queue.push(page);
        counters[page] = 0;
      },
      tick() {
        for (const page of queue)
          counters[page] = (counters[page] >> 1) + (referenced.delete(page) ? 2 ** (bits - 1) : 0);
      },
    });

export const wsclock =
  (tau) =>
  ({ c, referenced, dirty }) => {
    const [queue, lastUse] = [[], {}];
    let [time, fruitlessAt] = [0, -1];
    const used = (page) => {
      if (referenced.has(page)) lastUse[page] = time;
      return referenced.delete(page);
    };
    function choose() {
      const written = [];
      for (let turn = 0; fruitlessAt !== time && turn < c; turn++, rotate(queue)) {
        if (used(queue[0]) || time - lastUse[queue[0]] <= tau) continue;
        if (!dirty.delete(queue[0])) return;
        written.push(queue[0]);
      }
      if (written.length > 0) {
        while (queue[0] !== written[0]) rotate(queue);
        return;
      }
      fruitlessAt = time;
      for (let turn = 0; turn < c; turn++, rotate(queue)) if (!used(queue[0]) && !dirty.has(queue[0])) return;
      while (dirty.has(queue[0]) && queue.some((page) => !dirty.has(page))) rotate(queue);
    }
    return queued(queue, () => choose() ?? queue[0], {
      admit(page) {
        queue.push(page);
        lastUse[page] = time;
      },
      tick: () => time++,
    });
  };

export const pageAging =
  (inactive, max) =>
  ({ c, referenced, dirty }) => {
    const [active, inactiveDirty, laundry, clean] = [[], [], [], []];
    const ages = {};
    const admit = (page) => {
      ages[page] = 2;
      active.push(page);
    };
    const moveOn = (from, to) => (referenced.delete(from[0]) ? admit(from.shift()) : to.push(from.shift()));
    return {
      admit,
      free: (page) => drop(page, active, inactiveDirty, laundry, clean),
      evict() {
        while (laundry.length > 0) moveOn(laundry, clean);
        const gone = [];
        while (gone.length === 0) {
          if (c - active.length < Math.max(1, Math.floor(inactive * c))) {
            const page = active.shift();
            ages[page] = referenced.delete(page) ? Math.min(max, ages[page] + 2) : Math.floor(ages[page] / 2);
            (ages[page] > 0 ? active : inactiveDirty).push(page);
          } else if (clean.length > 0) moveOn(clean, gone);
          else if (inactiveDirty.length === 0) moveOn(laundry, clean);
          else
            moveOn(
              inactiveDirty,
              !referenced.has(inactiveDirty[0]) && dirty.delete(inactiveDirty[0]) ? laundry : clean,
            );
        }
        return gone[0];
      },
    };
  };

/** One list of every known page, oldest first, which each hand searches for its next page. */
export function clockPro({ c, referenced }) {
  const list = [];
  let [coldTarget, stamp] = [1, 0];
  const count = (test) => list.filter(test).length;
  const toHead = (entry, change) => {
    drop(entry, list);
    list.push(Object.assign(entry, change));
  };
  const adapt = (by) => {
    coldTarget = Math.max(1, Math.min(Math.max(1, c - 1), coldTarget + by));
  };
  const endTest = (entry) => {
    entry.test = false;
    adapt(-1);
    if (!entry.resident) drop(entry, list);
  };
  function promote(entry) {
    adapt(+1);
    toHead(entry, { hot: true, test: false, resident: true });
    while (count(({ hot }) => hot) > c - coldTarget) {
      const oldest = list.find(({ hot, test }) => hot || test);
      if (oldest.test) endTest(oldest);
      else toHead(oldest, referenced.delete(oldest.page) ? {} : { hot: false, coldSince: stamp++ });
    }
  }
  return {
    evict() {
      for (;;) {
        const entry = least(
          list.filter(({ hot, resident }) => resident && !hot),
          ({ coldSince }) => coldSince,
        );
        if (!referenced.delete(entry.page)) {
          entry.resident = false;
          if (!entry.test) drop(entry, list);
          return entry.page;
        }
        if (entry.test) promote(entry);
        else toHead(entry, { test: true, coldSince: stamp++ });
      }
    },
    admit(page) {
      const known = list.find((entry) => entry.page === page);
      const hot = count(({ resident }) => resident) < c - coldTarget;
      if (known) promote(known);
      else list.push({ page, hot, test: !hot, resident: true, coldSince: stamp++ });
      while (count(({ resident }) => !resident) > c) endTest(list.find(({ test }) => test));
    },
    free: (page) =>
      drop(
        list.find((entry) => entry.page === page),
        list,
      ),
  };
}

export const nfu = ({ referenced }, queue = [], counters = {}) =>
  queued(queue, () => least(queue, (page) => counters[page]), {
    admit(page) {
      queue.push(page);
      counters[page] = 0;
    },
    tick() {
      for (const page of queue) counters[page] += Number(referenced.delete(page));
    },
  });

export const pff =
  (interval) =>
  (memory, queue = [], lastFault = [0]) =>
    queued(queue, () => queue.find((page) => !memory.referenced.has(page)) ?? queue[0], {
      admit(page) {
        const isRare = memory.now - lastFault.at(-1) > interval;
        for (const idle of queue.filter((each) => isRare && !memory.referenced.has(each))) {
          drop(idle, queue);
          memory.giveBack(idle);
        }
        memory.referenced.clear();
        lastFault.push(memory.now);
        queue.push(page);
      },
    });

/** For fewer than 2^18 frames. It never forgets an evicted page. */
/** With file pages only. */
export const linux = (batch) => (memory) => {
  const [inactive, active, marked, leftAt] = [[], [], new Set(), new Map()];
  let [age, refaulted, gone] = [0, false, []];
  function scan(chunk) {
    const used = chunk.filter((page) => memory.referenced.delete(page));
    for (const page of chunk.filter((each) => !used.includes(each))) {
      leftAt.set(page, age++);
      gone.push(page);
    }
    for (const page of used) {
      (marked.has(page) ? active : inactive).push(page);
      age += Number(marked.has(page));
      marked.add(page);
    }
  }
  function pass(divisor, deactivates) {
    const quotas = [inactive.length, active.length].map((size) => Math.floor(size / divisor));
    const before = gone.length;
    for (let done = 0; done < Math.max(...quotas) && gone.length - before < batch; done += batch) {
      const [scans, moves] = quotas.map((quota) => Math.max(0, Math.min(batch, quota - done)));
      scan(inactive.splice(0, scans));
      for (const page of active.splice(0, deactivates ? moves : 0))
        memory.referenced.delete(inactive[inactive.push(page) - 1]);
    }
  }
  return {
    admit(page) {
      marked.delete(page);
      if (age - leftAt.get(page) <= active.length) {
        [refaulted, age] = [true, age + 1];
        active.push(page);
      } else inactive.push(page);
      leftAt.delete(page);
    },
    free: (page) => drop(page, inactive, active),
    evict() {
      gone = [];
      for (let forced = false; gone.length === 0; forced = true) {
        for (let divisor = 4096; divisor >= 1 && gone.length < batch; divisor /= 2)
          pass(divisor, forced || refaulted || inactive.length < active.length);
      }
      refaulted = false;
      gone.slice(1).forEach(memory.giveBack);
      return gone[0];
    },
  };
};
