import { compareInput, type FileComparison } from "../../node/compare-input.js";
import { withPagersLoaded } from "../../node/pager-list.js";
import { comparisonText } from "../../report/comparison.js";
import { csv, json } from "../../report/data.js";
import { type Flags, inputFrom, optionsFrom } from "../flags.js";
import { print, showProgress, style, tellOfInput, tellOfPagers } from "../terminal.js";
import { tuneForLongRun } from "../tuning.js";

export interface RunFlags extends Flags {
  work?: boolean;
  svg?: string;
  html?: string;
}

function onProgress(share: number | undefined): void {
  if (share !== 1) tuneForLongRun();
  showProgress(share);
}

export async function main(argument: string | undefined, flags: RunFlags): Promise<void> {
  const input = inputFrom(argument, flags);
  const comparison: FileComparison =
    flags.svg === undefined && flags.html === undefined
      ? await compareInput(input, await withPagersLoaded(optionsFrom(flags)), onProgress)
      : await (await import("./run-charts.js")).runWithCharts(input, flags);

  const { results } = comparison;
  if (flags.json) print(json(comparison));
  else if (flags.csv) print(csv(results.map((result) => ({ input: input.name, ...result }))));
  else print(comparisonText(comparison.input, results, { work: flags.work, time: flags.costs !== undefined }, style()));
  tellOfPagers(results);
  tellOfInput(comparison.input, !flags.csv);
}
