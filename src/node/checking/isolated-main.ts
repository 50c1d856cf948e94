// The process that isolated.ts starts.

import { Worker } from "node:worker_threads";
import { failureOf, pagerError } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";
import type { TimeLimit } from "../../experiments/check/play.js";
import { prepareOne } from "../../experiments/runs/compare.js";
import { Run } from "../../experiments/runs/run.js";
import type { Result } from "../../experiments/runs/run-result.js";
import type { SimulateOptions } from "../../settings/settings.js";
import { readWorkload } from "../input.js";
import { pagerFileIn, resolvePager } from "../pager-list.js";
import { languageOf } from "../pager-sources.js";
import { withinTime } from "../time-limit.js";
import { checkHere } from "./check-here.js";
import type { IsolatedTask } from "./isolated.js";

/** A contest's limit: a base, and some for each reference. */
const CONTEST_MILLISECONDS = { base: 10_000, perReference: 0.02 };

const { ppid } = process;

// This process does nothing but take turns with the pager's, so the C shim may keep the two on one CPU.
process.env.PAGELAB_SHARES_CPU = "1";

/** The work never yields, so this is where we notice that nobody waits for it any more. */
const whileWanted: TimeLimit = (milliseconds, action) => {
  if (process.ppid !== ppid) process.exit();
  return withinTime(milliseconds, action);
};

/** The limit on the heap does not count typed arrays, so a thread watches the whole process. */
function limitMemory(bytes: number): void {
  const watch = `setInterval(() => process.memoryUsage.rss() > ${bytes} && process.kill(process.pid, "SIGKILL"), 50)`;
  new Worker(watch, { eval: true }).unref();
}

async function perform(task: IsolatedTask): Promise<unknown> {
  // A contest holds its traces too.
  if (languageOf(pagerFileIn(task.pager)?.path ?? "") === "script")
    limitMemory(LIMITS.pagerBytes.most * (task.kind === "check" ? 1.25 : 4));
  if (task.kind === "check") return checkHere(task.pager, task.options, whileWanted, task.alone);
  const pager = await resolvePager(task.pager, { alone: task.alone });
  const results: Result[] = [];
  for (const path of task.traces) {
    const workload = await readWorkload(path, task.options);
    const { source, settings } = prepareOne(workload, { ...task.options, pager } as SimulateOptions);
    const limit = CONTEST_MILLISECONDS.base + CONTEST_MILLISECONDS.perReference * source.references;
    const run = () => void results.push(new Run(settings, source).complete());
    if (settings.pager.origin.kind === "process") run();
    else if (!whileWanted(limit, run))
      throw pagerError(`pager ${task.pager} took more than ${Math.round(limit / 1000)} s on ${path}`);
  }
  return results;
}

// Whoever reads the pager's prints may stop, as head does.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

process.once("message", async (task: IsolatedTask) => {
  const answer = await perform(task).then(
    (result) => ({ result }),
    (thrown) => ({ failure: failureOf(thrown) }),
  );
  process.send?.(answer, () => process.exit());
});
