// Results for other programs to show: Gradescope's results.json, and JUnit's XML.

import { sum } from "../base/arrays.js";
import { counted } from "../base/text.js";
import type { Grade } from "../experiments/check/grades.js";
import { escaped } from "./markup.js";

/** A row with the text of its report, and the groups that it was to be checked in. */
export interface Marked {
  grade: Grade;
  report: string;
}

/** A test for each group. If no group ran, as in a replay or after a compile error, there is one for the whole. */
function testsOf({ grade: { tallies, passed, failure, error }, report }: Marked) {
  const all = sum(Object.values(tallies).map(({ workloads }) => workloads));
  const tests = Object.entries(tallies).map(([name, tally]) => ({
    name,
    passed: tally.passed === tally.workloads,
    earned: tally.passed / all,
    worth: tally.workloads / all,
    message: `${tally.passed} of ${counted(tally.workloads, "workload")} passed`,
    report,
  }));
  const whole = { name: "pager", passed, message: error ?? failure?.message ?? "passed", report };
  if (tests.length === 0) return [{ ...whole, earned: Number(passed), worth: 1 }];
  return !passed && tests.every((test) => test.passed) ? [...tests, { ...whole, earned: 0, worth: 0 }] : tests;
}

/** The score is out of `points`. Of several rows, it is the mean. */
export function gradescopeJson(rows: readonly Marked[], points: number): string {
  // Rounded down, so that a failure never gets full marks.
  const scaled = (share: number) => Math.floor((1e4 * share * points) / rows.length + 1e-6) / 1e4;
  const results = {
    score: scaled(sum(rows.map(({ grade }) => grade.score ?? 0))),
    output: rows.map(({ report }) => report).join("\n\n"),
    tests: rows.flatMap((row) =>
      testsOf(row).map(({ name, passed, earned, worth, message }) => ({
        name: rows.length > 1 ? `${row.grade.submission}: ${name}` : name,
        score: scaled(earned),
        max_score: scaled(worth),
        status: passed ? "passed" : "failed",
        output: message,
      })),
    ),
  };
  return `${JSON.stringify(results, null, 2)}\n`;
}

/** A suite for each row. */
export function junitXml(rows: readonly Marked[]): string {
  const text = (value: string) =>
    value
      .split("\n")
      .map((line) => escaped(line))
      .join("\n");
  const suites = rows.flatMap((row) => {
    const tests = testsOf(row);
    const failed = tests.filter(({ passed }) => !passed).length;
    const kind = row.grade.score === null ? "error" : "failure";
    const suite = escaped(row.grade.submission);
    return [
      `  <testsuite name="${suite}" tests="${tests.length}" failures="${kind === "failure" ? failed : 0}" errors="${kind === "error" ? failed : 0}">`,
      ...tests.map(({ name, passed, message, report }) => {
        const opening = `    <testcase name="${name}" classname="${suite}"`;
        return passed
          ? `${opening}/>`
          : `${opening}>\n      <${kind} message="${escaped(message)}">${text(report)}</${kind}>\n    </testcase>`;
      }),
      "  </testsuite>",
    ];
  });
  return ['<?xml version="1.0" encoding="UTF-8"?>', "<testsuites>", ...suites, "</testsuites>", ""].join("\n");
}
