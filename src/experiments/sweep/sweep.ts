import { groupBy } from "../../base/arrays.js";
import { warnOfUnknown } from "../../base/option-names.js";
import { given, listOf } from "../../base/validate.js";
import type { ParameterValue } from "../../pagers/parameters.js";
import type { Scenario } from "../../synthetic/scenario.js";
import type { InputInfo } from "../../traces/format.js";
import type { Trace } from "../../traces/trace.js";
import { runHere } from "../plans/plan.js";
import type { CompareOptions } from "../runs/run-options.js";
import type { RunIdentity } from "../runs/run-result.js";
import type { Workload } from "../workloads/workload.js";
import { parsed } from "../workloads/workload.js";
import type { Measures } from "./measures.js";
import { MEASURES } from "./measures.js";
import type { Range } from "./ranges.js";
import { expandSizes } from "./ranges.js";
import type { Rank } from "./ranking.js";
import { margin95, mean } from "./statistics.js";
import type { OneSweep, SweptRun } from "./sweep-plan.js";
import { SweepPlan } from "./sweep-plan.js";

export interface SweepOptions extends Omit<CompareOptions, "frames" | "memory" | "copies" | "pageSize" | "tlb"> {
  /** By default, a spread around a scenario's own frame count, or else doublings up to the footprint. */
  frames?: Range;
  /** In place of `frames`: bytes, such as "1m..64mx2". */
  memory?: Range;
  /** One, or a list. */
  pageSize?: Range;
  /** One, or a list, in which "none" may stand. */
  tlb?: Range;
  /** How many of each process of a scenario run. With this, `frames` defaults to the scenario's own. */
  copies?: Range;
  /** How many seeds, counted from `seed`; 1 by default. */
  seeds?: number;
}

export interface PointIdentity extends RunIdentity {
  /** The name of the file, in a sweep of files. */
  input?: string;
  copies?: number;
  pageSize: number;
  tlb?: string;
  /** The value of each of the pager's parameters. */
  params: Record<string, ParameterValue>;
}

/** One pager under one bit model on one machine. The measures are means over the seeds. */
export interface SweepPoint extends PointIdentity, Measures {
  seeds: number;
  /** With two or more seeds: the 95% interval of the mean fault rate is `faultRate` plus or minus this. */
  faultRateMargin?: number;
}

/** Belady's anomaly: under one seed, `moreFrames` gave more faults than `frames`. */
export interface Anomaly extends PointIdentity {
  seed: number;
  faults: number;
  moreFrames: number;
  moreFaults: number;
}

export interface Sweep {
  results: SweepPoint[];
  anomalies: Anomaly[];
}

/** What `pagelab sweep --json` prints. */
export interface FileSweep extends Sweep {
  /** The first of the inputs. */
  input: InputInfo;
  /** These two are present with several inputs. */
  inputs?: InputInfo[];
  ranking?: Rank[];
}

/** The options for each of the page sizes. */
export function byPageSize({ pageSize, ...options }: SweepOptions & { around?: number }): OneSweep[] {
  if (pageSize === undefined) return [options];
  return [
    ...new Set(
      listOf<number | string>("--page-size", pageSize, /\s*,\s*|\s+(?=\d)/).flatMap((item) =>
        expandSizes("--page-size", item),
      ),
    ),
  ].map((size) => ({ ...options, pageSize: size }));
}

/** The runs of one input as points: by pager and bit model first, and then in the order that they were planned. */
export function sweepOf(planned: readonly SweptRun[]): Sweep {
  const runs = planned.toSorted((a, b) => a.line - b.line);
  const curveOf = ({ line, identity: { pageSize, tlb, copies } }: SweptRun) => `${line}/${pageSize}/${tlb}/${copies}`;

  const results = [...groupBy(runs, (run) => `${curveOf(run)}/${run.identity.frames}`).values()].map((group) => {
    const { pageSize, tlb, params, ...identity } = group[0].identity;
    const measured = MEASURES.filter((key) => group[0].measures[key] !== undefined);
    const valuesOf = (key: keyof Measures) => group.map(({ measures }) => measures[key] ?? 0);
    return {
      ...identity,
      seeds: group.length,
      ...(Object.fromEntries(measured.map((key) => [key, mean(valuesOf(key))])) as Measures),
      ...(group.length > 1 && { faultRateMargin: margin95(valuesOf("faultRate")) }),
      ...given({ pageSize, tlb, params }),
    };
  });

  const anomalies = [...groupBy(runs, (run) => `${curveOf(run)}/${run.seed}`).values()].flatMap((curve) =>
    curve.slice(1).flatMap(({ identity, measures }, index) => {
      const { seed, identity: smaller, measures: before } = curve[index];
      return measures.faults > before.faults
        ? { ...smaller, seed, faults: before.faults, moreFrames: identity.frames, moreFaults: measures.faults }
        : [];
    }),
  );
  return { results, anomalies };
}

/** Runs pagers × bit models × page sizes × TLBs × frame counts × seeds, on this thread. */
export function sweep(workload: Workload, options: SweepOptions = {}): Sweep {
  warnOfUnknown(options);
  const heldAt = holder(workload);
  const plans = byPageSize(options).map((each) => new SweepPlan(heldAt(each), each));
  return sweepOf(plans.flatMap((plan) => plan.runsFrom(runHere(plan))));
}

/** Text is read again at each page size. Anything else is read once, as it may be an iterator. */
export function holder(workload: Workload): (options: OneSweep) => Trace | Scenario {
  const once = typeof workload === "string" ? workload : parsed(workload, {});
  return ({ pageSize, levels }) => parsed(once, { pageSize, levels });
}
