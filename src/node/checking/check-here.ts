import { messageOf, usageError } from "../../base/errors.js";
import type { CheckReport, TrialOptions } from "../../experiments/check/check.js";
import { check } from "../../experiments/check/check.js";
import type { PagerOption } from "../../pagers/choice.js";
import { choosePager } from "../../pagers/choice.js";

import { resolvePager } from "../pager-list.js";
import { withinTime } from "../time-limit.js";

export interface CheckOptions extends TrialOptions {
  /** A pager whose definition the victims must fit. */
  against?: PagerOption;
}

/** Checks a pager on the calling thread. */
export async function checkHere(pager: PagerOption, options: CheckOptions, within = withinTime): Promise<CheckReport> {
  const own = await resolvePager(pager);
  const against =
    options.against === undefined
      ? undefined
      : choosePager(
          await resolvePager(options.against).catch((thrown) => {
            throw usageError(`the pager given to --against does not load: ${messageOf(thrown)}`);
          }),
        );
  const { origin } = choosePager(own);
  return check(() => choosePager(origin.kind === "script" ? origin.reload() : own), against, options, within);
}
