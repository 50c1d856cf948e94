import { NONE, sum, upTo } from "../../base/arrays.js";
import { usageError } from "../../base/errors.js";
import { enforce, LIMITS } from "../../base/limits.js";
import { listOf, wholeNumber } from "../../base/validate.js";
import { lru } from "../../pagers/lru.js";
import { valuesAt } from "../../pagers/parameters.js";
import type { Scenario } from "../../synthetic/scenario.js";
import type { Trace } from "../../traces/trace.js";
import { isBare } from "../../traces/trace.js";
import type { OutcomeOf, Plan, Task } from "../plans/plan.js";
import type { RunSettings, SimulateOptions } from "../runs/run-options.js";
import { combinations, resolveRun } from "../runs/run-options.js";
import type { Result } from "../runs/run-result.js";
import { checkWarmup, identityOf } from "../runs/run-result.js";
import { condensed, isPlain, repeatsNeeded, samePages } from "../workloads/condensed.js";
import type { Census } from "../workloads/page-census.js";
import { censusOf } from "../workloads/page-census.js";
import type { Source } from "../workloads/playback.js";
import { sourceOf } from "../workloads/playback.js";
import { isScenario, withDefaults } from "../workloads/workload.js";
import type { Counts, Measures } from "./measures.js";
import { measuresFrom } from "./measures.js";
import { expandRange, framesAround, framesOfMemories, framesUpTo } from "./ranges.js";
import type { PointIdentity, SweepOptions } from "./sweep.js";

export const DEFAULT_SWEEP_PAGERS = "car,clock,lru";

/** One run of a sweep, before the seeds are averaged. */
export interface SweptRun {
  /** Its place among the combinations of pager and bit model. */
  line: number;
  seed: number;
  identity: PointIdentity;
  measures: Measures;
}

/** Like SweepOptions, with one page size. `around` is the frame count that a default range is laid around. */
export interface OneSweep extends Omit<SweepOptions, "pageSize"> {
  pageSize?: number | string;
  around?: number;
}

type SweepTask = Extract<Task, { kind: "count" | "lru-curve" }>;

/** A shorter trace than this is not worth condensing. */
const LONG_TRACE = 100_000;

/** The runs of a sweep over one workload, as the fewest tasks that give them all. */
export class SweepPlan implements Plan<SweepTask> {
  readonly workloads: (Trace | Scenario)[];
  readonly tasks: SweepTask[] = [];
  private readonly runs: (Omit<SweptRun, "measures"> & {
    measure(outcomes: readonly OutcomeOf<SweepTask>[]): Measures;
  })[] = [];
  /** The place among the workloads of the trace that keeps so many references of each run. */
  private readonly condensedAt = new Map<number, number>();
  private oneFrameTask: number | undefined;
  private readonly bare: Trace | undefined;
  private readonly census: () => Census;

  constructor(workload: Trace | Scenario, asked: OneSweep) {
    const {
      frames: ownOrAsked,
      memory,
      copies: copyRange,
      seeds: seedCount,
      tlb,
      around,
      ...options
    } = withDefaults(workload, asked as OneSweep & { copies?: never });
    const lines = combinations({ pager: DEFAULT_SWEEP_PAGERS, ...options });
    const tlbs = tlbsOf(tlb);
    const [first] = lines.flatMap((line) =>
      tlbs.map((each) => resolveRun({ ...line, tlb: each, frames: LIMITS.frames.most })),
    );
    const seeds = upTo(wholeNumber("--seeds", seedCount ?? 1, 1, LIMITS.sweepRuns.most)).map(
      (offset) => first.seed + offset,
    );
    const copyCounts = copyRange === undefined ? [undefined] : expandRange("--copies", copyRange);

    this.workloads = [workload];
    this.bare = !isScenario(workload) && isBare(workload) ? workload : undefined;
    const largest = sourceOf(workload, { ...options, copies: copyCounts.at(-1) });
    let counted: Source | undefined;
    this.census = () => {
      counted ??= this.bare ? sourceOf(samePages(this.bare), options) : largest;
      return censusOf(counted, first.layout);
    };
    const footprint = () => Math.max(1, sum([...this.census().pages.values()]));

    const range = copyRange === undefined ? asked.frames : ownOrAsked;
    if (memory !== undefined && asked.frames !== undefined) throw usageError("give --frames or --memory, not both");
    const centre = around ?? (typeof ownOrAsked === "number" ? ownOrAsked : undefined);
    let frames =
      memory === undefined
        ? expandRange("--frames", range ?? (centre ? framesAround(centre) : framesUpTo(footprint())), footprint)
        : framesOfMemories(memory, first.layout.pageSize, footprint);
    // Local replacement needs a frame for each process.
    if (first.allocation !== "global" && (range ?? memory) === undefined)
      frames = frames.filter((count, index) => count >= this.census().pages.size || index === frames.length - 1);
    enforce("frames", frames[frames.length - 1], "lower --frames");
    enforce(
      "sweepRuns",
      lines.length * tlbs.length * frames.length * copyCounts.length * seeds.length,
      "use fewer pagers, frame counts or seeds",
    );
    checkWarmup(first.warmup, largest.references);

    for (const copies of copyCounts) {
      for (const seed of seeds) {
        for (const [line, each] of lines.entries()) {
          for (const one of tlbs)
            this.addCurve(line, { ...each, tlb: one, seed, copies }, frames, largest.diskLatency !== undefined);
        }
      }
    }
  }

