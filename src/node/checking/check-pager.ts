import { statSync } from "node:fs";
import { pagerError } from "../../base/errors.js";
import { listed } from "../../base/text.js";
import type { CheckReport } from "../../experiments/check/check.js";
import type { PagerOption } from "../../pagers/choice.js";
import { warnOfUnknown } from "../../settings/unknown-options.js";
import { isArchive } from "./archives.js";
import type { CheckOptions } from "./check-here.js";
import { isolated } from "./isolated.js";
import { asHandedIn, Finder } from "./submissions.js";

/**
 * Checks a pager, which may be in a folder or a zip: its contract, its determinism and, with `against`, each of its victims. A name or a path is checked
 * in a process of its own, and a definition on this thread; a workload that runs too long is stopped either way.
 */
export async function checkPager(pager: PagerOption, options: CheckOptions = {}): Promise<CheckReport> {
  warnOfUnknown(options);
  if (typeof pager !== "string" || typeof options.against === "object")
    return (await import("./check-here.js")).checkHere(pager, options);
  const isFolder = /[/\\.]/.test(pager) && statSync(pager, { throwIfNoEntry: false })?.isDirectory();
  if (!isFolder && !isArchive(pager)) return isolated({ kind: "check", pager, options });

  const [first, ...others] = await new Finder(options.entry).submissionsOf(pager);
  if (others.length > 0)
    throw pagerError(
      `${pager} holds several pagers: ${listed([first, ...others].map(({ name }) => name))}; keep one, or name one with --entry`,
    );
  if (first.problem !== undefined) throw pagerError(first.problem);
  return asHandedIn(first, () => isolated({ kind: "check", pager: first.path, options }));
}
