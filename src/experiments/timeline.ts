import { NONE, withRoom } from "../base/arrays.js";
import type { AddressLayout } from "../hardware/address-layout.js";
import { ratio } from "../kernel/counters.js";
import type { RunSettings } from "./options.js";
import type { Result } from "./result.js";
import { Run } from "./run.js";
import type { Source } from "./source.js";
import { forEachPage } from "./survey.js";

const SAMPLES = 200;
const LEAST_INTERVAL = 5;

export interface Sample {
  reference: number;
  /** Since the sample before. */
  faultRate: number;
  /** The sizes of the pager's lists and histories, and its targets. */
  state: Record<string, number>;
}

export interface Timeline {
  result: Result;
  samples: Sample[];
}

const intervalOf = ({ references }: Source) =>
  Math.max(Math.min(LEAST_INTERVAL, references), Math.ceil(references / SAMPLES));

/** One run, sampled at even intervals from its start, warm-up included. */
export function timelineOf(source: Source, settings: RunSettings): Timeline {
  let faults = 0;
  const run = new Run(settings, source, { observer: { loaded: () => faults++ } });
  const { engine } = run;
  faults = 0;
  const samples: Sample[] = [];
  const last = () => samples.at(-1)?.reference ?? 0;

  for (const { high, low, write } of run.pausing(() => Math.min(source.references, last() + intervalOf(source)))) {
    engine.reference(high, low, write);
    const state: Sample["state"] = {};
    for (const view of engine.partitions.flatMap(({ pager }) => pager.inspect?.() ?? [])) {
      const sizes = [
        ...view.lists.map(({ name, frames }) => [name, frames.length] as const),
        ...(view.histories ?? []).map(({ name, pages }) => [name, pages.length] as const),
      ];
      for (const [name, value] of [...sizes, ...Object.entries(view.values ?? {})])
        state[name] = (state[name] ?? 0) + value;
    }
    samples.push({ reference: engine.now, faultRate: ratio(faults, engine.now - last()), state });
    faults = 0;
  }
  return { result: run.result(), samples };
}

export interface WorkingSet {
  /** The references that each point looks back over. */
  window: number;
  points: { reference: number; pages: number }[];
}

/** Denning's working set: the distinct pages among the last `window` references, at the timeline's sample points. */
export function workingSetOf(source: Source, layout: AddressLayout): WorkingSet {
  const window = intervalOf(source);
  const points: WorkingSet["points"] = [];
  /** The window, counted from 1, in which each page was last used. */
  let lastWindow = new Int32Array(1024);
  let pages = 0;
  let now = 0;
  forEachPage(source, layout, (page) => {
    lastWindow = withRoom(lastWindow, page + 1);
    if (page !== NONE && lastWindow[page] <= points.length) {
      lastWindow[page] = points.length + 1;
      pages++;
    }
    if (++now % window !== 0) return;
    points.push({ reference: now, pages });
    pages = 0;
  });
  return { window, points };
}
