import { readdirSync, readFileSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { upTo } from "../../base/arrays.js";
import { PagelabError, pagerError, usageError } from "../../base/errors.js";
import { listed } from "../../base/text.js";
import { wholeNumber } from "../../base/validate.js";
import type { Entrant, Grade, Grades } from "../../experiments/check/grades.js";
import { ranked } from "../../experiments/check/grades.js";
import type { CompareOptions } from "../../settings/combinations.js";
import type { InputInfo, ReadOptions } from "../../traces/input-info.js";
import { decodeFile } from "../../traces/reading/encoding.js";
import { compareFile } from "../compare-file.js";
import { fileError } from "../files.js";
import { isPagerFile } from "../pager-list.js";
import type { CheckOptions } from "./check-here.js";
import { isolated } from "./isolated.js";

export interface GradeOptions extends CheckOptions {
  against?: string;
  workers?: number;
  /** A contest: the traces, and the machine that they run on. */
  contest?: { traces: string[]; options: CompareOptions & ReadOptions };
  onProgress?: (share: number) => void;
}

const YARDSTICKS = "clock,car,opt";

/** The pager files in a folder. In a student's own folder, a file that never speaks of evicting is a helper. */
function submissionsIn(path: string, depth = 0): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw fileError("read", path, { code: "ENOENT" });
  if (!stats.isDirectory()) return [path];
  const entries = readdirSync(path, { withFileTypes: true }).filter(({ name }) => !/^(\.|__|node_modules$)/.test(name));
  const found = entries
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const child = join(path, entry.name);
      if (entry.isDirectory()) return submissionsIn(child, depth + 1);
      return isPagerFile(child) && (depth === 0 || /evict/.test(decodeFile(readFileSync(child)))) ? child : [];
    });
  // A student who handed in no pager still gets a row.
  return found.length === 0 && depth === 1 ? [path] : found;
}

/** Checks each submission in a process of its own, and with a contest ranks those that pass. */
export async function grade(
  paths: readonly string[],
  { workers, contest, onProgress, ...options }: GradeOptions,
): Promise<Grades> {
  const submissions = [...new Set(paths.flatMap((path) => submissionsIn(path)))];
  if (submissions.length === 0) throw usageError(`there is no pager file in ${listed(paths, "or")}`);
  // A mistake of the grader's own must end the command, and not fail the class.
  await isolated({ kind: "check", pager: "fifo", options: { ...options, refs: "1", frames: 1 } }, true);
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

  async function gradeOne(submission: string): Promise<Grade> {
    try {
      if (!isPagerFile(submission))
        throw pagerError(`${submission} holds no pager in TypeScript, JavaScript, C, C++, Python or Java`);
      const report = await isolated({ kind: "check", pager: submission, options }, true);
      if (contest && report.passed) {
        const runs = await isolated({ kind: "contest", pager: submission, ...contest }, true);
        entrants.push({
          pager: submission,
          sees: runs[0].sees,
          builtIn: false,
          faults: 0,
          faultsOnEach: runs.map(({ faults }) => faults),
          rank: 0,
        });
      }
      return { submission, ...report };
    } catch (thrown) {
      if (!(thrown instanceof PagelabError)) throw thrown;
      return {
        submission,
        pager: submission,
        passed: false,
        workloads: 0,
        groups: {},
        notes: [],
        error: thrown.message,
      };
    }
  }

  const results: Grade[] = [];
  const queue = submissions.entries();
  let done = 0;
  const work = async () => {
    for (const [index, submission] of queue) {
      results[index] = await gradeOne(submission);
      onProgress?.(++done / submissions.length);
    }
  };
  await Promise.all(upTo(wholeNumber("--workers", workers ?? availableParallelism(), 1, 256)).map(work));
  return { results, ...(contest && { inputs, ranking: ranked(entrants) }) };
}
