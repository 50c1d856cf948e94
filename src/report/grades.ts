import { abridged, counted, grouped, listed } from "../base/text.js";
import type { Entrant, Grade, Grades } from "../experiments/check/grades.js";
import type { Group } from "../experiments/check/workloads.js";
import { GROUPS } from "../experiments/check/workloads.js";
import { csv } from "./data.js";
import type { Column, Style } from "./table.js";
import { textTable } from "./table.js";

const MOST_SHOWN = 60;

const passedGroups = ({ groups }: Grade) => Object.keys(groups).filter((group) => groups[group as Group]);

const verdictOf = ({ passed, failure, error }: Grade) => (passed ? "pass" : error ? "error" : `fail: ${failure?.rule}`);

function remarkOn({ failure, error, afterFree, equals = [] }: Grade): string {
  if (!failure) return error ?? (afterFree ? "differs only after a free" : "");
  const likeness = equals.length > 0 ? `; it is ${listed(equals, "or")}` : "";
  return `${abridged(failure.refs, MOST_SHOWN)} (${counted(failure.frames, "frame")})${likeness}`;
}

export function gradesText({ results, ranking, inputs = [] }: Grades, style: Style): string {
  const groups = GROUPS.filter((group) => results.some((grade) => group in grade.groups));
  const columns: Column<Grade>[] = [
    { title: "submission", left: true, cell: ({ submission }) => submission },
    { title: "verdict", left: true, cell: verdictOf },
    ...groups.map((group) => ({
      title: group,
      left: true,
      cell: (grade: Grade) => (grade.groups[group] ? "ok" : "-"),
    })),
    { title: "shortest failing string", left: true, cell: remarkOn },
  ];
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
    textTable(columns, results, style),
    `${results.filter(({ passed }) => passed).length} of ${results.length} passed.`,
    ...(ranking ? [textTable(standings, ranking, style)] : []),
  ].join("\n\n");
}

export function gradesCsv({ results, ranking }: Grades): string {
  return csv(
    results.map((grade) => {
      const { submission, passed, failure, error, groups } = grade;
      const entrant = ranking?.find(({ pager, builtIn }) => !builtIn && pager === submission);
      return {
        submission,
        passed,
        verdict: verdictOf(grade),
        groupsPassed: passedGroups(grade).length,
        ...Object.fromEntries(GROUPS.map((group) => [group, groups[group] ?? false])),
        refs: abridged(failure?.refs ?? "", 1000),
        frames: failure?.frames ?? "",
        message: error ?? failure?.message ?? "",
        ...(ranking && { rank: entrant?.rank ?? "", faults: entrant?.faults ?? "" }),
      };
    }),
  );
}
