import { reviewedInput } from "../../experiments/hints.js";
import { isScenario, withDefaults } from "../../experiments/source.js";
import { DEFAULT_SWEEP_PAGERS } from "../../experiments/sweep/sweep.js";
import { holdInput } from "../../node/input.js";
import { withPagersLoaded } from "../../node/pager-list.js";
import { sweepInParallel } from "../../node/parallel-sweep.js";
import { sweepCharts } from "../../report/charts.js";
import { csv, json } from "../../report/data.js";
import { anomalyNotes, sweepText } from "../../report/sweep.js";
import { type Flags, inputFrom, optionsFrom } from "../flags.js";
import { checkOutputs, saveHtml, saveSvg, timelinesOf } from "../report-files.js";
import { print, showProgress, style, tell, tellOfInput, terminalWidth } from "../terminal.js";

interface SweepFlags extends Flags {
  seeds?: number;
  workers?: number;
  svg?: string;
  html?: string;
}

export async function main(argument: string | undefined, flags: SweepFlags): Promise<void> {
  const origin = inputFrom(argument, flags);
  checkOutputs(flags.svg, flags.html);
  const options = optionsFrom(flags);
  const workload = await holdInput(origin, options, showProgress);
  const sweep = await sweepInParallel(workload, {
    ...options,
    seeds: flags.seeds,
    workers: flags.workers,
    onProgress: showProgress,
  });
  const input = reviewedInput(workload, origin.name, options);

  if (flags.html !== undefined) {
    // The report follows one run in detail: at the scenario's own size, or else in the middle of the sweep.
    const sizes = [...new Set(sweep.results.map(({ frames }) => frames))];
    const own = isScenario(workload) && flags.frames === undefined ? workload.machine?.frames : undefined;
    const { pager = DEFAULT_SWEEP_PAGERS } = withDefaults(workload, options);
    const detail = await withPagersLoaded({
      ...options,
      pager,
      frames: own ?? sizes[(sizes.length - 1) >> 1],
      copies: sweep.results.at(-1)?.copies,
    });
    await saveHtml(flags.html, workload, detail, { input, sweep, timelines: timelinesOf(workload, detail) });
  }
  if (flags.svg !== undefined) await saveSvg(flags.svg, sweepCharts(sweep.results)[0]);

  if (flags.json) print(json({ input, ...sweep }));
  else if (flags.csv) print(csv(sweep.results.map((point) => ({ input: input.name, ...point }))));
  else print(sweepText(input, sweep, { time: flags.costs !== undefined, width: terminalWidth() }, style()));
  if (flags.csv) anomalyNotes(sweep).forEach(tell);
  tellOfInput(input, !flags.csv);
}
