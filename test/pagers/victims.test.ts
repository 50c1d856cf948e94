import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../../src/base/random.js";
import { explain, Machine, simulate } from "../../src/index.js";
import { ALL_PAGERS, act, refsOf, trials } from "../support/workloads.js";
import * as adaptive from "./models/adaptive.js";
import * as clocks from "./models/clocks.js";
import { forecast } from "./models/forecast.js";
import * as idealised from "./models/idealised.js";
import { modelVictims, queued } from "./models/memory.js";

const random = ({ c, frames }, draws = new Random(1, "pager/0")) => queued([], () => frames[draws.below(c)]);

const MODELS = {
  car: adaptive.car,
  "car-hw": adaptive.carHw,
  cart: adaptive.cart,
  forecast,
  arc: adaptive.arc,
  fifo: clocks.fifo,
  lifo: (_, pages = []) => queued(pages, () => pages.at(-1)),
  random,
  clock: clocks.clock,
  gclock: clocks.gclock(3, 1),
  "gclock:max=5:initial=2": clocks.gclock(5, 2),
  "two-handed-clock": clocks.twoHandedClock(),
  "two-handed-clock:spread=2": clocks.twoHandedClock(2),
  "enhanced-clock": clocks.enhancedClock,
  sieve: clocks.sieve,
  aging: clocks.aging(8),
  "aging:bits=2": clocks.aging(2),
  "aging:bits=11": clocks.aging(11),
  "aging:bits=32": clocks.aging(32),
  "aging:recent=false": clocks.aging(8, false),
  nfu: clocks.nfu,
  pff: clocks.pff(10),
  "pff:interval=1": clocks.pff(1),
  linux: clocks.linux(1),
  "linux:batch=3": clocks.linux(3),
  "mglru:batch=1": clocks.mglru(1),
  "mglru:batch=4": clocks.mglru(4),
  mfu: idealised.counting(-1),
  "lfu:ties=oldest": idealised.counting(1),
  ws: idealised.ws(),
  "ws:window=7": idealised.ws(7),
  "lirs:history=2500": (memory) => idealised.lirs(memory, 2500),
  wsclock: clocks.wsclock(2),
  "wsclock:tau=0": clocks.wsclock(0),
  "page-aging": clocks.pageAging(0.2, 64),
  "page-aging:inactive=0.5:max=5": clocks.pageAging(0.5, 5),
  "clock-pro": clocks.clockPro,
  lru: idealised.lru,
  mru: idealised.mru,
  lfu: idealised.lfu,
  lrfu: idealised.lrfu(0.0005),
  "lrfu:lambda=0.13:correlation=2": idealised.lrfu(0.13, 2),
  "lru-k": idealised.lruK(2, 0),
  "lru-k:k=3:correlation=2": idealised.lruK(3, 2),
  "2q": idealised.twoQueue(false),
  "2q:simple=true": idealised.twoQueue(true),
  fbr: idealised.fbr(8, 100),
  "fbr:cmax=2:amax=3": idealised.fbr(2, 3),
  "mq:lifetime=20": idealised.mq(8, 20),
  "mq:queues=3:lifetime=2": idealised.mq(3, 2),
  lirs: idealised.lirs,
  "s3-fifo": idealised.s3Fifo,
};

function victimsOf(pager, { frames, loadBit, actions }) {
  const machine = new Machine({ frames, loadBit, pager });
  return actions.flatMap((action) => act(machine, action)?.victim?.page ?? []).map(Number);
}

test("every pager has a model, or a test of its own below", () => {
  expect(new Set([...Object.keys(MODELS).map((name) => name.split(":")[0]), "opt", "vmin", "nru"])).toEqual(
    new Set(ALL_PAGERS),
  );
});

test.each(Object.entries(MODELS))("%s picks the victims of its plain model", (pager, model) => {
  const frees = !/^(arc|fbr)/.test(pager);
  fc.assert(
    fc.property(trials({ frees }), (trial) => void expect(victimsOf(pager, trial)).toEqual(modelVictims(model, trial))),
  );
});

