import fc from "fast-check";
import { expect, test } from "vitest";
import { compare, definePager, Machine, simulate } from "../../src/index.js";
import { ALL_PAGERS, act, BELADY, refsOf, TEXTBOOK, trials } from "../support/workloads.js";

test.each(["car", "car-hw", "car:step=whole", "arc"])(
  "%s keeps CAR's invariants after every reference and free",
  (pager) => {
    fc.assert(
      fc.property(trials({ frees: true }), ({ frames: c, loadBit, actions }) => {
        const machine = new Machine({ frames: c, loadBit, pager });
        return actions.every((action) => {
          act(machine, action);
          const { lists, histories, values } = machine.inspect();
          const [t1, t2] = lists.map(({ frames }) => frames.map((frame) => machine.frame(frame).pageId));
          const [b1, b2] = histories.map(({ pages }) => pages);
          const all = [...t1, ...t2, ...b1, ...b2];
          const sizesHold = t1.length + t2.length <= c && t1.length + b1.length <= c && all.length <= 2 * c;
          return sizesHold && values.p >= 0 && values.p <= c && new Set(all).size === all.length;
        });
      }),
    );
  },
);

test("no pager beats OPT", () => {
  fc.assert(
    fc.property(trials(), ({ frames, loadBit, actions }) => {
      const faults = compare(refsOf(actions), { frames, loadBit, pager: ALL_PAGERS }).map((result) => result.faults);
      expect(faults[ALL_PAGERS.indexOf("opt")]).toBe(Math.min(...faults));
    }),
  );
});

test("with one frame, every pager faults just when the page changes", () => {
  fc.assert(
    fc.property(trials({ mostFrames: 1 }), ({ loadBit, actions }) => {
      const changes = actions.filter(({ page }, index) => page !== actions[index - 1]?.page).length;
      for (const { faults } of compare(refsOf(actions), { frames: 1, loadBit, pager: ALL_PAGERS }))
        expect(faults).toBe(changes);
    }),
    { numRuns: 30 },
  );
});

test("the textbook strings give the textbook counts", () => {
  const faults = (refs, frames) => compare(refs, { frames, pager: "fifo,lru,opt" }).map((result) => result.faults);
  expect([faults(TEXTBOOK, 3), faults(BELADY, 3), faults(BELADY, 4)]).toEqual([
    [15, 12, 9],
    [9, 10, 7],
    [10, 8, 6],
  ]);
});

test("a pager that sees bits gets no call on a hit, even if it offers a hit method", () => {
  const calls = [];
  const spy = (sees) =>
    definePager({
      sees,
      create: () =>
        Object.fromEntries(["admit", "evict", "release", "hit"].map((name) => [name, () => calls.push(name) && 0])),
    });
  expect(simulate("1 1 1w 1 2 2", { frames: 1, pager: spy("bits") }).hitCalls).toBe(0);
  expect(calls.splice(0)).toEqual(["admit", "evict", "admit"]);
  expect(simulate("1 1 1w", { frames: 1, pager: spy("accesses") }).hitCalls).toBe(2);
  expect(calls).toEqual(["admit", "hit", "hit"]);
});

test("results give each pager's work", () => {
  const [clock, lru] = compare("1 2 1 2 3", { frames: 2, pager: "clock,lru" });
  expect(clock).toMatchObject({ bitsRead: 3, bitsCleared: 2, bitsReadPerFault: 1, hitCalls: 0 });
  expect(lru).toMatchObject({ bitsRead: 0, hitCalls: 2 });
});

test("a write that a pager starts early counts as a write-back, and the page then leaves clean", () => {
  const result = simulate("1w 2w 2 2 3", { frames: 2, pager: "wsclock:tau=0", tick: 1 });
  expect(result).toMatchObject({ evictions: 1, writebacks: 1 });
});

test.each([
  ["clok", /Did you mean "clock"/],
  ["lru-k:k=0", /lru-k:k must be a whole number from 1 to 8/],
  ["lru-k:kk=2", /no parameter "kk".*Did you mean "k"/],
  ["lru:k=2", /takes none/],
  ["car:step=half", /real or whole/],
  ["2q:simple", /give the parameter a value/],
])("the pager %s is refused with a remedy", (pager, message) => {
  expect(() => simulate("1", { frames: 1, pager })).toThrow(message);
});

test("names ignore letter case, and aliases show the main name", () => {
  expect(compare("1", { frames: 1, pager: "Second-Chance,MIN,LRU-K:K=3" }).map(({ pager }) => pager)).toEqual([
    "clock",
    "opt",
    "lru-k:k=3",
  ]);
});
