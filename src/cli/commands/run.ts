import type { Task } from "../../experiments/plans/plan.js";
import { tasksFor } from "../../experiments/runs/compare.js";
import type { SimulateOptions } from "../../experiments/runs/run-options.js";
import { resolveRun } from "../../experiments/runs/run-options.js";
import { isScenario } from "../../experiments/workloads/workload.js";
import { otherLoadBit } from "../../hardware/mmu.js";
import { comparisonOf } from "../../node/compare-file.js";
import { withPagersLoaded } from "../../node/pager-list.js";
import { runPlan } from "../../node/runner/runner.js";
import { comparisonText } from "../../report/comparison.js";
import { csv, json } from "../../report/data.js";
import type { Scenario } from "../../synthetic/scenario.js";
import type { Trace } from "../../traces/trace.js";
import type { Flags } from "../flags.js";
import { inputFrom, optionsFrom } from "../flags.js";
import { print, showProgress, style, tellOfInput, tellOfPagers } from "../terminal.js";

interface RunFlags extends Flags {
  work?: boolean;
  svg?: string;
  html?: string;
}

/** An input of at most this many references is a problem from a book. */
const SHORT = 200;

/** For a short input under one load bit: the same runs under the other, where that can matter. */
function withOtherLoadBit(tasks: { kind: "count"; options: SimulateOptions }[], workload?: Trace | Scenario) {
  const isShort = workload && !isScenario(workload) && workload.references <= SHORT;
  if (!isShort || tasks.some(({ options }) => options.loadBit !== tasks[0].options.loadBit)) return [];
  return tasks
    .filter(({ options }) => resolveRun(options).pager.sees === "bits")
    .map((task) => ({
      ...task,
      options: { ...task.options, loadBit: otherLoadBit(resolveRun(task.options).loadBit) },
    }));
}

export async function main(argument: string | undefined, flags: RunFlags): Promise<void> {
  const origin = inputFrom(argument, flags);
  const { svg, html } = flags;
  const draws = svg !== undefined || html !== undefined;
  const reports = draws ? await import("../report-files.js") : undefined;
  if (draws) (await import("../output-files.js")).checkOutputs(svg, html);
  const options = await withPagersLoaded(optionsFrom(flags));

  let asked = 0;
  const tasksOf = (workload?: Trace | Scenario): Extract<Task, { kind: "count" | "timeline" }>[] => {
    const tasks = tasksFor("count", options, workload);
    asked = tasks.length;
    const others = flags.json || flags.csv ? [] : withOtherLoadBit(tasks, workload);
    return [...(draws ? tasksFor("timeline", options, workload) : tasks), ...others];
  };
  const finished = await runPlan(origin, options, tasksOf, showProgress);
  const all = finished.outcomes.map((outcome) => ("samples" in outcome ? outcome.result : outcome));
  const { input, results } = comparisonOf(finished, all.slice(0, asked), options);

  const { workload } = finished;
  const timelines = finished.outcomes.filter((outcome) => "samples" in outcome);
  if (reports && workload && html !== undefined) await reports.saveRunReport(html, workload, options, input, timelines);
  if (reports && svg !== undefined) await reports.saveTimelines(svg, timelines);

  if (flags.json) print(json({ input, results }));
  else if (flags.csv) print(csv(results.map((result) => ({ input: input.name, ...result }))));
  else
    print(
      comparisonText(
        input,
        results,
        { work: flags.work, time: flags.costs !== undefined, others: all.slice(asked) },
        style(),
      ),
    );
  tellOfPagers(results);
  tellOfInput(input, !flags.csv);
}
