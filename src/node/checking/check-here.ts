import { messageOf, usageError } from "../../base/errors.js";
import { check } from "../../experiments/check/check.js";
import type { TrialOptions } from "../../experiments/check/options.js";
import { megabytesOf } from "../../experiments/check/options.js";
import type { CheckReport } from "../../experiments/check/report.js";
import type { Scheme } from "../../experiments/grading/scheme.js";
import { totalOf } from "../../experiments/grading/scheme.js";
import type { PagerChoice, PagerOption } from "../../pagers/choice.js";
import { choosePager } from "../../pagers/choice.js";
import { resolvePager } from "../pager-list.js";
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
  const fresh = refresher(await resolvePager(pager, { checked: true, megabytes: megabytesOf(options), alone }));
  const { scheme } = options;
  if (!scheme) return check(fresh, await referenceOf(options.against), options, withinTime);
  const reports: CheckReport[] = [];
  for (const { against, options: own, duel } of scheme.parts)
    reports.push(duel ? await fight(fresh, duel, own) : check(fresh, await referenceOf(against), own, withinTime));
  return totalOf(scheme, reports);
}
