import { usageError } from "../../base/errors.js";
import { quoted } from "../../base/text.js";
import { listOf, oneOf } from "../../base/validate.js";
import type { LoadBit, RefBits } from "../../hardware/mmu.js";
import { DEFAULT_PAGER, type MachineOptions, resolveSettings, type Settings } from "../../kernel/settings.js";
import type { PagerOption } from "../../pagers/choice.js";
import { withRangesSpeltOut } from "../../pagers/parameter-ranges.js";
import type { Allocation } from "../../synthetic/scenario.js";
import { allocationOf } from "./allocation.js";

/** What each event costs, for the effective access time: nanoseconds, or a string such as "8ms". */
export interface Costs {
  memory?: number | string;
  fault?: number | string;
  writeback?: number | string;
  softFault?: number | string;
  tlbMiss?: number | string;
  /** For each level of the page table: on a TLB miss, or at every reference without a TLB. */
  walk?: number | string;
}

/** The settings of one run. `frames` may be left out where a scenario gives it. */
export interface SimulateOptions extends MachineOptions {
  /** "global" by default. */
  allocation?: Allocation;
  /** Runs this many of each process of a scenario. */
  copies?: number;
  costs?: Costs;
}

/** Like SimulateOptions, but three settings take lists, and every combination runs. */
export interface CompareOptions extends Omit<SimulateOptions, "pager" | "loadBit" | "refBits"> {
  /** An array, or names with commas between them. */
  pager?: PagerOption | readonly PagerOption[];
  loadBit?: LoadBit | readonly LoadBit[];
  refBits?: RefBits | readonly RefBits[];
}

export interface RunSettings extends Settings {
  allocation: Allocation;
  costs: Record<keyof Costs, number>;
}

const DEFAULT_COSTS = { memory: 100, fault: 100_000, writeback: 100_000, softFault: 1000, tlbMiss: 100, walk: 0 };

export function resolveRun(options: SimulateOptions): RunSettings {
  if (typeof options.pager === "string" && options.pager.includes(",")) {
    throw usageError(`this takes one pager, not ${quoted(options.pager)}; compare() takes several`);
  }
  const costs = { ...DEFAULT_COSTS };
  for (const [key, value] of Object.entries(options.costs ?? {})) {
    costs[oneOf("each key of --costs", key.replace("-", ""), Object.keys(costs) as (keyof Costs)[])] = nanoseconds(
      key,
      value,
    );
  }
  return {
    ...resolveSettings(options),
    allocation: allocationOf(options.allocation),
    costs,
  };
}

function nanoseconds(key: string, value: unknown): number {
  const match = /^(\d{1,15}(?:\.\d+)?) ?(ns|us|µs|ms|s)?$/.exec(String(value));
  if (!match)
    throw usageError(`the cost of ${key} must be a time such as 100ns, 50us or 8ms; got ${quoted(String(value))}`);
  return Number(match[1]) * ({ us: 1e3, µs: 1e3, ms: 1e6, s: 1e9 }[match[2]] ?? 1);
}

/** One set of options for each pager under each bit model, in the order asked. */
export function combinations(options: CompareOptions): SimulateOptions[] {
  return listOf<PagerOption>("--pager", options.pager ?? DEFAULT_PAGER)
    .flatMap((pager): PagerOption[] => (typeof pager === "string" ? withRangesSpeltOut(pager) : [pager]))
    .flatMap((pager) =>
      listOf("--load-bit", options.loadBit ?? "clear").flatMap((loadBit) =>
        listOf("--ref-bits", options.refBits ?? "eager").map((refBits) => ({ ...options, pager, loadBit, refBits })),
      ),
    );
}

/** The first of the combinations: what a workload's own list of pagers means to a function that runs one. */
export function firstOf(defaults: CompareOptions, asked: SimulateOptions): SimulateOptions {
  return { ...combinations(defaults)[0], ...(asked.pager !== undefined && { pager: asked.pager }) };
}
