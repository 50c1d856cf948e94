import { PagelabError } from "../../base/errors.js";
import { errorRow } from "../../experiments/check/grades.js";
import type { CheckOptions } from "../../node/checking/check-here.js";
import { checkPager } from "../../node/checking/check-pager.js";
import { gradeText, replayCommands } from "../../report/check.js";
import { json } from "../../report/data.js";
import type { MarkFlags } from "../mark-files.js";
import { MarkFiles } from "../mark-files.js";
import { print, style } from "../terminal.js";

const FAILED = 1;

export async function main(pager: string, flags: CheckOptions & MarkFlags & { json?: boolean }): Promise<void> {
  const { json: asJson, gradescope, junit, points, ...options } = flags;
  const marks = new MarkFiles({ gradescope, junit, points });
  const report = await checkPager(pager, options).catch((thrown) => {
    // A pager that does not even load has failed its check; that is no fault of the command line.
    if (!(thrown instanceof PagelabError) || thrown.kind !== "pager") throw thrown;
    return thrown;
  });
  const grade = report instanceof PagelabError ? errorRow(pager, report) : { submission: pager, ...report };
  await marks.save([grade], options);

  process.exitCode = grade.passed ? 0 : FAILED;
  if (!asJson) print(gradeText(grade, options, style()));
  else if (report instanceof PagelabError) print(json({ pager, passed: false, error: report.message, score: 0 }));
  else print(json({ ...report, replay: report.failure && replayCommands(report, report.failure, options)[0] }));
}
