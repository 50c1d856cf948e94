import { upTo } from "../../base/arrays.js";
import { usageError } from "../../base/errors.js";
import { expandRange } from "../../base/ranges.js";
import { grouped } from "../../base/text.js";
import { listOf, oneOf, wholeNumber } from "../../base/validate.js";
import type { LoadBit } from "../../hardware/mmu.js";
import type { PagerOption } from "../../pagers/choice.js";
import { seedOf } from "../../settings/settings.js";
import type { TableProblem, TableSizeProblem, TlbProblem } from "./book-problems.js";
import { tableProblem, tableSizeProblem, tlbProblem } from "./book-problems.js";
import type { AccessTimeProblem, ReplacementProblem, TranslationProblem } from "./problems.js";
import { accessTimeProblem, Draws, replacementProblem, translationProblem } from "./problems.js";

/** Each --kind, and the problems that it takes in turn. */
const KINDS = {
  both: ["replacement", "replacement", "translation"],
  all: ["replacement", "start", "translation", "access-time"],
  replacement: ["replacement"],
  start: ["start"],
  translation: ["translation"],
  "access-time": ["access-time"],
  table: ["table"],
  tlb: ["tlb"],
  "table-size": ["table-size"],
} as const;

export type Problem =
  ReplacementProblem | TranslationProblem | AccessTimeProblem | TableProblem | TlbProblem | TableSizeProblem;

export interface QuizOptions {
  /** One seed, or several as in "1..30": a sheet for each. */
  seed?: number | string;
  count?: number;
  kind?: keyof typeof KINDS;
  /** The pagers of the replacement problems, taken in turn. */
  pager?: PagerOption | readonly PagerOption[];
  frames?: number;
  loadBit?: LoadBit;
}

export interface Sheet {
  seed: number;
  problems: Problem[];
}

const PAGERS = ["clock", "fifo", "lru", "opt", "car"];
const MOST_PROBLEMS = 100;
const MOST_IN_BATCH = 10_000;

/** A sheet for each seed. All have the first one's shape, and their first n problems are the same whatever the count. */
export function quiz(options: QuizOptions): Sheet[] {
  const seeds = /[., ]/.test(String(options.seed ?? 1))
    ? expandRange("--seed", String(options.seed))
    : [seedOf(options.seed)];
  const kinds = KINDS[oneOf("--kind", options.kind ?? "both", Object.keys(KINDS) as (keyof typeof KINDS)[])];
  const pagers = listOf<PagerOption>("--pager", options.pager ?? PAGERS);
  const count = wholeNumber("--count", options.count ?? 4, 1, MOST_PROBLEMS);
  if (count * seeds.length > MOST_IN_BATCH)
    throw usageError(`that is past the limit of ${grouped(MOST_IN_BATCH)} problems in a batch; use fewer seeds`);

  return seeds.map((seed) => {
    let replacements = 0;
    const problems = upTo(count).map((index) => {
      const draws = new Draws(seed, seeds[0], `quiz/${index}`);
      const kind = kinds[index % kinds.length];
      if (kind === "translation") return translationProblem(draws);
      if (kind === "access-time") return accessTimeProblem(draws);
      if (kind === "table") return tableProblem(draws, options.frames);
      if (kind === "tlb") return tlbProblem(draws);
      if (kind === "table-size") return tableSizeProblem(draws);
      return replacementProblem(draws, pagers[replacements++ % pagers.length], options, kind === "start");
    });
    return { seed, problems };
  });
}
