import { availableParallelism } from "node:os";
import { sum, upTo } from "../../base/arrays.js";
import { wholeNumber } from "../../base/validate.js";
import type { OutcomeOf, Plan, Task } from "../../experiments/plans/plan.js";
import { performer, tableBudgetOf } from "../../experiments/plans/plan.js";
import { WORTH_REHEARSING } from "../../experiments/runs/rehearsal.js";
import type { SimulateOptions } from "../../experiments/runs/run-options.js";
import { sourceOf } from "../../experiments/workloads/playback.js";
import { askedAs } from "../pager-list.js";
import { Thread } from "./thread.js";
import { tuneForLongRun } from "./tuning.js";

export interface ThreadOptions {
  /** Worker threads: by default one for each processor, or none for work too small to repay starting them. */
  workers?: number;
  /** Called with the share of the work that is done. */
  onProgress?: (share: number) => void;
}

const MOST_WORKERS = 256;
/** Below this many references in all, the work is over before threads could start. */
const SMALL_PLAN = 4_000_000;
/** V8 compiles the engine's loop best for one pager. For another, a new thread repays its start after this many references. */
const FRESH_THREAD = 1_000_000;

/** The task as another thread can take it, with its pager by name; undefined if the pager is an object of the caller's. */
function portable<Some extends Task>(task: Some): Some | undefined {
  const { pager } = task.options as SimulateOptions;
  const name = typeof pager === "object" ? askedAs.get(pager) : pager;
  return pager !== undefined && name === undefined ? undefined : { ...task, options: { ...task.options, pager: name } };
}

/** Does a plan whose workloads are in memory. The outcomes, and the first error, do not depend on the threads. */
export async function runHeld<Some extends Task>(
  { workloads, tasks }: Plan<Some>,
  { workers, onProgress }: ThreadOptions = {},
): Promise<OutcomeOf<Some>[]> {
  const lengths = tasks.map(({ workload = 0, options }) => sourceOf(workloads[workload], options).references);
  const total = sum(lengths);
  const isSmall = workers === undefined && (total < SMALL_PLAN || tasks.length === 1);
  const threads = isSmall
    ? 0
    : Math.min(tasks.length, wholeNumber("--workers", workers ?? availableParallelism(), 1, MOST_WORKERS));
  if (threads === 0 && total >= WORTH_REHEARSING) tuneForLongRun();
  const tableBudget = tableBudgetOf(Math.min(tasks.length, Math.max(1, threads) + 1));
  let done = 0;
  const advance = (references: number) => {
    done += references;
    onProgress?.(Math.min(1, done / total));
  };
  let played = 0;
  // With a disk a batch is one reference, far too often to report.
  const performHere = performer(workloads, tableBudget, (references) => {
    played += references;
    if (played >= 65_536) onProgress?.(Math.min(1, (done + played) / total));
  });

  const outcomes: OutcomeOf<Some>[] = [];
  const failures: { index: number; thrown: unknown }[] = [];
  const queue = tasks.entries();
  async function work(): Promise<void> {
    let thread: Thread | undefined;
    let lastPager: unknown;
    for (const [index, task] of queue) {
      if (failures.length > 0) break;
      const remote = threads > 0 && portable(task);
      try {
        const { pager } = task.options as SimulateOptions;
        if (remote && (!thread || (pager !== lastPager && lengths[index] >= FRESH_THREAD))) {
          thread?.stop();
          thread = new Thread().assign({ workloads, tableBudget });
        }
        lastPager = pager;
        outcomes[index] = remote && thread ? await thread.ask<OutcomeOf<Some>>(remote) : performHere(task);
      } catch (thrown) {
        failures.push({ index, thrown });
      }
      played = 0;
      advance(lengths[index]);
    }
    thread?.stop();
  }
  await Promise.all(upTo(Math.max(1, threads)).map(work));
  if (failures.length > 0) throw failures.sort((a, b) => a.index - b.index)[0].thrown;
  return outcomes;
}
