import { usageError } from "../../base/errors.js";
import { listOf, oneOf, wholeNumber } from "../../base/validate.js";
import type { LoadBit, RefBits } from "../../hardware/mmu.js";
import { LOAD_BITS, REF_BITS } from "../../hardware/mmu.js";
import type { PagerChoice } from "../../pagers/choice.js";
import { seedOf } from "../../settings/settings.js";
import { MISSES_HITS } from "../runs/run-result.js";
import type { CheckFailure, Scrutiny } from "./examiner.js";
import { Examiner } from "./examiner.js";
import { lessonOf, likenessesOf } from "./lesson.js";
import { minimised } from "./shrink.js";
import type { Traits } from "./traits.js";
import { traitsOf } from "./traits.js";
import type { Outcome, TimeLimit, Trial } from "./trial.js";
import { actionsFromText, actionsToText } from "./trial.js";
import type { Group } from "./workloads.js";
import { GROUPS, trialsOf } from "./workloads.js";

export interface TrialOptions {
  seed?: number;
  /** The bit models to try: by default the load bits clear and set, and every kind of reference bit. */
  loadBit?: LoadBit | readonly LoadBit[];
  refBits?: RefBits | readonly RefBits[];
  /** False leaves freed frames out of the workloads. */
  frees?: boolean;
  /** Demands the reference's very victims, in ties and after frees too. */
  strict?: boolean;
  /** Milliseconds of processor time for one workload; 2000 by default. */
  timeLimit?: number;
  /** Runs only this group of workloads. */
  group?: Group;
  /** Replays this one string, such as "1 2w free:1 3", at `frames` instead of searching. */
  refs?: string;
  frames?: number;
}

export interface CheckReport {
  pager: string;
  against?: string;
  passed: boolean;
  /** How many workloads ran. */
  workloads: number;
  /** Whether each group of workloads passed. */
  groups: Partial<Record<Group, boolean>>;
  failure?: CheckFailure;
  /** A difference that shows only once a frame has been freed, and is no failure. */
  afterFree?: CheckFailure;
  /** For a pager that fails: the built-in pagers and settings whose victims it has. */
  equals?: string[];
  notes: string[];
  /** Measured only if the pager passed. */
  traits?: Traits;
}

/** While an endless loop is being shrunk, a trial that takes this much processor time is taken to be in it. */
const SHRINKING_MILLISECONDS = 50;
/** Chance may repeat itself once, but hardly this often. */
const REPLAY_REPEATS = 40;
/** How many references shrinking may play, and what a trial costs besides, by how it ends. */
const SHRINKING = { budget: 600_000, trial: 100, time: 12_000, contract: 2000 };

