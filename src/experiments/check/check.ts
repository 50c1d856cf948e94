import fc from "fast-check";
import { usageError } from "../../base/errors.js";
import { listOf, oneOf, wholeNumber } from "../../base/validate.js";
import { LOAD_BITS, type LoadBit, REF_BITS, type RefBits } from "../../hardware/mmu.js";
import { seedOf } from "../../kernel/settings.js";
import type { PagerChoice } from "../../pagers/choice.js";
import { minimised } from "./shrink.js";
import { type Traits, traitsOf } from "./traits.js";
import {
  type Action,
  actionsFromText,
  actionsToText,
  type Outcome,
  play,
  type TimeLimit,
  type Trial,
  type Victim,
} from "./trial.js";

export interface TrialOptions {
  seed?: number;
  /** The bit models to try; all of them by default. */
  loadBit?: LoadBit | readonly LoadBit[];
  refBits?: RefBits | readonly RefBits[];
  /** False leaves freed frames out of the workloads. */
  frees?: boolean;
  /** Milliseconds for one workload; 2000 by default. */
  timeLimit?: number;
  /** Replays this one string, such as "1 2w free:1 3", at `frames` instead of searching. */
  refs?: string;
  frames?: number;
}

/** The smallest workload found that shows what is wrong. */
export interface CheckFailure {
  rule: "contract" | "time" | "determinism" | "victim";
  message: string;
  refs: string;
  frames: number;
  loadBit: LoadBit;
  refBits: RefBits;
  /** The place in `refs` where it went wrong, counted from 1. */
  step: number;
  /** For the rules "victim" and "determinism": this pager's choice, and the other one. */
  chose?: Victim;
  expected?: Victim;
}

export interface CheckReport {
  pager: string;
  against?: string;
  passed: boolean;
  /** How many workloads ran. */
  workloads: number;
  failure?: CheckFailure;
  /** Measured only if the pager passed. */
  traits?: Traits;
}

/** Small workloads come first, because a failure among them is short already. */
const ROUNDS = [
  { runs: 1200, frames: 4, length: 30 },
  { runs: 300, frames: 8, length: 150 },
  { runs: 12, frames: 100, length: 2000 },
];

/** While an endless loop is being shrunk, a trial that takes this long is taken to be in it. */
const SHRINKING_MILLISECONDS = 50;

/** Checks a pager's contract and determinism, and that it picks the same victims as a reference pager. */
export function check(
  pager: PagerChoice,
  against: PagerChoice | undefined,
  options: TrialOptions,
  within: TimeLimit,
): CheckReport {
  const seed = seedOf(options.seed);
  const limit = wholeNumber("--time-limit", options.timeLimit ?? 2000, 1, 3_600_000);
  const loadBits = listOf("--load-bit", options.loadBit ?? LOAD_BITS).map((bit) => oneOf("--load-bit", bit, LOAD_BITS));
  const refBits = listOf("--ref-bits", options.refBits ?? REF_BITS).map((model) =>
    oneOf("--ref-bits", model, REF_BITS),
  );
  const examine = (trial: Trial, milliseconds = limit) =>
    failureOf(pager, against, trial, (player) => play(player, trial, milliseconds, within));
  const report = (workloads: number, failure?: CheckFailure, traits?: Traits): CheckReport => ({
    pager: pager.label,
    against: against?.label,
    passed: failure === undefined,
    workloads,
    failure,
    traits,
  });

  if (options.refs !== undefined || options.frames !== undefined) {
    if (options.refs === undefined || options.frames === undefined)
      throw usageError("to replay one workload, give both --refs and --frames");
    return report(
      1,
      examine({
        frames: wholeNumber("--frames", options.frames, 1),
        loadBit: loadBits[0],
        refBits: refBits[0],
        actions: actionsFromText(options.refs),
      }),
    );
  }

  let workloads = 0;
  for (const round of ROUNDS) {
    for (const trial of fc.sample(trials(round, loadBits, refBits, options.frees !== false), {
      seed,
      numRuns: round.runs,
    })) {
      workloads++;
      const failure = examine(trial);
      if (failure) return report(workloads, shrunk(trial, failure, examine));
    }
  }

  let failure: CheckFailure | undefined;
  const traits = traitsOf(pager, seed, (player, trial) => {
    const outcome = failure ? { victims: [], faults: 1 } : play(player, trial, limit, within);
    if (outcome.breach)
      failure = shrunk(trial, failureOf(pager, undefined, trial, () => outcome) as CheckFailure, examine);
    return outcome;
  });
  return report(workloads, failure, failure ? undefined : traits);
}

function trials(
  round: (typeof ROUNDS)[number],
  loadBits: LoadBit[],
  refBits: RefBits[],
  frees: boolean,
): fc.Arbitrary<Trial> {
  const kinds: Action["kind"][] = ["read", "read", "read", "read", "read", "read", "write", "write", "write"];
  const shape = fc.record({
    frames: fc.integer({ min: 1, max: round.frames }),
    spread: fc.integer({ min: 1, max: 3 }),
    freeing: fc.boolean(),
  });
  return fc.noBias(
    shape.chain(({ frames, spread, freeing }) => {
      const kind = fc.constantFrom<Action["kind"]>(...kinds, frees && freeing ? "free" : "read");
      const action = fc.record({ page: fc.integer({ min: 1, max: frames * spread + 2 }), kind });
      return fc.record({
        frames: fc.constant(frames),
        loadBit: fc.constantFrom(...loadBits),
        refBits: fc.constantFrom(...refBits),
        actions: fc.array(action, { minLength: round.length >> 1, maxLength: round.length, size: "max" }),
      });
    }),
  );
}

function shrunk(
  trial: Trial,
  failure: CheckFailure,
  examine: (trial: Trial, milliseconds?: number) => CheckFailure | undefined,
): CheckFailure {
  const hurry = failure.rule === "time" ? SHRINKING_MILLISECONDS : undefined;
  let best = failure;
  const least = minimised({ ...trial, actions: trial.actions.slice(0, failure.step) }, (candidate) => {
    const found = examine(candidate, hurry);
    if (found?.rule === failure.rule) best = found;
    return found?.rule === failure.rule;
  });
  // A hurried trial may only have been slow.
  return hurry === undefined ? best : (examine(least) ?? failure);
}

function failureOf(
  pager: PagerChoice,
  against: PagerChoice | undefined,
  trial: Trial,
  run: (player: PagerChoice) => Outcome,
): CheckFailure | undefined {
  const { frames, loadBit, refBits, actions } = trial;
  const at = (index: number) => ({
    refs: actionsToText(actions.slice(0, index + 1)),
    frames,
    loadBit,
    refBits,
    step: index + 1,
  });
  const own = run(pager);
  if (own.breach) return { ...own.breach, ...at(Math.min(own.victims.length, actions.length - 1)) };

  const difference = (other: Outcome, rule: CheckFailure["rule"], message: string): CheckFailure | undefined => {
    const index = own.victims.findIndex((victim, place) => victim?.frame !== other.victims[place]?.frame);
    return index < 0
      ? undefined
      : { rule, message, ...at(index), chose: own.victims[index], expected: other.victims[index] };
  };
  const unsteady = `pager ${pager.label} chose differently on a second run; take random numbers from context.random, and keep all state inside create`;
  const repeated = difference(run(pager), "determinism", unsteady);
  if (repeated || !against) return repeated;

  const reference = run(against);
  if (reference.breach)
    throw usageError(`the pager given to --against fails its own check: ${reference.breach.message}`);
  return difference(reference, "victim", `pager ${pager.label} chose another victim than ${against.label}`);
}