  /** @param outcomes What each task returned, in the order of the tasks. */
  runsFrom(outcomes: readonly OutcomeOf<SweepTask>[]): SweptRun[] {
    return this.runs.map(({ measure, ...run }) => ({ ...run, measures: measure(outcomes) }));
  }

  private addCurve(line: number, options: SimulateOptions, sizes: number[], hasDisk: boolean): void {
    const { bare, tasks } = this;
    const settingsAt = (frames: number) => resolveRun({ ...options, frames });
    const any = settingsAt(sizes[0]);
    const { definition, builtIn } = any.pager;
    // A pager that gives frames back reports their mean, which takes every reference.
    const keep = bare && !definition.givesBack ? repeatsNeeded(any) : undefined;
    const workload = keep && this.keeping(keep);
    const onePass =
      definition === lru &&
      isPlain({ ...any, warmup: 0 }) &&
      sizes.length > 1 &&
      !hasDisk &&
      (bare || !this.census().frees);
    const curve = onePass
      ? tasks.push({ kind: "lru-curve", workload, options: { ...options, frames: sizes[0] }, frames: sizes }) - 1
      : NONE;

    for (const [place, frames] of sizes.entries()) {
      const settings = settingsAt(frames);
      const whole = (counts: Counts) =>
        measuresFrom({ ...counts, references: keep && bare ? bare.references : counts.references }, settings);
      const pages =
        bare && builtIn && !definition.givesBack && isPlain(any) && sizes.length > 1
          ? sum([...this.census().pages.values()])
          : Infinity;
      let measure: (outcomes: readonly OutcomeOf<SweepTask>[]) => Measures;
      if (onePass) {
        measure = (outcomes) => whole((outcomes[curve] as Counts[])[place]);
      } else if (bare && frames >= pages) {
        measure = () => whole({ references: bare.references, faults: pages, evictions: 0, writebacks: 0, refused: 0 });
      } else {
        // With one frame there is no choice to make, so one run stands for all such pagers.
        const isAlike = keep !== undefined && frames === 1;
        const task =
          (isAlike ? this.oneFrameTask : undefined) ??
          tasks.push({ kind: "count", workload, options: { ...options, frames } }) - 1;
        if (isAlike) this.oneFrameTask = task;
        measure = (outcomes) => {
          const result = outcomes[task] as Result;
          const { references, faults, evictions, writebacks } = result;
          return keep ? whole({ references, faults, evictions, writebacks, refused: 0 }) : result;
        };
      }
      this.runs.push({ line, seed: settings.seed, identity: pointIdentityOf(settings, options.copies), measure });
    }
  }

  /** The workload that has at most so many references of each run of one page. */
  private keeping(keep: number): number {
    const { bare, condensedAt } = this;
    if (!bare || bare.references < LONG_TRACE) return 0;
    // The shorter can be had from the longer in half the time.
    const from = this.workloads[condensedAt.get(keep + 1) ?? 0] as Trace;
    if (!condensedAt.has(keep)) condensedAt.set(keep, this.workloads.push(condensed(from, keep)) - 1);
    return condensedAt.get(keep) ?? 0;
  }
}

/** TLBs such as "16", "16:fifo", "16..64x2" or "none". */
function tlbsOf(option: SweepOptions["tlb"]): (number | string | undefined)[] {
  if (option === undefined) return [undefined];
  return listOf<number | string>("--tlb", option).flatMap((item) => {
    const [size, ...policy] = String(item).split(":");
    return /^(none|0)$/i.test(size)
      ? undefined
      : expandRange("--tlb", size).map((entries) => [entries, ...policy].join(":"));
  });
}

function pointIdentityOf(settings: RunSettings, copies: number | undefined): PointIdentity {
  const { pager, layout, tlb, frames } = settings;
  return {
    ...identityOf(settings),
    ...(copies !== undefined && { copies }),
    pageSize: layout.pageSize,
    ...(tlb && { tlb: `${tlb.entries}:${tlb.policy}` }),
    params: valuesAt(pager.definition.parameters ?? {}, pager.params, frames),
  };
}
