import { Comparison, prepare } from "../experiments/compare.js";
import { doubtsAfterRun, reviewedInput } from "../experiments/hints.js";
import { type CompareOptions, combinations, resolveRun } from "../experiments/options.js";
import type { Result } from "../experiments/result.js";
import { needsSurvey } from "../experiments/run.js";
import { refuseCopies } from "../experiments/source.js";
import { startOf } from "../kernel/start.js";
import type { Scenario } from "../synthetic/scenario.js";
import type { InputInfo, ReadOptions } from "../traces/format.js";
import { processNamesIn } from "../traces/page-names.js";
import type { Trace } from "../traces/trace.js";
import { holdInput, type Input, inputAt, type OnRead, streamInput } from "./input.js";
import { withPagersLoaded } from "./pager-list.js";

/** What `pagelab run --json` prints. */
export interface FileComparison {
  input: InputInfo;
  results: Result[];
}

/** Like `compare`, on a file that is streamed where it can be. Pagers may be paths of pager files. */
export async function compareFile(path: string, options: CompareOptions & ReadOptions = {}): Promise<FileComparison> {
  return compareInput(inputAt(path), await withPagersLoaded(options));
}

export async function compareInput(
  input: Input,
  options: CompareOptions & ReadOptions,
  onProgress?: OnRead,
): Promise<FileComparison> {
  // A scenario may bring the frame count and a TLB, so those can be missed only once the input is known.
  const provisional = combinations({
    ...options,
    frames: options.frames ?? startOf(options)?.frames ?? 1,
    tlb: options.tlb ?? 1,
  }).map(resolveRun);
  if (provisional.some(needsSurvey))
    return compareHeld(input, await holdInput(input, options, onProgress), options, onProgress);

  let streamed: Comparison | undefined;
  const start = () => {
    refuseCopies(options);
    streamed = new Comparison(combinations(options).map(resolveRun));
    return streamed;
  };
  const read = await streamInput(input, options, (batch) => (streamed ?? start()).play(batch), onProgress);
  if ("processes" in read) return compareHeld(input, read, options, onProgress);
  const results = (streamed ?? start()).results(processNamesIn(read.names));
  const [{ references, warmup, pages, processes }] = results;
  read.input.warnings.push(
    ...doubtsAfterRun(read.guessedPages, { references: references + warmup, pages, processes: processes.length }),
  );
  return { input: read.input, results };
}

export function compareHeld(
  input: Input,
  workload: Trace | Scenario,
  options: CompareOptions,
  onProgress?: OnRead,
): FileComparison {
  const { source, settings } = prepare(workload, options);
  const comparison = new Comparison(settings, source);
  let batches = 0;
  // With a disk a batch is one reference, far too often to report.
  const every = source.diskLatency === undefined ? 1 : 65_536;
  const results = comparison.complete(
    () => ++batches % every === 0 && onProgress?.(comparison.progress / source.references),
  );
  return { input: reviewedInput(workload, input.name, options), results };
}
