import { groupBy } from "../base/arrays.js";
import { counted, grouped } from "../base/text.js";
import type { Sweep, SweepPoint } from "../experiments/sweep/sweep.js";
import type { InputInfo } from "../traces/format.js";
import { sweepAxes, sweepCharts } from "./charts.js";
import { inputHeading, readAsLines, runNamer, sharedModels } from "./describe.js";
import { type Column, type Style, textTable } from "./table.js";
import { terminalChart } from "./terminal-chart.js";
import { duration, percent } from "./units.js";

const MOST_ANOMALIES = 5;

export interface SweepTable {
  title: string;
  columns: Column<SweepPoint[]>[];
  /** The points at each place along the axis. */
  rows: SweepPoint[][];
}

/** A table for each measure worth showing, with a column for each curve. */
export function sweepTables(points: readonly SweepPoint[], withTime: boolean): SweepTable[] {
  const { xName, xOf, curveOf } = sweepAxes(points);
  const rows = [...groupBy(points, xOf).values()];
  const table = (title: string, show: (point: SweepPoint) => string): SweepTable => ({
    title,
    rows,
    columns: [
      { title: xName, cell: ([point]) => grouped(xOf(point)) },
      ...[...new Set(points.map(curveOf))].map((curve) => ({
        title: curve,
        cell: (row: SweepPoint[]) => show(row.find((point) => curveOf(point) === curve) ?? row[0]),
      })),
    ],
  });
  const { seeds, cpuUtilization } = points[0];
  const rate = ({ faultRate, faultRateMargin }: SweepPoint) =>
    percent(faultRate) + (faultRateMargin === undefined ? "" : ` ±${(100 * faultRateMargin).toFixed(2)}`);
  return [
    table(seeds > 1 ? `Fault rate: mean and 95% interval over ${seeds} seeds` : "Fault rate", rate),
    ...(cpuUtilization === undefined
      ? []
      : [table("CPU utilisation", (point) => percent(point.cpuUtilization ?? 0, 1))]),
    ...(withTime ? [table("Effective access time", (point) => duration(point.effectiveAccessNs))] : []),
  ];
}

export function anomalyNotes({ results, anomalies }: Sweep): string[] {
  const nameOf = runNamer(results);
  const notes = anomalies.slice(0, MOST_ANOMALIES).map((anomaly) => {
    const { faults, frames, moreFaults, moreFrames, seed } = anomaly;
    const counts = `${counted(faults, "fault")} with ${counted(frames, "frame")}, but ${grouped(moreFaults)} with ${grouped(moreFrames)}`;
    return `Belady's anomaly: ${nameOf(anomaly)} has ${counts}${results[0].seeds > 1 ? ` (seed ${seed})` : ""}.`;
  });
  return anomalies.length > notes.length ? [...notes, `--json lists all ${anomalies.length} anomalies.`] : notes;
}

export function sweepText(
  input: InputInfo,
  sweep: Sweep,
  view: { time: boolean; width: number },
  style: Style,
): string {
  const { results } = sweep;
  const tables = sweepTables(results, view.time);
  const [chart] = sweepCharts(results);
  const size =
    sweepAxes(results).xName === "copies" && !results.some(({ frames }) => frames !== results[0].frames)
      ? counted(results[0].frames, "frame")
      : undefined;
  return [
    [
      inputHeading(input, [size ?? counted(results[0].references, "reference"), ...sharedModels(results)], style),
      ...readAsLines(input),
    ].join("\n"),
    ...tables.map(({ title, columns, rows }) => `${title}\n${textTable(columns, rows, style)}`),
    ...(tables[0].rows.length > 1 ? [terminalChart(chart, view.width)] : []),
    anomalyNotes(sweep).join("\n"),
  ]
    .filter(Boolean)
    .join("\n\n");
}
