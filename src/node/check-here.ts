import { createContext, Script } from "node:vm";
import { type CheckReport, check, type TrialOptions } from "../experiments/check/check.js";
import type { TimeLimit } from "../experiments/check/trial.js";
import { choosePager, type PagerOption } from "../pagers/choice.js";
import { resolvePager } from "./pager-list.js";

export interface CheckOptions extends TrialOptions {
  /** A pager that must pick the same victims. */
  against?: PagerOption;
}

/** A script's timeout is the one way to stop a loop and carry on, which shrinking needs. */
function scriptTimeLimit(): TimeLimit {
  const context = createContext({});
  const script = new Script("action()");
  return (timeout, action) => {
    context.action = action;
    try {
      script.runInContext(context, { timeout, displayErrors: false });
      return true;
    } catch (thrown) {
      if ((thrown as NodeJS.ErrnoException | undefined)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return false;
      throw thrown;
    }
  };
}

/** Checks a pager on the calling thread. */
export async function checkHere(
  pager: PagerOption,
  options: CheckOptions,
  onLoaded?: () => void,
): Promise<CheckReport> {
  const own = choosePager(await resolvePager(pager));
  const against = options.against === undefined ? undefined : choosePager(await resolvePager(options.against));
  onLoaded?.();
  return check(own, against, options, scriptTimeLimit());
}
