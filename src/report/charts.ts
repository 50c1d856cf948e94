// Which charts a result makes.

import { groupBy } from "../base/arrays.js";
import { counted, printable } from "../base/text.js";
import type { Result } from "../experiments/result.js";
import type { SweepPoint } from "../experiments/sweep/sweep.js";
import type { Timeline, WorkingSet } from "../experiments/timeline.js";
import type { BarChart, Chart } from "./chart.js";
import { runNamer, sharedModels, varies } from "./describe.js";

const MOST_BAR_GROUPS = 16;

/** How a sweep is laid out: what runs along its axis, and the name of the curve that each point is on. */
export function sweepAxes(points: readonly SweepPoint[]) {
  const nameOf = runNamer(points);
  const byCopies = varies(points, "copies");
  const withFrames = byCopies && varies(points, "frames");
  return {
    xName: byCopies ? "copies" : "frames",
    xOf: (point: SweepPoint) => (byCopies ? (point.copies ?? 1) : point.frames),
    curveOf: (point: SweepPoint) => `${nameOf(point)}${withFrames ? `, ${counted(point.frames, "frame")}` : ""}`,
  };
}

/** The fault-rate curves; and before them, where processes block on a disk, the CPU utilisation. */
export function sweepCharts(points: readonly SweepPoint[]): Chart[] {
  const { xName, xOf, curveOf } = sweepAxes(points);
  const xs = [...new Set(points.map(xOf))].sort((a, b) => a - b);
  const chart = (
    title: string,
    yLabel: string,
    pointOf: (point: SweepPoint) => { y: number; margin?: number },
  ): Chart => ({
    title: [title, ...sharedModels(points)].join(", "),
    xLabel: xName === "copies" ? "Copies of each process" : "Frames",
    yLabel,
    percent: true,
    markers: true,
    logX: xs.length > 3 && xs.slice(1).every((x, index) => x >= 1.9 * xs[index]),
    series: [...groupBy(points, curveOf)].map(([name, curve]) => ({
      name,
      points: curve.map((point) => ({ x: xOf(point), ...pointOf(point) })),
    })),
  });
  const { seeds, cpuUtilization } = points[0];
  const faults = chart(
    seeds > 1 ? `Fault rate (mean and 95% interval over ${seeds} seeds)` : "Fault rate",
    "Fault rate",
    (point) => ({ y: point.faultRate, margin: point.faultRateMargin }),
  );
  return cpuUtilization === undefined
    ? [faults]
    : [chart("CPU utilisation", "CPU utilisation", (point) => ({ y: point.cpuUtilization ?? 0 })), faults];
}

export function faultRateOverTime(timelines: readonly Timeline[]): Chart {
  const results = timelines.map(({ result }) => result);
  const nameOf = runNamer(results);
  return {
    title: [`Fault rate over time at ${counted(results[0].frames, "frame")}`, ...sharedModels(results)].join(", "),
    xLabel: "References",
    yLabel: "Fault rate",
    percent: true,
    series: timelines.map(({ result, samples }) => ({
      name: nameOf(result),
      points: samples.map(({ reference, faultRate }) => ({ x: reference, y: faultRate })),
    })),
  };
}

/** For each pager that adapts a target p, as CAR does: its resident lists, and then its histories. */
export function targetCharts(timelines: readonly Timeline[]): Chart[] {
  const nameOf = runNamer(timelines.map(({ result }) => result));
  return timelines
    .filter(({ samples }) => ["p", "T1", "T2", "B1", "B2"].every((name) => name in samples[0].state))
    .flatMap(({ result, samples }) => {
      const chart = (subject: string, names: string[]): Chart => ({
        title: `${nameOf(result)}: ${subject} over time`,
        xLabel: "References",
        yLabel: "Pages",
        series: names.map((name) => ({
          name: name === "p" ? "p, the target for T1" : name,
          points: samples.map(({ reference, state }) => ({ x: reference, y: state[name] })),
        })),
      });
      return [chart("target and resident lists", ["p", "T1", "T2"]), chart("histories", ["B1", "B2"])];
    });
}

export function workingSetChart({ window, points }: WorkingSet, frames: number): Chart {
  return {
    title: `Working set: distinct pages in the last ${counted(window, "reference")}`,
    xLabel: "References",
    yLabel: "Pages",
    series: [
      { name: "working set", points: points.map(({ reference, pages }) => ({ x: reference, y: pages })) },
      { name: "frames", points: points.map(({ reference }) => ({ x: reference, y: frames })) },
    ],
  };
}

export function faultsPerProcess(results: readonly Result[]): BarChart {
  const nameOf = runNamer(results);
  const all = results[0].processes.length;
  return {
    title: all > MOST_BAR_GROUPS ? `Faults of the first ${MOST_BAR_GROUPS} of ${all} processes` : "Faults per process",
    xLabel: "Faults",
    bars: results.flatMap((result) =>
      result.processes.slice(0, MOST_BAR_GROUPS).map(({ pid, name, faults }) => ({
        group:
          name === undefined || name === `process ${pid}`
            ? `process ${pid}`
            : `${pid}: ${printable(name).slice(0, 18)}`,
        series: nameOf(result),
        value: faults,
      })),
    ),
  };
}
