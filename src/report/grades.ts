import { abridged, counted, grouped, listed, printable } from "../base/text.js";
import type { Entrant, Grade, Grades } from "../experiments/check/grades.js";
import type { Group } from "../experiments/check/workloads.js";
import { HARDWARE_GROUPS, PLAIN_GROUPS } from "../experiments/check/workloads.js";
import { csv } from "./data.js";
import type { Column, Style } from "./table.js";
import { padded, textTable, widthOf } from "./table.js";

const MOST_SHOWN = 60;

const passedGroups = ({ groups }: Grade) => Object.keys(groups).filter((group) => groups[group as Group]);

const verdictOf = ({ passed, failure, error, score }: Grade) =>
  passed ? "pass" : score === null ? "not graded" : error ? "error" : `fail: ${failure?.rule}`;

/** Rounded down, so that only a pass shows as 1.00. */
export const scoreText = (score: number): string => (Math.floor(100 * score + 1e-9) / 100).toFixed(2);

function remarkOn({ failure, error, afterFree, equals = [], sees }: Grade): string {
  if (!failure) return error ?? (afterFree ? "differs only after a free" : "");
  if (failure.rule === "sees") return `it sees ${sees}`;
  const likeness = equals.length > 0 ? `; it is ${listed(equals, "or")}` : "";
  return `${abridged(failure.refs, MOST_SHOWN)} (${counted(failure.frames, "frame")})${likeness}`;
}

/** The table of a class, a line at a time. Its widths are fixed beforehand, so that rows can appear as they finish. */
export function gradeLines(names: readonly string[], groups: readonly Group[]) {
  const columns: (Column<Grade> & { width?: number })[] = [
    {
      title: "submission",
      width: Math.max(...names.map((name) => widthOf(printable(name)))),
      cell: ({ submission }) => submission,
    },
    { title: "verdict", width: groups.includes("write-back") || groups.includes("races") ? 19 : 17, cell: verdictOf },
    { title: "score", cell: ({ score }) => (score === null ? "" : scoreText(score)) },
    { title: "sees", width: "accesses".length, cell: ({ sees = "" }) => sees },
    ...groups.map((group) => ({ title: group, cell: (grade: Grade) => (grade.groups[group] ? "ok" : "-") })),
    { title: "shortest failing string", cell: remarkOn },
  ];
  const line = (cellOf: (column: Column<Grade>) => string) =>
    columns
      .map((column) => padded(printable(cellOf(column)), Math.max(column.width ?? 0, column.title.length)))
      .join("  ")
      .trimEnd();
  return { header: line(({ title }) => title), row: (grade: Grade) => line(({ cell }) => cell(grade)) };
}

/** What follows the rows: how many passed, and a contest's ranking. */
export function gradesSummary({ results, ranking, inputs = [] }: Grades, style: Style): string {
  const standings: Column<Entrant>[] = [
    { title: "rank", cell: ({ rank }) => String(rank) },
    { title: "pager", left: true, cell: ({ pager, builtIn }) => (builtIn ? `${pager} (built in)` : pager) },
    { title: "sees", left: true, cell: ({ sees }) => sees },
    { title: "faults", cell: ({ faults }) => grouped(faults) },
    ...(inputs.length > 1 ? inputs : []).map(({ name }, index) => ({
      title: name,
      cell: (entrant: Entrant) => grouped(entrant.faultsOnEach[index]),
    })),
  ];
  return [
    `${results.filter(({ passed }) => passed).length} of ${results.length} passed.`,
    ...(ranking ? [textTable(standings, ranking, style)] : []),
  ].join("\n\n");
}

export function gradesCsv({ results, ranking }: Pick<Grades, "results" | "ranking">, asked: readonly Group[]): string {
  const verdicts = ({ groups }: Grade, some: readonly Group[]) =>
    Object.fromEntries(some.map((group) => [group, groups[group] ?? false]));
  return csv(
    results.map((grade) => {
      const { submission, passed, failure, error, sees = "", score } = grade;
      const entrant = ranking?.find(({ pager, builtIn }) => !builtIn && pager === submission);
      return {
        submission,
        passed,
        verdict: verdictOf(grade),
        groupsPassed: passedGroups(grade).length,
        ...verdicts(grade, PLAIN_GROUPS),
        refs: abridged(failure?.refs ?? "", 1000),
        frames: failure?.frames ?? "",
        message: error ?? failure?.message ?? "",
        ...(ranking && { rank: entrant?.rank ?? "", faults: entrant?.faults ?? "" }),
        sees,
        score: score ?? "",
        ...verdicts(
          grade,
          HARDWARE_GROUPS.filter((group) => asked.includes(group)),
        ),
      };
    }),
  );
}
