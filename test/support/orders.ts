// Pagers that make the steps of paging out in a given order, and a small model of which orders are safe. The model has
// one page and shares no code with the engine.

export const STEPS = ["unmap", "flush", "write", "clear"];

/** Every order of every choice of these, none twice. */
export const ordersOf = (steps) => [
  [],
  ...steps.flatMap((step) => ordersOf(steps.filter((other) => other !== step)).map((rest) => [step, ...rest])),
];

/** A step "write?" writes only a dirty page. The pager is FIFO. `where` is "pageOut", or "cleaning" for its next victim but one. */
export function pagerOfOrder(order, where) {
  return {
    name: `${where}-${order.join("-")}`,
    create({ frames, bits, unmap, flushTlb, writeOut, pinned }) {
      const calls = {
        unmap,
        flush: flushTlb,
        write: writeOut,
        clear: bits.clearDirty,
        "write?": (frame) => bits.dirty(frame) && writeOut(frame),
      };
      const perform = (frame) => order.forEach((step) => void calls[step](frame));
      let hand = -1;
      return {
        admit() {},
        release() {},
        evict() {
          do hand = (hand + 1) % frames;
          while (pinned(hand));
          if (where === "cleaning") perform((hand + 1) % frames);
          return hand;
        },
        ...(where === "pageOut" && { pageOut: perform }),
      };
    },
  };
}

function afterAccess(state, cpu, write) {
  const entry = state.tlbs[cpu];
  if (entry && (!write || entry === "dirty")) return { ...state, unsaved: state.unsaved || write };
  if (!state.mapped) return state;
  const dirty = state.dirty || write;
  return { ...state, dirty, unsaved: state.unsaved || write, tlbs: state.tlbs.with(cpu, dirty ? "dirty" : "clean") };
}

/** The states that any number of accesses by these CPUs can lead to. With `faults`, an unmapped page is mapped again. */
function reachable(states, cpus, faults = false) {
  const found = new Map(states.map((state) => [JSON.stringify(state), state]));
  for (const state of found.values()) {
    const next = cpus.flatMap((cpu) => [false, true].map((write) => afterAccess(state, cpu, write)));
    for (const each of faults ? [...next, { ...state, mapped: true }] : next) found.set(JSON.stringify(each), each);
  }
  return [...found.values()];
}

const EFFECTS = {
  unmap: () => ({ mapped: false }),
  flush: () => ({ tlbs: [null, null] }),
  write: () => ({ unsaved: false }),
  "write?": ({ dirty, unsaved }) => ({ unsaved: unsaved && !dirty }),
  clear: () => ({ dirty: false }),
};

export function isSafe(order, where, cpus) {
  const all = cpus === 2 ? [0, 1] : [0];
  let states = reachable([{ mapped: true, dirty: false, unsaved: false, tlbs: ["clean", null] }], all);
  for (const step of order)
    states = reachable(
      states.map((state) => ({ ...state, ...EFFECTS[step](state) })),
      all.slice(1),
    );
  return where === "pageOut"
    ? states.every(({ mapped, unsaved, tlbs }) => !mapped && !unsaved && !tlbs.some(Boolean))
    : reachable(states, all, true).every(({ dirty, unsaved }) => dirty || !unsaved);
}
