import { messageOf, usageError } from "../../base/errors.js";
import { check, encore } from "../../experiments/check/check.js";
import type { TrialOptions } from "../../experiments/check/options.js";
import { megabytesOf } from "../../experiments/check/options.js";
import type { CheckReport } from "../../experiments/check/report.js";
import type { Scheme } from "../../experiments/grading/scheme.js";
import { lackOfParameters, totalOf } from "../../experiments/grading/scheme.js";
import type { PagerChoice, PagerOption } from "../../pagers/choice.js";
import { choosePager, withParameters } from "../../pagers/choice.js";
import { resolvePager } from "../pager-list.js";
import { hushed } from "../prints.js";
import { withinTime } from "../time-limit.js";
import { fight } from "./contest.js";

export interface CheckOptions extends TrialOptions {
  /** A pager whose definition the victims must fit. */
  against?: PagerOption;
  /** Of several pagers in a folder or archive, the one to check: its file's name, with or without the extension. */
  entry?: string;
  /** The path of an assignment file. */
  assignment?: string;
}

export interface SchemeOptions extends CheckOptions {
  /** What the assignment file holds. */
  scheme?: Scheme;
}

/** Gives the pager with its file run afresh. */
export function refresher(pager: PagerOption): () => PagerChoice {
  const { origin } = choosePager(pager);
  return () => choosePager(origin.kind === "script" ? origin.reload() : pager);
}

async function referenceOf(against: PagerOption | undefined): Promise<PagerChoice | undefined> {
  if (against === undefined) return undefined;
  const loaded = await resolvePager(against).catch((thrown) => {
    throw usageError(`the pager given to --against does not load: ${messageOf(thrown)}`);
  });
  return choosePager(loaded);
}

/** Checks a pager on the calling thread. @param alone The files beside it are other people's. */
export async function checkHere(pager: PagerOption, options: SchemeOptions, alone = false): Promise<CheckReport> {
  const load = async (option: PagerOption) =>
    refresher(await resolvePager(option, { checked: true, megabytes: megabytesOf(options), alone }));
  const loaded = await load(pager);
  let hasPrinted = false;

  /** Its prints show once: from the first failure, or from the workload that is replayed. */
  async function checked(fresh: () => PagerChoice, against: PagerOption | undefined, own: TrialOptions) {
    const reference = await referenceOf(against);
    const report = hushed(() => check(fresh, reference, own, withinTime));
    if (!hasPrinted && (report.failure || own.refs !== undefined))
      hushed(() => encore(fresh, own, withinTime, report.failure))();
    hasPrinted ||= !report.passed;
    return report;
  }

  const { scheme } = options;
  if (!scheme) return checked(loaded, options.against, options);
  const { label } = hushed(loaded);
  const variants = new Map([["", loaded]]);
  const reports: CheckReport[] = [];
  for (const { against, options: own, duel, params = "" } of scheme.parts) {
    const lack = hushed(() => lackOfParameters(loaded(), params));
    if (lack) {
      reports.push(lack);
      continue;
    }
    const fresh =
      variants.get(params) ??
      (await load(typeof pager === "string" ? `${pager}:${params}` : withParameters(pager, params.split(":"))));
    variants.set(params, fresh);
    reports.push(duel ? await fight(fresh, duel, own) : await checked(fresh, against, own));
  }
  return totalOf(scheme, label, reports);
}
