// A plan is the work of one command as plain data, so that any thread can do any part of it. This file does a task;
// node/runner decides whether to stream or to hold the input, and on which threads.

import { LIMITS } from "../../base/limits.js";
import type { Batch } from "../../kernel/batch.js";
import type { Scenario } from "../../synthetic/scenario.js";
import type { Trace } from "../../traces/trace.js";
import type { ProfileOptions } from "../profile/profiler.js";
import { Profiler } from "../profile/profiler.js";
import { rehearse, WORTH_REHEARSING } from "../runs/rehearsal.js";
import { needsSurvey, Run } from "../runs/run.js";
import type { SimulateOptions } from "../runs/run-options.js";
import { resolveRun } from "../runs/run-options.js";
import type { Result } from "../runs/run-result.js";
import type { Timeline } from "../runs/timeline.js";
import { timelineOf } from "../runs/timeline.js";
import { lruCurve } from "../sweep/lru-curve.js";
import type { Counts } from "../sweep/measures.js";
import type { Source } from "../workloads/playback.js";
import { refuseCopies, sourceOf } from "../workloads/playback.js";

export type Task = {
  /** Its place among the plan's workloads; the first by default. */
  workload?: number;
} & (
  | { kind: "count"; options: SimulateOptions }
  | { kind: "timeline"; options: SimulateOptions }
  | { kind: "lru-curve"; options: SimulateOptions; frames: number[] }
  | { kind: "profile"; options: ProfileOptions }
);

interface Outcomes {
  count: Result;
  timeline: Timeline;
  "lru-curve": Counts[];
  profile: ReturnType<Profiler["finish"]>;
}

export type OutcomeOf<Some extends Task> = Outcomes[Some["kind"]];

export interface Plan<Some extends Task = Task> {
  workloads: (Trace | Scenario)[];
  tasks: Some[];
}

/** A task that takes its input a batch at a time. */
export interface Player {
  play(batch: Batch): void;
  finish(names: Pick<Source, "names" | "processNames">): OutcomeOf<Task>;
}

/** Whether a task can start before all of its input has been seen. */
export const canStream = (task: Task): boolean =>
  task.kind === "profile" || (task.kind === "count" && !needsSurvey(resolveRun(task.options)));

/** The real memory that each of so many machines may take for its page tables. */
export const tableBudgetOf = (machines: number): number => LIMITS.tableBytes.most / machines;

/** For a task that can stream. */
export function playerOf(task: Task, tableBudget: number): Player {
  refuseCopies(task.options);
  if (task.kind === "profile") return new Profiler(task.options, undefined, tableBudget);
  const settings = resolveRun(task.options);
  rehearse(settings);
  const run = new Run(settings, undefined, { tableBudget });
  return { play: (batch) => run.engine.play(batch), finish: ({ processNames }) => run.result(processNames) };
}

/** Returns a function that does tasks on held workloads, and hears of each batch if it wants to. */
export function performer(workloads: Plan["workloads"], tableBudget: number, onBatch?: (references: number) => void) {
  // Tasks come in order of seed, so the last source, with what has been learnt about it, is usually the next one too.
  const last: { key: string; source: Source }[] = [];
  return <Some extends Task>(task: Some): OutcomeOf<Some> => {
    const { workload = 0, options } = task;
    const key = `${options.seed}/${options.copies}`;
    if (last[workload]?.key !== key) last[workload] = { key, source: sourceOf(workloads[workload], options) };
    return perform(task, last[workload].source, tableBudget, onBatch) as OutcomeOf<Some>;
  };
}

function perform(
  task: Task,
  source: Source,
  tableBudget: number,
  onBatch?: (references: number) => void,
): OutcomeOf<Task> {
  if (task.kind === "profile") {
    const profiler = new Profiler(task.options, source.references, tableBudget);
    for (const batch of source.batches()) {
      profiler.play(batch);
      onBatch?.(batch.length);
    }
    return profiler.finish(source);
  }
  const settings = resolveRun(task.options);
  if (task.kind === "lru-curve") return lruCurve(source, settings.layout, task.frames, settings.warmup);
  if (source.references >= WORTH_REHEARSING) rehearse(settings);
  return task.kind === "timeline"
    ? timelineOf(source, settings)
    : new Run(settings, source, { tableBudget }).complete(onBatch);
}

/** Does a whole plan on this thread. One machine's tables may still be in memory while the next one's grow. */
export function runHere<Some extends Task>({ workloads, tasks }: Plan<Some>): OutcomeOf<Some>[] {
  return tasks.map(performer(workloads, tableBudgetOf(Math.min(2, tasks.length))));
}
