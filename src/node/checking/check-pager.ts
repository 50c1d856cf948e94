import type { CheckReport } from "../../experiments/check/check.js";
import type { PagerOption } from "../../pagers/choice.js";
import { warnOfUnknown } from "../../settings/unknown-options.js";
import type { CheckOptions } from "./check-here.js";
import { isolated } from "./isolated.js";

/**
 * Checks a pager: its contract, its determinism and, with `against`, each of its victims. A name or a path is checked
 * in a process of its own, and a definition on this thread; a workload that runs too long is stopped either way.
 */
export async function checkPager(pager: PagerOption, options: CheckOptions = {}): Promise<CheckReport> {
  warnOfUnknown(options);
  if (typeof pager === "string" && typeof options.against !== "object")
    return isolated({ kind: "check", pager, options });
  return (await import("./check-here.js")).checkHere(pager, options);
}