/** Checks a pager's contract and determinism, and that it picks victims which a reference pager allows. */
export function check(
  fresh: () => PagerChoice,
  against: PagerChoice | undefined,
  options: TrialOptions,
  within: TimeLimit,
): CheckReport {
  const seed = seedOf(options.seed);
  const limit = wholeNumber("--time-limit", options.timeLimit ?? 2000, 1, 3_600_000);
  const loadBits = listOf<LoadBit>("--load-bit", options.loadBit ?? ["clear", "set"]).map((bit) =>
    oneOf("--load-bit", bit, LOAD_BITS),
  );
  const refBits = listOf("--ref-bits", options.refBits ?? REF_BITS).map((model) =>
    oneOf("--ref-bits", model, REF_BITS),
  );
  const examiner = new Examiner(fresh, against, options.strict === true, limit, within);
  const report: CheckReport = {
    pager: fresh().label,
    against: against?.label,
    passed: true,
    workloads: 0,
    groups: {},
    notes: [],
  };

  /** Files a finding, and returns whether it is a failure. Books and papers never free a frame. */
  function file(found: CheckFailure): boolean {
    const hasFreed = found.refs
      .split(" ")
      .slice(0, found.step)
      .some((token) => token.startsWith("free"));
    const isExcused = hasFreed && !options.strict && (found.rule === "victim" || examiner.last?.ignoresFrees);
    if (found.rule === "victim" && against) found.lesson = lessonOf(examiner, against, trialOf(found), found.step);
    report[isExcused ? "afterFree" : "failure"] ??= found;
    report.passed &&= Boolean(isExcused);
    return !isExcused;
  }

  if (options.refs !== undefined || options.frames !== undefined) {
    if (options.refs === undefined || options.frames === undefined)
      throw usageError("to replay one workload, give both --refs and --frames");
    const trial = trialOf({
      refs: options.refs,
      frames: wholeNumber("--frames", options.frames, 1),
      loadBit: loadBits[0],
      refBits: refBits[0],
    });
    const scrutiny = { repeats: 0, interleaves: false, milliseconds: examiner.limitFor(trial) };
    const found =
      examiner.examine(trial, { ...scrutiny, repeats: trial.actions.length > 1000 ? 1 : REPLAY_REPEATS }) ??
      examiner.examine(trial, { ...scrutiny, interleaves: true });
    report.workloads = 1;
    if (found) file(found);
  } else {
    const asked = options.group === undefined ? GROUPS : [oneOf("--group", options.group, GROUPS)];
    for (const group of asked.filter((each) => each !== "frees" || options.frees !== false)) {
      // Each further endless loop would cost the whole time limit.
      report.groups[group] = report.failure?.rule !== "time" && passes(group);
    }
    const { failure } = report;
    if (failure?.rule === "victim" && against) {
      const others = (["small", "medium", "large"] as const).flatMap((group) =>
        trialsOf(group, seed, loadBits, refBits),
      );
      report.equals = likenessesOf(examiner, against, trialOf(failure), others);
    }
    if (report.passed && options.group === undefined) measureTraits();
  }
  if (examiner.last?.missesHits) report.notes.push(`Note: ${MISSES_HITS}.`);
  return report;

  function passes(group: Group): boolean {
    for (const trial of trialsOf(group, seed, loadBits, refBits)) {
      const scrutiny = {
        repeats: group === "long" ? 0 : 1,
        interleaves: group === "interleaved",
        milliseconds: examiner.limitFor(trial),
      };
      report.workloads++;
      // The many small workloads are run again only to tell a wrong victim from one that chance chose.
      const isMany = group === "small" || group === "frees";
      const first = examiner.examine(trial, isMany ? { ...scrutiny, repeats: 0 } : scrutiny);
      const found =
        isMany && first?.rule === "victim" ? (examiner.examine(trial, { ...scrutiny, repeats: 3 }) ?? first) : first;
      if (!found) continue;
      if (report.failure || file(shrunk(examiner, found, scrutiny))) return false;
      // The difference is on record; what is left to find in this group is a broken contract.
      const alone = new Examiner(fresh, undefined, false, limit, within);
      for (const other of examiner.last?.ignoresFrees ? [] : trialsOf(group, seed, loadBits, refBits)) {
        const breach = alone.examine(other, scrutiny);
        if (breach) return !file(shrunk(alone, breach, scrutiny));
      }
      break;
    }
    return true;
  }

  function measureTraits(): void {
    const traits = traitsOf(seed, (trial, other) => {
      const outcome: Outcome = report.passed
        ? examiner.play(other ?? fresh(), trial)
        : { victims: [], givenBack: new Map(), faults: 1 };
      if (outcome.breach) {
        const scrutiny = { repeats: 0, interleaves: false, milliseconds: limit };
        const whole = {
          ...outcome.breach,
          ...trial,
          refs: actionsToText(trial.actions),
          step: trial.actions.length,
          actions: undefined,
        };
        file(shrunk(examiner, examiner.examine(trial, scrutiny) ?? whole, scrutiny));
      }
      return outcome;
    });
    if (report.passed) report.traits = traits;
  }
}

const trialOf = ({
  refs,
  frames,
  loadBit,
  refBits,
}: Pick<CheckFailure, "refs" | "frames" | "loadBit" | "refBits">): Trial => ({
  frames,
  loadBit,
  refBits,
  actions: actionsFromText(refs),
});

/** The same failure on a shorter workload. The effort is counted in references, so it is the same on any computer. */
function shrunk(examiner: Examiner, failure: CheckFailure, scrutiny: Scrutiny): CheckFailure {
  const { rule } = failure;
  const hurried = { ...scrutiny, milliseconds: rule === "time" ? SHRINKING_MILLISECONDS : scrutiny.milliseconds };
  let best = failure;
  let left = SHRINKING.budget;
  minimised(
    trialOf(failure),
    (candidate) => {
      const found = examiner.examine(candidate, hurried);
      left -=
        SHRINKING.trial +
        candidate.actions.length +
        (found?.rule === "time" ? SHRINKING.time : found?.rule === "contract" ? SHRINKING.contract : 0);
      if (found?.rule === rule) best = found;
      return found?.rule === rule;
    },
    () => left > 0,
  );
  // A hurried trial may only have been slow, and the string is cut at its wrong step: it must fail as it is printed.
  const confirmed = rule === "determinism" ? best : examiner.examine(trialOf(best), scrutiny);
  return confirmed?.rule === rule ? confirmed : failure;
}
