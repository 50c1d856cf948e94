import { LIMITS } from "../base/limits.js";
import { BATCH_RECORDS, type Batch } from "../kernel/batch.js";
import {
  type CompareOptions,
  combinations,
  firstOf,
  type RunSettings,
  resolveRun,
  type SimulateOptions,
} from "./options.js";
import { rehearse } from "./rehearsal.js";
import type { Result } from "./result.js";
import { Run } from "./run.js";
import { parsed, type Source, sourceOf, type Workload, withDefaults } from "./source.js";

/** Several machines that take the same batches, so that the input is read or generated once. */
export class Comparison {
  private readonly runs: Run[];

  constructor(
    settings: readonly RunSettings[],
    private readonly source?: Source,
  ) {
    const tableBudget = LIMITS.tableBytes.most / settings.length;
    this.runs = settings.map((each) => new Run(each, source, { tableBudget }));
  }

  /** References played so far, by the average machine. */
  get progress(): number {
    return this.runs.reduce((total, run) => total + run.engine.now, 0) / this.runs.length;
  }

  play(batch: Batch): void {
    for (const run of this.runs) {
      if (batch.length === BATCH_RECORDS) rehearse(run.settings);
      run.engine.play(batch);
    }
  }

  /** Plays the whole source. With a disk, each machine has an order of references of its own. */
  complete(onBatch?: () => void): Result[] {
    for (const group of this.source?.diskLatency === undefined ? [this.runs] : this.runs.map((run) => [run])) {
      for (const batch of group[0].batches()) {
        for (const run of group) run.engine.play(batch);
        onBatch?.();
      }
    }
    return this.results();
  }

  results(names?: ReadonlyMap<number, string>): Result[] {
    return this.runs.map((run) => run.result(names));
  }
}

/** The source and the checked settings for every combination of the options. */
export function prepare(workload: Workload, asked: CompareOptions): { source: Source; settings: RunSettings[] } {
  const held = parsed(workload, asked);
  const options = withDefaults(held, asked);
  return { settings: combinations(options).map(resolveRun), source: sourceOf(held, options) };
}

/** The same, for functions that run one pager. */
export function prepareOne(workload: Workload, asked: SimulateOptions): { source: Source; settings: RunSettings } {
  const held = parsed(workload, asked);
  const options = firstOf(withDefaults(held, asked), asked);
  return { settings: resolveRun(options), source: sourceOf(held, options) };
}

/** Runs a workload under each pager and bit model. The results are in the order asked, by pager first. */
export function compare(workload: Workload, options: CompareOptions = {}): Result[] {
  const { source, settings } = prepare(workload, options);
  return new Comparison(settings, source).complete();
}

/** Runs a workload under one pager. */
export function simulate(workload: Workload, options: SimulateOptions = {}): Result {
  const { source, settings } = prepareOne(workload, options);
  return new Run(settings, source).complete();
}
