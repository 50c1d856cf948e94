import { withDefaults } from "../../experiments/source.js";
import { expandRange, framesAround } from "../../experiments/sweep/ranges.js";
import { DEFAULT_PAGER } from "../../kernel/settings.js";
import { compareHeld, type FileComparison } from "../../node/compare-input.js";
import { holdInput, type Input } from "../../node/input.js";
import { withPagersLoaded } from "../../node/pager-list.js";
import { sweepInParallel } from "../../node/parallel-sweep.js";
import { faultRateOverTime } from "../../report/charts.js";
import { type Flags, optionsFrom } from "../flags.js";
import { checkOutputs, saveHtml, saveSvg, timelinesOf } from "../report-files.js";
import { showProgress } from "../terminal.js";

/** `run` with --svg or --html, which hold the input in order to go over it more than once. */
export async function runWithCharts(
  input: Input,
  flags: Flags & { svg?: string; html?: string },
): Promise<FileComparison> {
  checkOutputs(flags.svg, flags.html);
  const asked = optionsFrom(flags);
  const options = await withPagersLoaded(asked);
  const workload = await holdInput(input, options, showProgress);
  const comparison = compareHeld(input, workload, options, showProgress);
  const timelines = timelinesOf(workload, options);

  if (flags.html !== undefined) {
    const { pager = DEFAULT_PAGER } = withDefaults(workload, asked);
    const [{ frames: own, processes, allocation }] = comparison.results;
    // Local replacement needs a frame for each process.
    const frames = expandRange("--frames", framesAround(own)).filter(
      (count) => allocation === "global" || count >= processes.length,
    );
    const sweep = await sweepInParallel(workload, { ...asked, pager, frames, onProgress: showProgress });
    await saveHtml(flags.html, workload, options, { input: comparison.input, sweep, timelines });
  }
  if (flags.svg !== undefined) await saveSvg(flags.svg, faultRateOverTime(timelines));
  return comparison;
}
