import { ratio } from "../../kernel/counters.js";
import type { Scenario } from "../../synthetic/scenario.js";
import type { Trace } from "../../traces/trace.js";
import { type RunSettings, resolveRun, type SimulateOptions } from "../options.js";
import { effectiveAccessNs, type Result } from "../result.js";
import { Run } from "../run.js";
import { type Source, sourceOf } from "../source.js";
import { lruCurve } from "./stack-distance.js";

export const MEASURES = [
  "references",
  "faults",
  "faultRate",
  "hitRatio",
  "evictions",
  "writebacks",
  "effectiveAccessNs",
  "cpuUtilization",
] as const;

/** What a sweep keeps of each run. */
export type Measures = Pick<Result, (typeof MEASURES)[number]>;

/** A piece of a sweep that can run anywhere: one run, or all of LRU's frame counts at once. */
export interface Job {
  options: SimulateOptions;
  frames: number[];
  byStackDistance: boolean;
}

/** Returns a function that runs jobs on a workload, with one result for each frame count. */
export function jobRunner(workload: Trace | Scenario): (job: Job) => Measures[] {
  // Jobs come in order of seed, so the last source, with what has been learnt about it, is usually the next one too.
  let last: { key: string; source: Source } | undefined;
  return ({ options, frames, byStackDistance }) => {
    const key = `${options.seed}/${options.copies}`;
    if (last?.key !== key) last = { key, source: sourceOf(workload, options) };
    const settings = resolveRun({ ...options, frames: frames[0] });
    if (byStackDistance) return byOnePass(last.source, settings, frames);
    const result = new Run(settings, last.source).complete();
    return [Object.fromEntries(MEASURES.map((measure) => [measure, result[measure]])) as Measures];
  };
}

function byOnePass(source: Source, settings: RunSettings, frames: readonly number[]): Measures[] {
  return lruCurve(source, settings.layout, frames, settings.warmup).map(({ hits, ...counts }) => ({
    ...counts,
    faultRate: ratio(counts.faults, counts.references),
    hitRatio: ratio(hits, counts.references),
    effectiveAccessNs: effectiveAccessNs(counts, settings),
  }));
}
