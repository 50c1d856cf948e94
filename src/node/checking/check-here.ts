import { messageOf, usageError } from "../../base/errors.js";
import type { CheckReport } from "../../experiments/check/check.js";
import { check } from "../../experiments/check/check.js";
import type { TrialOptions } from "../../experiments/check/options.js";
import type { PagerOption } from "../../pagers/choice.js";
import { choosePager } from "../../pagers/choice.js";
import { resolvePager } from "../pager-list.js";
import { withinTime } from "../time-limit.js";

export interface CheckOptions extends TrialOptions {
  /** A pager whose definition the victims must fit. */
  against?: PagerOption;
  /** Of several pagers in a folder or zip, the one to check: its file's name, with or without the extension. */
  entry?: string;
}

/** Checks a pager on the calling thread. */
export async function checkHere(
  pager: PagerOption,
  options: CheckOptions,
  within = withinTime,
  alone = false,
): Promise<CheckReport> {
  const own = await resolvePager(pager, { checked: true, alone });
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
