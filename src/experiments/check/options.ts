import { listOf, oneOf } from "../../base/validate.js";
import type { LoadBit, RefBits } from "../../hardware/mmu.js";
import { LOAD_BITS, REF_BITS } from "../../hardware/mmu.js";
import type { Sees } from "../../pagers/contract.js";
import { seedOf } from "../../settings/settings.js";
import type { Draw, Group } from "./workloads.js";
import { GROUPS, PLAIN_GROUPS } from "./workloads.js";

export interface TrialOptions {
  seed?: number;
  /** The bit models to try: by default the load bits clear and set, and every kind of reference bit. */
  loadBit?: LoadBit | readonly LoadBit[];
  refBits?: RefBits | readonly RefBits[];
  /** References between timer interrupts; each workload's frame count by default. */
  tick?: number;
  /** False leaves freed frames out of the workloads. */
  frees?: boolean;
  /** Demands the reference's very victims, in ties and after frees too. */
  strict?: boolean;
  /** The most that the pager may see: "bits" fails one that is told of hits. */
  sees?: Sees;
  /** Adds the groups that test safety on real hardware. */
  hardware?: boolean;
  /** Milliseconds of processor time for one workload; 2000 by default. */
  timeLimit?: number;
  /** Runs only this group of workloads. */
  group?: Group;
  /** Replays this one string, such as "1 2w free:1 3", at `frames` instead of searching. */
  refs?: string;
  frames?: number;
}

export const drawOf = (options: TrialOptions): Draw => ({
  seed: seedOf(options.seed),
  loadBits: listOf<LoadBit>("--load-bit", options.loadBit ?? ["clear", "set"]).map((bit) =>
    oneOf("--load-bit", bit, LOAD_BITS),
  ),
  refBits: listOf("--ref-bits", options.refBits ?? REF_BITS).map((model) => oneOf("--ref-bits", model, REF_BITS)),
});

/** The groups that these options run. */
export function groupsOf({ group, hardware, frees }: TrialOptions): Group[] {
  const asked = group === undefined ? (hardware ? GROUPS : PLAIN_GROUPS) : [oneOf("--group", group, GROUPS)];
  return asked.filter((each) => each !== "frees" || frees !== false);
}
