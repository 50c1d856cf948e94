// The thread that thread.ts starts.

import { parentPort, workerData } from "node:worker_threads";
import type { Plan, Player, Task } from "../../experiments/plans/plan.js";
import { performer, playerOf } from "../../experiments/plans/plan.js";
import type { PagerOption } from "../../pagers/choice.js";
import { resolvePager } from "../pager-list.js";
import { pack } from "./crossing.js";
import type { Ring } from "./ring.js";
import { giveUpRing, readRing } from "./ring.js";
import type { Assignment, Question } from "./thread.js";
import { allowTuning, tuneForLongRun } from "./tuning.js";

function performing(workloads: Plan["workloads"], tableBudget: number) {
  const perform = performer(workloads, tableBudget);
  // A pager's file is loaded again here, from the name that it was asked for by.
  const pagers = new Map<PagerOption, PagerOption>();
  return async (task: Task) => {
    if (task.kind === "profile" || task.options.pager === undefined) return perform(task);
    const pager = pagers.get(task.options.pager) ?? (await resolvePager(task.options.pager));
    pagers.set(task.options.pager, pager);
    return perform({ ...task, options: { ...task.options, pager } });
  };
}

function playing({ ring, player, tasks, tableBudget }: Extract<Assignment, { ring: Ring }>) {
  try {
    const players = tasks.map((task) => playerOf(task, tableBudget));
    readRing(ring, player, (batch) => {
      for (const each of players) each.play(batch);
    });
    return async (names: Parameters<Player["finish"]>[0]) => players.map((each) => each.finish(names));
  } catch (thrown) {
    giveUpRing(ring, player);
    return () => Promise.reject(thrown);
  }
}

if (workerData.tunes) allowTuning();
tuneForLongRun();
parentPort?.once("message", (assignment: Assignment) => {
  const answer = "ring" in assignment ? playing(assignment) : performing(assignment.workloads, assignment.tableBudget);
  parentPort?.on("message", async (question: Question) =>
    parentPort?.postMessage(await pack<unknown>(() => answer(question as never))),
  );
});
