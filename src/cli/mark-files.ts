import { existsSync } from "node:fs";
import { usageError } from "../base/errors.js";
import { quoted } from "../base/text.js";
import type { Grade } from "../experiments/check/grades.js";
import type { TrialOptions } from "../experiments/check/options.js";
import { isArchive } from "../node/checking/archives.js";
import { languageOf } from "../node/pager-sources.js";
import { gradeText } from "../report/check.js";
import { gradescopeJson, junitXml } from "../report/marks.js";
import { PLAIN } from "../report/table.js";
import { Outputs, save } from "./output-files.js";
import { tell } from "./terminal.js";

export interface MarkFlags {
  gradescope?: string;
  junit?: string;
  points?: string;
}

/** The files of marks that `check` and `grade` write for other programs. */
export class MarkFiles {
  private readonly points: number;

  constructor(private readonly flags: MarkFlags) {
    const { gradescope, junit, points = "100" } = flags;
    this.points = /^\d+(\.\d+)?$/.test(points) ? Number(points) : 0;
    if (this.points === 0) throw usageError(`--points must be a number above 0; got ${quoted(points)}`);
    const source = [gradescope, junit].find(
      (path) => path !== undefined && existsSync(path) && (languageOf(path) || isArchive(path)),
    );
    if (source) throw usageError(`${source} may be part of a submission, and would be overwritten; name another file`);
    new Outputs(gradescope, junit);
  }

  async save(grades: readonly Grade[], options: TrialOptions): Promise<void> {
    const { gradescope, junit } = this.flags;
    const rows = grades.map((grade) => ({ grade, report: gradeText(grade, options, PLAIN) }));
    if (junit !== undefined) await save(junit, [junitXml(rows)]);
    if (gradescope === undefined) return;
    // Without a file, Gradescope says that the autograder failed, which is better than a mark of 0.
    if (grades.some(({ score }) => score === null)) tell(`${gradescope} was not written, as not all could be graded`);
    else await save(gradescope, [gradescopeJson(rows, this.points)]);
  }
}
