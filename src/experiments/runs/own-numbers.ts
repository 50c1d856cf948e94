// Large page numbers are renumbered as they are read. A few settings need the pages' own numbers back.

import { usageError } from "../../base/errors.js";
import type { PageNumbering } from "../../hardware/mmu.js";
import { userOfPageNumbers } from "../../settings/lookup.js";
import type { Settings } from "../../settings/settings.js";
import type { PageNames } from "../../traces/page-names.js";
import { hasNamedPages, originalNumberIn, Renumbering } from "../../traces/page-names.js";
import type { Source } from "../workloads/source.js";

export interface OwnNumbers {
  /** The source's names, and those of any pages that this run adds. */
  names: PageNames;
  numberingOf?(pid: number): PageNumbering | undefined;
}

/** For one run. It works on copies of the names, since it may meet pages that the input never mentions. */
export function ownNumbersIn(source: Source, settings: Settings): OwnNumbers {
  const user = userOfPageNumbers(settings);
  if (user === undefined) return { names: source.names };
  const copies = new Map<PageNames, Renumbering | undefined>();
  function copyOf(names: PageNames): Renumbering | undefined {
    if (hasNamedPages(names))
      throw usageError(`${user} needs page numbers, but the input's pages have names; give them numbers`);
    if (!copies.has(names)) copies.set(names, names.numbers.length > 0 ? Renumbering.from(names) : undefined);
    return copies.get(names);
  }
  return {
    names: copyOf(source.names) ?? source.names,
    numberingOf(pid) {
      const names = copyOf(source.replayedBy?.(pid) ?? source.names);
      return names && { original: originalNumberIn(names), inMachine: (page) => names.ofPage(page) };
    },
  };
}