test("opt picks the victims of its plain model", () => {
  fc.assert(
    fc.property(trials(), (trial) => {
      const { steps } = explain(refsOf(trial.actions), { frames: trial.frames, pager: "opt", to: 1000 });
      expect(steps.flatMap(({ victim }) => victim?.page ?? []).map(Number)).toEqual(modelVictims(idealised.opt, trial));
    }),
  );
});

test.each([1, 3, 9])(
  "vmin with a window of %i faults as its definition says, and holds no more than it must",
  (window) => {
    fc.assert(
      fc.property(trials(), ({ frames, actions }) => {
        const pages = actions.map(({ page }) => page);
        const nextUse = (page, at) => pages.indexOf(page, at + 1) + 1 || Infinity;
        let held = [];
        let [faults, inUse] = [0, 0];
        for (const [at, page] of pages.entries()) {
          if (!held.includes(page)) {
            faults++;
            if (held.length === frames) held = held.toSorted((a, b) => nextUse(a, at) - nextUse(b, at)).slice(0, -1);
            held.push(page);
          }
          inUse += held.length;
          if (nextUse(page, at) - (at + 1) > window) held = held.filter((other) => other !== page);
        }
        const result = simulate(refsOf(actions), { frames, pager: `vmin:window=${window}` });
        expect(result.faults).toBe(faults);
        if (result.meanFrames !== undefined) expect(result.meanFrames).toBeCloseTo(inUse / pages.length);
      }),
    );
  },
);

test("nru takes a page of the lowest class, as a plain model of the bits has them", () => {
  fc.assert(
    fc.property(trials({ frees: true }), (trial) => {
      const chosen = victimsOf("nru", trial);
      let turn = 0;
      const model = ({ referenced, dirty }, pages = []) => {
        const classOf = (page) => 2 * referenced.has(page) + dirty.has(page);
        const follow = () => {
          const number = chosen[turn++];
          const victim = pages.find((page) => Number.parseInt(page, 10) === number);
          expect(classOf(victim)).toBe(Math.min(...pages.map(classOf)));
          return victim;
        };
        return queued(pages, follow, { tick: () => referenced.clear() });
      };
      expect(modelVictims(model, trial)).toEqual(chosen);
    }),
  );
});

test("nru draws evenly within the class", () => {
  const counts = { 1: 0, 3: 0 };
  for (let seed = 0; seed < 400; seed++)
    counts[explain("1 2w 3 4 4 5", { frames: 4, tick: 100, pager: "nru", seed }).steps[5].victim.page]++;
  expect(counts[1] + counts[3]).toBe(400);
  expect(Math.abs(counts[1] - 200)).toBeLessThan(35);
});

test.each([
  ["lrfu:lambda=0", "lfu"],
  ["lrfu:lambda=1", "lru"],
  ["lru-k:k=1", "lru"],
  ["gclock:max=1", "clock"],
])("%s is %s", (special, plain) => {
  fc.assert(
    fc.property(
      trials({ frees: true }),
      (trial) => void expect(victimsOf(special, trial)).toEqual(victimsOf(plain, trial)),
    ),
  );
});

test("with the load bit deferred, car evicts what car-hw does with it set", () => {
  fc.assert(
    fc.property(
      trials(),
      (trial) =>
        void expect(victimsOf("car", { ...trial, loadBit: "deferred" })).toEqual(
          victimsOf("car-hw", { ...trial, loadBit: "set" }),
        ),
    ),
  );
});

test.each([1, 3])("linux with a batch of %i picks the victims of its plain model among both kinds of page", (batch) => {
  const model = clocks.linux(batch, (page) => Number.parseInt(page, 10) < 4);
  fc.assert(
    fc.property(trials(), (trial) => {
      const lines = trial.actions.map(({ page, kind }) => `1 ${kind} ${page * 4096}`);
      const script = ["1 map 0x0 0x4000 rw anon", "1 map 0x4000 0x100000 rw file", ...lines].join("\n");
      const { steps } = explain(script, {
        frames: trial.frames,
        loadBit: trial.loadBit,
        pager: `linux:batch=${batch}`,
        to: 1000,
      });
      const victims = steps.flatMap(({ victim }) => victim?.page.replace("1:", "") ?? []).map(Number);
      expect(victims).toEqual(modelVictims(model, trial));
    }),
  );
});
