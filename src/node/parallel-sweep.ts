import { availableParallelism } from "node:os";
import { pathToFileURL } from "node:url";
import { listOf, wholeNumber } from "../base/validate.js";
import { parsed, sourceOf, type Workload, withDefaults } from "../experiments/source.js";
import { type Job, jobRunner, type Measures } from "../experiments/sweep/job.js";
import { type Sweep, type SweepOptions, SweepPlan } from "../experiments/sweep/sweep.js";
import { DEFAULT_PAGER } from "../kernel/settings.js";
import { unpack } from "./crossing.js";
import { packaged } from "./package.js";
import { pagerList, withPagersLoaded } from "./pager-list.js";

export interface ParallelSweepOptions extends SweepOptions {
  /** Worker threads: by default one for each processor, or none for a sweep too small to repay starting them. */
  workers?: number;
  /** Called with the share of the work that is done. */
  onProgress?: (share: number) => void;
}

const MOST_WORKERS = 256;
/** Below this many references in all, the sweep is over before workers could start. */
const SMALL_SWEEP = 5_000_000;

/**
 * Like `sweep`, with the same results, on worker threads that share the one decoded trace. Pagers may be paths of
 * pager files. A pager given as an object cannot be sent to a worker, so it runs on this thread.
 */
export async function sweepInParallel(
  workload: Workload,
  { workers, onProgress, ...asked }: ParallelSweepOptions = {},
): Promise<Sweep> {
  const threads = wholeNumber("--workers", workers ?? availableParallelism(), 1, MOST_WORKERS);
  const { pageSize, levels } = asked;
  const held = parsed(workload, { pageSize, levels });
  const options = await withPagersLoaded(asked);
  const plan = new SweepPlan(held, options);
  const runHere = jobRunner(held);

  // A worker loads a pager file again, from the name that it was asked for by.
  const askedAs = pagerList(asked.pager ?? DEFAULT_PAGER);
  const nameOf = ({ options: { pager } }: Job) =>
    askedAs[listOf<unknown>("--pager", options.pager).indexOf(pager)] ?? pager;

  const references = sourceOf(held, withDefaults(held, { pageSize, levels })).references;
  const isSmall = workers === undefined && references * plan.jobs.length < SMALL_SWEEP;
  const pool = isSmall ? undefined : await startPool(held, Math.min(threads, plan.jobs.length));
  let done = 0;
  try {
    const outcomes = plan.jobs.map(async (job): Promise<Measures[]> => {
      const pager = nameOf(job);
      const outcome =
        pool && typeof pager === "string"
          ? unpack<Measures[]>(await pool.run({ ...job, options: { ...job.options, pager } }))
          : runHere(job);
      onProgress?.(++done / plan.jobs.length);
      return outcome;
    });
    // Waiting in order makes the first error the same one, however many workers there are.
    for (const outcome of outcomes) outcome.catch(() => {});
    const finished: Measures[][] = [];
    for (const outcome of outcomes) finished.push(await outcome);
    return plan.assemble(finished);
  } finally {
    pool?.cancelPendingTasks();
    await pool?.destroy();
  }
}

async function startPool(workerData: unknown, threads: number) {
  const { Tinypool } = await import("tinypool");
  const filename = pathToFileURL(packaged("dist/sweep-worker.cjs")).href;
  return new Tinypool({ filename, workerData, minThreads: threads, maxThreads: threads, execArgv: [] });
}
