import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { upTo } from "../../base/arrays.js";
import { failureOf, pagerError, usageError } from "../../base/errors.js";
import { listed } from "../../base/text.js";
import { oneOf, wholeNumber } from "../../base/validate.js";
import type { Entrant, Grade, Grades } from "../../experiments/check/grades.js";
import { errorRow, ranked } from "../../experiments/check/grades.js";
import { groupsOf } from "../../experiments/check/options.js";
import { SEES } from "../../pagers/contract.js";
import type { CompareOptions } from "../../settings/combinations.js";
import type { InputInfo, ReadOptions } from "../../traces/input-info.js";
import { compareFile } from "../compare-file.js";
import { pagerFileIn } from "../pager-list.js";
import { privateFolder } from "../private-folder.js";
import type { CheckOptions } from "./check-here.js";
import type { IsolatedTask } from "./isolated.js";
import { isolated } from "./isolated.js";
import type { Submission } from "./submissions.js";
import { asHandedIn, Finder } from "./submissions.js";

export interface GradeOptions extends CheckOptions {
  against?: string;
  workers?: number;
  /** A contest: the traces, and the machine that they run on. */
  contest?: { traces: string[]; options: CompareOptions & ReadOptions };
  /** Stops the grading. The rows that are finished are kept. */
  signal?: AbortSignal;
  /** Called with the name of every row and of all that is ignored, before any is checked. */
  onFound?(names: string[], ignored: string[]): void;
  /** Called with each row as it is finished, with its place. */
  onRow?(row: Grade, place: number): void | Promise<void>;
}

const YARDSTICKS = "clock,car,opt";

/** The path as it must be given in another working folder. */
const whole = (path: string) => (existsSync(pagerFileIn(path)?.path ?? path) ? resolve(path) : path);

/** Checks each submission in a process and a folder of its own, and with a contest ranks those that pass. */
export async function grade(paths: readonly string[], asked: GradeOptions): Promise<Grades> {
  const { workers, contest, signal, onFound, onRow, entry, ...options } = asked;
  const lanes = wholeNumber("--workers", workers ?? availableParallelism(), 1, 256);
  const finder = new Finder(entry);
  const found: Submission[] = [];
  for (const path of paths) found.push(...(await finder.classIn(path)));
  const submissions = [...new Map(found.map((each) => [each.name, each])).values()];
  if (submissions.length === 0) throw usageError(`there is no pager file in ${listed(paths, "or")}`);

  const root = privateFolder();
  async function apart<Task extends IsolatedTask>(task: Task) {
    const folder = mkdtempSync(join(root, "work-"));
    try {
      return await isolated(task, { folder, signal });
    } finally {
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    }
  }
  const checking = { ...options, against: options.against && whole(options.against) };
  const asGiven = <Result>(action: () => Promise<Result>) =>
    checking.against === options.against
      ? action()
      : asHandedIn({ name: options.against ?? "", path: checking.against ?? "" }, action);
  // A mistake of the grader's own must end the command, and not fail the class.
  groupsOf(options);
  oneOf("--sees", options.sees ?? "future", SEES);
  await asGiven(() => apart({ kind: "check", pager: "fifo", options: { ...checking, refs: "1", frames: 1 } }));
  const { inputs, entrants } = await yardsticksOf(contest);

  async function rowOf({ name, path, alone, problem }: Submission): Promise<Grade> {
    if (problem !== undefined) throw pagerError(problem);
    const pager = resolve(path);
    const report = await apart({ kind: "check", pager, alone, options: checking });
    if (contest && report.passed) {
      const runs = await apart({ kind: "contest", pager, alone, ...contest, traces: contest.traces.map(whole) });
      entrants.push({
        pager: name,
        sees: runs[0].sees,
        builtIn: false,
        faults: 0,
        faultsOnEach: runs.map(({ faults }) => faults),
        rank: 0,
      });
    }
    return { submission: name, ...report };
  }

  onFound?.(
    submissions.map(({ name }) => name),
    finder.ignored,
  );
  const rows: Grade[] = [];
  const queue = submissions.entries();
  const work = async () => {
    for (const [place, submission] of queue) {
      try {
        rows[place] = await asGiven(() => asHandedIn(submission, () => rowOf(submission)));
      } catch (thrown) {
        // Ctrl-C reaches the submission's process too, perhaps before it reaches ours.
        await setTimeout(20);
        if (signal?.aborted) return;
        rows[place] = errorRow(submission.name, failureOf(thrown));
      }
      await onRow?.(rows[place], place);
    }
  };
  await Promise.all(upTo(lanes).map(work));
  const unfinished = submissions.filter((_, place) => !rows[place]).map(({ name }) => name);
  return {
    results: rows.filter(Boolean),
    ignored: finder.ignored,
    ...(unfinished.length > 0 && { unfinished }),
    ...(contest && { inputs, ranking: ranked(entrants) }),
  };
}

/** The built-in pagers that a contest's submissions are ranked beside. */
async function yardsticksOf(contest: GradeOptions["contest"]): Promise<{ inputs: InputInfo[]; entrants: Entrant[] }> {
  const entrants: Entrant[] = [];
  const inputs: InputInfo[] = [];
  for (const path of contest?.traces ?? []) {
    const { input, results } = await compareFile(path, { ...contest?.options, pager: YARDSTICKS });
    inputs.push(input);
    for (const [index, { pager, sees, faults }] of results.entries()) {
      entrants[index] ??= { pager, sees, builtIn: true, faults: 0, faultsOnEach: [], rank: 0 };
      entrants[index].faultsOnEach.push(faults);
    }
  }
  return { inputs, entrants };
}
