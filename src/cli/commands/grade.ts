import { mkdirSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { usageError } from "../../base/errors.js";
import { counted, printable } from "../../base/text.js";
import type { GradeOptions } from "../../node/checking/grade.js";
import { grade } from "../../node/checking/grade.js";
import { fileError } from "../../node/files.js";
import { reserveOutput, writeWhole } from "../../node/output-file.js";
import { checkText } from "../../report/check.js";
import { json } from "../../report/data.js";
import { gradesCsv, gradesText } from "../../report/grades.js";
import { PLAIN } from "../../report/table.js";
import { optionsFrom } from "../flags.js";
import { print, progressLine, style, tell, tellOfInput } from "../terminal.js";

interface GradeFlags extends Omit<GradeOptions, "contest"> {
  on?: string[];
  out?: string;
  json?: boolean;
  csv?: boolean;
}

export async function main(paths: string[], { on, out, frames, ...flags }: GradeFlags): Promise<void> {
  const { against, strict, frees, timeLimit, seed, loadBit, refBits, workers } = flags;
  if (against === undefined && on === undefined)
    throw usageError("say what to grade by: --against PAGER, or --on TRACE for a contest");
  if (on === undefined && frames !== undefined) throw usageError("--frames belongs to a contest; add --on TRACE");
  if (on && /[,\s]/.test(`${loadBit}${refBits}`))
    throw usageError("a contest has one load bit and one kind of reference bit");
  if (out !== undefined) makeFolder(out);

  const options = { against, strict, frees, timeLimit, seed, loadBit, refBits };
  const contest = on && { traces: on, options: optionsFrom({ ...flags, frames }) };
  const grades = await grade(paths, { ...options, workers, contest, onProgress: progressLine() });

  const names = new Set<string>();
  for (const each of out === undefined ? [] : grades.results) {
    const folder = paths.find(
      (path) => !relative(path, each.submission).startsWith("..") && resolve(path) !== resolve(each.submission),
    );
    let name = relative(folder ?? ".", each.submission)
      .replace(/^[./\\]+/, "")
      .replace(/[/\\]/g, "-");
    while (names.has(name)) name += "_";
    names.add(name);
    const text = each.error === undefined ? checkText(each, options, PLAIN) : `FAIL ${printable(each.error)}`;
    await writeWhole(join(out ?? "", `${name}.txt`), [`${text}\n`]);
  }
  process.exitCode = grades.results.every(({ passed }) => passed) ? 0 : 1;
  print(flags.json ? json(grades) : flags.csv ? gradesCsv(grades) : gradesText(grades, style()));
  for (const input of grades.inputs ?? []) tellOfInput(input, false);
  if (out !== undefined) tell(`Wrote ${counted(names.size, "report")} to ${out}`);
}

function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (thrown) {
    throw fileError("write", path, thrown);
  }
  reserveOutput(join(path, "report"));
}
