// The one runner. It reads an input, and holds it until it proves long; then it streams the rest if every task can
// take it so, beside the reader on other threads. Whatever is held goes to held.ts.

import { availableParallelism } from "node:os";
import type { OutcomeOf, Task } from "../../experiments/plans/plan.js";
import { canStream } from "../../experiments/plans/plan.js";
import { inputOf, isScenario } from "../../experiments/workloads/workload.js";
import type { Batch } from "../../kernel/batch.js";
import type { Scenario } from "../../synthetic/scenario.js";
import type { DecodeOptions, InputInfo } from "../../traces/format.js";
import { plainNames } from "../../traces/page-names.js";
import type { Trace } from "../../traces/trace.js";
import { TraceBuilder } from "../../traces/trace.js";
import type { Input, OnRead } from "../input.js";
import { sizeOf, streamInput } from "../input.js";
import { runHeld } from "./held.js";
import { GaveUp, Streamed } from "./streamed.js";
import { Thread } from "./thread.js";

/** An input of more records than this is long. */
const LONG = 2 ** 17;
/** Threads repay their start from this many records on. */
const THREADS_FROM = 2 ** 21;
/** For a file of this many bytes, a thread is started before the first of them is read. */
const LARGE_FILE = 2 ** 25;

export interface Finished<Some extends Task> {
  input: InputInfo;
  outcomes: OutcomeOf<Some>[];
  /** Present unless it was streamed. */
  workload?: Trace | Scenario;
  guessedPages: boolean;
}

/** @param tasksOf Gets the workload, unless that is a long trace which is still being read. */
export async function runPlan<Some extends Task>(
  input: Input,
  options: DecodeOptions,
  tasksOf: (workload?: Trace | Scenario) => Some[],
  onProgress?: OnRead,
): Promise<Finished<Some>> {
  const hasProcessors = availableParallelism() > 1;
  const spares = hasProcessors && sizeOf(input) >= LARGE_FILE ? [new Thread()] : [];
  const builder = new TraceBuilder();
  let streamable: Some[] | undefined;
  let streamed: Streamed<Some> | undefined;
  let records = 0;
  let share: number | undefined;

  function take(batch: Batch): void {
    if (streamed) {
      streamed.play(batch);
      return;
    }
    builder.add(batch);
    if (records <= LONG && records + batch.length > LONG) {
      const tasks = tasksOf();
      if (tasks.every(canStream)) streamable = tasks;
    }
    records += batch.length;
    // Where the length of the file is not known, it has to show itself.
    if (!streamable || (!share && records < THREADS_FROM)) return;
    streamed = new Streamed(streamable, hasProcessors && records / (share || 1) >= THREADS_FROM, spares);
    for (const held of builder.batches.splice(0)) streamed.play(held);
  }

  try {
    const read = await streamInput(input, options, take, (now) => {
      share = now;
      onProgress?.(now);
    }).catch(async (thrown) => {
      if (thrown instanceof GaveUp) await streamed?.finish(plainNames());
      throw thrown;
    });
    if (streamed && !("processes" in read))
      return { input: read.input, outcomes: await streamed.finish(read.names), guessedPages: read.guessedPages };

    const workload = "processes" in read ? read : builder.finish(read);
    const outcomes = await runHeld({ workloads: [workload], tasks: tasksOf(workload) }, { onProgress });
    return {
      input: inputOf(workload, input.name),
      outcomes,
      workload,
      guessedPages: !isScenario(workload) && workload.guessedPages,
    };
  } finally {
    streamed?.stop();
    for (const spare of spares) spare.stop();
  }
}
