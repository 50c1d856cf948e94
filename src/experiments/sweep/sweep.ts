import { groupBy, sum, upTo } from "../../base/arrays.js";
import { enforce } from "../../base/limits.js";
import { wholeNumber } from "../../base/validate.js";
import { seedOf } from "../../kernel/settings.js";
import { lru } from "../../pagers/lru.js";
import type { Scenario } from "../../synthetic/scenario.js";
import type { Trace } from "../../traces/trace.js";
import { type CompareOptions, combinations, resolveRun } from "../options.js";
import { checkWarmup, identityOf, type RunIdentity } from "../result.js";
import { parsed, sourceOf, type Workload, withDefaults } from "../source.js";
import { censusOf } from "../survey.js";
import { type Job, jobRunner, MEASURES, type Measures } from "./job.js";
import { expandRange, framesAround, framesUpTo, type Range } from "./ranges.js";
import { margin95, mean } from "./statistics.js";

export interface SweepOptions extends Omit<CompareOptions, "frames" | "copies"> {
  /** By default, a spread around a scenario's own frame count, or else doublings up to the footprint. */
  frames?: Range;
  /** How many of each process of a scenario run. With this, `frames` defaults to the scenario's own. */
  copies?: Range;
  /** How many seeds, counted from `seed`; 1 by default. */
  seeds?: number;
}

/** One pager under one bit model at one size. The measures are means over the seeds. */
export interface SweepPoint extends RunIdentity, Measures {
  copies?: number;
  seeds: number;
  /** With two or more seeds: the 95% interval of the mean fault rate is `faultRate` plus or minus this. */
  faultRateMargin?: number;
}

/** Belady's anomaly: under one seed, `moreFrames` gave more faults than `frames`. */
export interface Anomaly extends RunIdentity {
  copies?: number;
  seed: number;
  faults: number;
  moreFrames: number;
  moreFaults: number;
}

export interface Sweep {
  results: SweepPoint[];
  anomalies: Anomaly[];
}

export const DEFAULT_SWEEP_PAGERS = "car,clock,lru";

/** A sweep cut into jobs, and the way to put their results together. */
export class SweepPlan {
  readonly jobs: Job[] = [];
  /** For each job, its place among the combinations of pager and bit model. */
  private readonly lineOf: number[] = [];

  constructor(workload: Trace | Scenario, asked: SweepOptions) {
    const {
      frames: ownOrAsked,
      copies: copyRange,
      seeds: seedCount,
      ...options
    } = withDefaults(workload, asked as SweepOptions & { copies?: never });
    const lines = combinations({ pager: DEFAULT_SWEEP_PAGERS, ...options });
    const settings = lines.map((line) => resolveRun({ ...line, frames: 1 }));
    const seeds = wholeNumber("--seeds", seedCount ?? 1, 1);
    const copyCounts = copyRange === undefined ? [undefined] : expandRange("--copies", copyRange);
    const firstSeed = seedOf(options.seed);

    const largest = sourceOf(workload, { ...options, copies: copyCounts.at(-1) });
    const census = () => censusOf(largest, settings[0].layout);
    const footprint = () => Math.max(1, sum([...census().pages.values()]));
    const range = copyRange === undefined ? asked.frames : ownOrAsked;
    let frames = expandRange(
      "--frames",
      range ?? (typeof ownOrAsked === "number" ? framesAround(ownOrAsked) : framesUpTo(footprint())),
      footprint,
    );
    if (settings[0].allocation !== "global" && range === undefined)
      frames = frames.filter((count, index) => count >= census().pages.size || index === frames.length - 1);
    enforce("frames", frames[frames.length - 1], "lower --frames");
    enforce(
      "sweepRuns",
      lines.length * frames.length * copyCounts.length * seeds,
      "use fewer pagers, frame counts or seeds",
    );
    checkWarmup(settings[0].warmup, largest.references);

    const onePass = settings.map(({ pager, tlb, refBits, allocation, start }) => {
      const plain = pager.definition === lru && !start && !tlb && refBits === "eager" && allocation === "global";
      return plain && frames.length > 1 && largest.diskLatency === undefined && !census().frees;
    });
    for (const copies of copyCounts) {
      for (const seed of upTo(seeds).map((offset) => firstSeed + offset)) {
        for (const [index, line] of lines.entries()) {
          for (const sizes of onePass[index] ? [frames] : frames.map((count) => [count])) {
            this.jobs.push({ options: { ...line, seed, copies }, frames: sizes, byStackDistance: onePass[index] });
            this.lineOf.push(index);
          }
        }
      }
    }
  }

  /** @param outcomes What each job returned, in the order of the jobs. */
  assemble(outcomes: readonly Measures[][]): Sweep {
    const runs = this.jobs.flatMap(({ options, frames }, index) =>
      frames.map((count, place) => ({
        line: this.lineOf[index],
        seed: options.seed ?? 0,
        identity: {
          ...identityOf(resolveRun({ ...options, frames: count })),
          ...(options.copies !== undefined && { copies: options.copies }),
        },
        measures: outcomes[index][place],
      })),
    );
    runs.sort((a, b) => a.line - b.line);

    const points = groupBy(runs, ({ line, identity }) => `${line}/${identity.copies}/${identity.frames}`);
    const results = [...points.values()].map((group) => {
      const measured = MEASURES.filter((key) => group[0].measures[key] !== undefined);
      const valuesOf = (key: keyof Measures) => group.map(({ measures }) => measures[key] ?? 0);
      return {
        ...group[0].identity,
        seeds: group.length,
        ...(Object.fromEntries(measured.map((key) => [key, mean(valuesOf(key))])) as Measures),
        ...(group.length > 1 && { faultRateMargin: margin95(valuesOf("faultRate")) }),
      };
    });

    const curves = groupBy(runs, ({ line, identity, seed }) => `${line}/${identity.copies}/${seed}`);
    const anomalies = [...curves.values()].flatMap((curve) =>
      curve.slice(1).flatMap(({ identity, measures }, index) => {
        const { seed, identity: smaller, measures: before } = curve[index];
        return measures.faults > before.faults
          ? { ...smaller, seed, faults: before.faults, moreFrames: identity.frames, moreFaults: measures.faults }
          : [];
      }),
    );
    return { results, anomalies };
  }
}

/** Runs pagers × frame counts × bit models × seeds, on this thread. */
export function sweep(workload: Workload, options: SweepOptions = {}): Sweep {
  const held = parsed(workload, { pageSize: options.pageSize, levels: options.levels });
  const plan = new SweepPlan(held, options);
  return plan.assemble(plan.jobs.map(jobRunner(held)));
}
