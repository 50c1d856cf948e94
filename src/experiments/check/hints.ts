// What a report tells beyond its verdict: the story of each finding, and hints at the mistake behind it.

import type { LoadBit, RefBits } from "../../hardware/mmu.js";
import { MOVE_ON } from "../../kernel/guard.js";
import { SKIP_PINNED } from "../../kernel/memory.js";
import type { CheckFailure, Examiner } from "./examiner.js";
import { trialOf } from "./examiner.js";
import { isExcused } from "./excuses.js";
import { lessonOf, likenessesOf } from "./lesson.js";
import type { Plan } from "./options.js";
import { storyOfPage } from "./page-story.js";
import type { CheckReport } from "./report.js";
import type { Attempt } from "./search.js";
import type { Workloads } from "./workloads.js";

/** The finding with its story. Without `hints`, that says what happened, but not why or what to do. */
export function told(examiner: Examiner, found: CheckFailure, hints: boolean): CheckFailure {
  const { rule, step } = found;
  if (rule === "victim" && examiner.against) {
    const { parted, ...lesson } = lessonOf(examiner, examiner.against, trialOf(found), step);
    return { ...found, lesson: hints && parted ? { ...lesson, parted } : lesson };
  }
  if (rule === "lost-write" || rule === "stale-mapping") {
    const whole = trialOf(found);
    const trial = { ...whole, actions: whole.actions.slice(0, step), hardware: true };
    const story = storyOfPage(trial, rule, hints, (witness) =>
      examiner.play(examiner.fresh(), trial, undefined, { witness }),
    );
    return { ...found, story };
  }
  return hints ? found : { ...found, message: withoutAdvice(found.message) };
}

export const withoutAdvice = (message: string): string => message.replace(SKIP_PINNED, "").replace(MOVE_ON, "");

/** For a wrong victim: what the pager is instead, and under which bits it would be right. */
export function hintsOn(
  examiner: Examiner,
  failure: CheckFailure,
  attempts: readonly Attempt[],
  plan: Plan,
  workloads: Workloads,
): Pick<CheckReport, "equals" | "passesWith"> {
  if (failure.rule !== "victim" || !examiner.against) return {};
  const others = (["small", "medium", "large"] as const).flatMap((group) => workloads(group, plan.draw));
  return {
    equals: likenessesOf(examiner, examiner.against, trialOf(failure), others),
    passesWith: otherBitSettings(examiner, attempts, plan, workloads),
  };
}

/** The widest choice of bit models under which no workload failed, if the check passes when run with just those. */
function otherBitSettings(
  examiner: Examiner,
  attempts: readonly Attempt[],
  { draw, groups }: Plan,
  workloads: Workloads,
): CheckReport["passesWith"] {
  const isClear = (loadBits: readonly LoadBit[], model: RefBits) =>
    !attempts.some(({ broke, trial }) => broke && loadBits.includes(trial.loadBit) && trial.refBits === model);
  const untried = (["clear", "set"] as const).filter((bit) => !draw.loadBits.includes(bit));
  for (const loadBits of [draw.loadBits, ...[...draw.loadBits, ...untried].map((bit) => [bit])]) {
    const refBits = draw.refBits.filter((model) => isClear(loadBits, model));
    if (refBits.length === 0) continue;
    const trials = groups.flatMap((group) => workloads(group, { ...draw, loadBits, refBits }));
    const passes = trials.every((trial) => {
      const found = examiner.examine(trial);
      return !found || isExcused(examiner, found);
    });
    if (passes) return { loadBit: [...loadBits], refBits };
  }
  return undefined;
}
