import { mkdirSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { usageError } from "../../base/errors.js";
import { counted } from "../../base/text.js";
import type { Grade } from "../../experiments/check/grades.js";
import { errorRow } from "../../experiments/check/grades.js";
import { groupsOf } from "../../experiments/check/options.js";
import type { GradeOptions } from "../../node/checking/grade.js";
import { grade } from "../../node/checking/grade.js";
import { fileError } from "../../node/files.js";
import { reserveOutput, writeWhole } from "../../node/output-file.js";
import { gradeText } from "../../report/check.js";
import { json } from "../../report/data.js";
import { gradeLines, gradesCsv, gradesSummary } from "../../report/grades.js";
import { PLAIN } from "../../report/table.js";
import { optionsFrom } from "../flags.js";
import type { MarkFlags } from "../mark-files.js";
import { MarkFiles } from "../mark-files.js";
import { print, progressLine, style, tell, tellOfInput } from "../terminal.js";

const STATUS = { failed: 1, notGraded: 2, stopped: 130 };

interface GradeFlags extends Omit<GradeOptions, "contest">, MarkFlags {
  on?: string[];
  out?: string;
  json?: boolean;
  csv?: boolean;
}

export async function main(paths: string[], { on, out, frames, ...flags }: GradeFlags): Promise<void> {
  const { against, strict, frees, timeLimit, seed, loadBit, refBits, tick, sees, hardware, group, entry, workers } =
    flags;
  if (against === undefined && on === undefined && !hardware && group === undefined)
    throw usageError("say what to grade by: --against PAGER, --hardware, or --on TRACE for a contest");
  if (on === undefined && frames !== undefined) throw usageError("--frames belongs to a contest; add --on TRACE");
  if (on && /[,\s]/.test(`${loadBit}${refBits}`))
    throw usageError("a contest has one load bit and one kind of reference bit");
  if (out !== undefined) makeFolder(out);

  const marks = new MarkFiles(flags);
  const options = { against, strict, frees, timeLimit, seed, loadBit, refBits, tick, sees, hardware, group };
  const groups = groupsOf(options);
  const contest = on && { traces: on, options: optionsFrom({ ...flags, frames }) };

  // Rows are printed in order, each as soon as those before it are done. JSON and a contest's CSV must wait for all.
  const waiting: (Grade | undefined)[] = [];
  let printed = 0;
  let lineOf: ((row: Grade) => string) | undefined;
  let reportNames: string[] = [];
  const progress = progressLine();
  const stop = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort());

  const grades = await grade(paths, {
    ...{ ...options, entry, workers, contest, signal: stop.signal },
    onFound(names, ignored) {
      for (const path of ignored) tell(`warning: ${path} is ignored: it is no pager's file, folder or archive`);
      reportNames = reportNamesOf(names, paths);
      const csvOf = (row: Grade) => gradesCsv({ results: [row] }, groups).split("\n");
      const table = gradeLines(names, groups);
      if (flags.json || (flags.csv && contest)) return;
      print(flags.csv ? csvOf(errorRow("", { kind: "input", message: "" }))[0] : style().bold(table.header));
      lineOf = flags.csv ? (row) => csvOf(row)[1] : table.row;
    },
    async onRow(row, place) {
      if (out !== undefined)
        await writeWhole(join(out, reportNames[place]), [`${gradeText(row, options, PLAIN)}\n`], false);
      waiting[place] = row;
      for (; lineOf && waiting[printed]; printed++) print(lineOf(waiting[printed] as Grade));
      progress(waiting.filter(Boolean).length / reportNames.length);
    },
  });
  const { results, unfinished } = grades;
  for (const row of waiting.slice(printed)) if (row && lineOf) print(lineOf(row));
  if (flags.json) print(json(grades));
  else if (!flags.csv) print(`\n${gradesSummary(grades, style())}`);
  else if (contest) print(gradesCsv(grades, groups));

  for (const input of grades.inputs ?? []) tellOfInput(input, false);
  if (out !== undefined) tell(`Wrote ${counted(results.length, "report")} to ${out}`);
  if (!unfinished) await marks.save(results, options);
  const ungraded = results.filter(({ score }) => score === null);
  for (const reason of new Set(ungraded.map(({ error }) => error)))
    tell(`pagelab: some submissions were not graded: ${reason}`);
  if (unfinished) tell(`Stopped, with ${counted(unfinished.length, "submission")} still to check`);
  const hasFailed = results.some(({ passed }) => !passed);
  process.exitCode = unfinished
    ? STATUS.stopped
    : ungraded.length > 0
      ? STATUS.notGraded
      : hasFailed
        ? STATUS.failed
        : 0;
}

/** A file name for each submission's report, from its path within the class. */
function reportNamesOf(submissions: readonly string[], paths: readonly string[]): string[] {
  const names = new Set<string>();
  for (const submission of submissions) {
    const folder = paths.find(
      (path) => !relative(path, submission).startsWith("..") && resolve(path) !== resolve(submission),
    );
    let name = relative(folder ?? ".", submission)
      .replace(/^[./\\]+/, "")
      .replace(/[/\\]/g, "-")
      .slice(-200);
    while (names.has(name)) name += "_";
    names.add(name);
  }
  return [...names].map((name) => `${name}.txt`);
}

function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (thrown) {
    throw fileError("write", path, thrown);
  }
  reserveOutput(join(path, "report"));
}
