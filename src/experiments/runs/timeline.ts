import { ratio } from "../../kernel/counters.js";
import type { Source } from "../workloads/playback.js";
import { Run } from "./run.js";
import type { RunSettings } from "./run-options.js";
import type { Result } from "./run-result.js";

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
