import { resolve } from "node:path";
import { usageError } from "../base/errors.js";
import { shellWord } from "../base/text.js";
import { prepare } from "../experiments/compare.js";
import type { CompareOptions } from "../experiments/options.js";
import type { Sweep } from "../experiments/sweep/sweep.js";
import { type Timeline, timelineOf, workingSetOf } from "../experiments/timeline.js";
import type { Parts } from "../node/output-file.js";
import { reserveOutput, writeWhole } from "../node/output-file.js";
import type { Chart } from "../report/chart.js";
import type { Scenario } from "../synthetic/scenario.js";
import type { InputInfo } from "../traces/format.js";
import type { Trace } from "../traces/trace.js";
import { showProgress, tell } from "./terminal.js";

/** Refuses, before any work is done, outputs that cannot be written or would destroy something. */
export function checkOutputs(...outputs: (string | undefined)[]): void {
  const paths = outputs.filter((path) => path !== undefined);
  paths.forEach(reserveOutput);
  if (new Set(paths.map((path) => resolve(path))).size < paths.length)
    throw usageError(`${paths[0]} is named for two outputs; give each its own file`);
}

export async function save(path: string, parts: Parts): Promise<void> {
  await writeWhole(path, parts);
  tell(`Wrote ${path}`);
}

export function timelinesOf(workload: Trace | Scenario, options: CompareOptions): Timeline[] {
  const { source, settings } = prepare(workload, options);
  return settings.map((each, index) => {
    showProgress(index / settings.length);
    return timelineOf(source, each);
  });
}

export async function saveSvg(path: string, chart: Chart): Promise<void> {
  await save(path, [(await import("../report/svg.js")).svgOf(chart, true), "\n"]);
}

/** @param options Those of the run that the timelines follow. */
export async function saveHtml(
  path: string,
  workload: Trace | Scenario,
  options: CompareOptions,
  parts: { input: InputInfo; sweep: Sweep; timelines: Timeline[] },
): Promise<void> {
  const { source, settings } = prepare(workload, options);
  const command = ["pagelab", ...process.argv.slice(2)].map(shellWord).join(" ");
  const { htmlReport } = await import("../report/html.js");
  await save(path, [htmlReport({ ...parts, command, workingSet: workingSetOf(source, settings[0].layout) })]);
}
