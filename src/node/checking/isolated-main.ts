// The process that isolated.ts starts.

import { failureOf, pagerError } from "../../base/errors.js";
import type { TimeLimit } from "../../experiments/check/trial.js";
import { prepareOne } from "../../experiments/runs/compare.js";
import { Run } from "../../experiments/runs/run.js";
import type { Result } from "../../experiments/runs/run-result.js";
import type { SimulateOptions } from "../../settings/settings.js";
import { readWorkload } from "../input.js";
import { resolvePager } from "../pager-list.js";
import { withinTime } from "../time-limit.js";
import { checkHere } from "./check-here.js";
import type { IsolatedTask } from "./isolated.js";

/** A contest's limit: a base, and some for each reference. */
const CONTEST_MILLISECONDS = { base: 10_000, perReference: 0.02 };

const { ppid } = process;

/** The work never yields, so this is where we notice that nobody waits for it any more. */
const whileWanted: TimeLimit = (milliseconds, action) => {
  if (process.ppid !== ppid) process.exit();
  return withinTime(milliseconds, action);
};

async function perform(task: IsolatedTask): Promise<unknown> {
  if (task.kind === "check") return checkHere(task.pager, task.options, whileWanted);
  const pager = await resolvePager(task.pager);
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

process.once("message", async (task: IsolatedTask) => {
  const answer = await perform(task).then(
    (result) => ({ result }),
    (thrown) => ({ failure: failureOf(thrown) }),
  );
  process.send?.(answer, () => process.exit());
});
