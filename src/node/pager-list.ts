import { listOf } from "../base/validate.js";
import type { PagerOption } from "../pagers/choice.js";

/** A path, as opposed to a built-in name, with any parameters after it. */
const PAGER_FILE = /^(.*\.[cm]?[jt]s)((?::[^:]*)*)$/i;

/** A pager option with any file in it loaded. */
export async function resolvePager(option: PagerOption): Promise<PagerOption> {
  const [, path, assignments] = (typeof option === "string" && PAGER_FILE.exec(option.trim())) || [];
  if (path === undefined) return option;
  return (await import("./pager-file.js")).loadPagerFile(path, assignments.split(":").slice(1));
}

/** The options, with every pager file in them loaded. */
export async function withPagersLoaded<Options extends { pager?: PagerOption | readonly PagerOption[] }>(
  options: Options,
): Promise<Options> {
  if (options.pager === undefined) return options;
  return { ...options, pager: await Promise.all(listOf<PagerOption>("--pager", options.pager).map(resolvePager)) };
}
