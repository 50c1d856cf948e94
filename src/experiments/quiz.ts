import { upTo } from "../base/arrays.js";
import { Random } from "../base/random.js";
import { listOf, oneOf, wholeNumber } from "../base/validate.js";
import type { LoadBit } from "../hardware/mmu.js";
import { type Access, Machine } from "../kernel/machine.js";
import { seedOf } from "../kernel/settings.js";
import type { PagerOption } from "../pagers/choice.js";
import { type Explanation, explain } from "./explain/explain.js";

const QUIZ_KINDS = ["both", "replacement", "translation"] as const;

export interface QuizOptions {
  seed?: number;
  count?: number;
  kind?: (typeof QUIZ_KINDS)[number];
  /** The pagers of the replacement problems, taken in turn. */
  pager?: PagerOption | readonly PagerOption[];
  frames?: number;
  loadBit?: LoadBit;
}

export interface ReplacementProblem {
  kind: "replacement";
  references: string;
  answer: Explanation;
}

export interface TranslationProblem {
  kind: "translation";
  pageSize: number;
  addressBits: number;
  /** Each page's frame, or null if it is not present. */
  table: (number | null)[];
  /** How each address goes with that table. */
  answer: Access[];
}

export type Problem = ReplacementProblem | TranslationProblem;

const PAGERS = ["clock", "fifo", "lru", "opt", "car"];
const MOST_PROBLEMS = 100;
const MOST_FRAMES = 16;

/** Problems with their answers. The first n problems of a seed are the same whatever the count. */
export function quiz(options: QuizOptions): Problem[] {
  const seed = seedOf(options.seed);
  const kind = oneOf("--kind", options.kind ?? "both", QUIZ_KINDS);
  const pagers = listOf<PagerOption>("--pager", options.pager ?? PAGERS);
  let replacements = 0;
  return upTo(wholeNumber("--count", options.count ?? 4, 1, MOST_PROBLEMS)).map((index) => {
    const random = new Random(seed, `quiz/${index}`);
    const isTranslation = kind === "translation" || (kind === "both" && index % 3 === 2);
    return isTranslation
      ? translationProblem(random)
      : replacementProblem(random, pagers[replacements++ % pagers.length], options);
  });
}

function replacementProblem(random: Random, pager: PagerOption, options: QuizOptions): ReplacementProblem {
  const frames = wholeNumber("--frames", options.frames ?? 3 + random.below(2), 1, MOST_FRAMES);
  const loadBit = options.loadBit ?? random.pick(["clear", "set"] as const);
  for (;;) {
    const pages: number[] = [];
    while (pages.length < 2 * frames + 6) {
      const page =
        pages.length > 2 && random.fraction() < 0.35 ? random.pick(pages.slice(-4)) : random.below(frames + 3);
      if (page !== pages.at(-1) || frames === 1) pages.push(page);
    }
    const references = pages.join(" ");
    // A problem is worth doing if it has both hits and evictions. FIFO judges, so that any pager gets a problem.
    const { evictions, faults } = explain(references, { frames, pager: "fifo" });
    if (evictions < 3 || faults > pages.length - 3) continue;
    return {
      kind: "replacement",
      references,
      answer: explain(references, { frames, pager, loadBit, seed: options.seed }),
    };
  }
}

function translationProblem(random: Random): TranslationProblem {
  const pageSize = random.pick([256, 1024, 4096]);
  const pages = upTo(8);
  const shuffled = pages
    .map((page) => ({ page, key: random.fraction() }))
    .sort((a, b) => a.key - b.key)
    .map(({ page }) => page);
  const resident = shuffled.slice(0, 5);

  // Frames are handed out in order, so the order of first use decides the table.
  const prepared = () => {
    const machine = new Machine({ frames: pages.length, pageSize, levels: [3] });
    for (const page of resident) machine.access(page * pageSize);
    return machine;
  };
  const asked = resident.slice(1, 4);
  asked.splice(random.below(4), 0, shuffled[5]);
  const machine = prepared();
  return {
    kind: "translation",
    pageSize,
    addressBits: 3 + Math.round(Math.log2(pageSize)),
    table: pages.map((page) => machine.entry(page * pageSize)?.frame ?? null),
    answer: asked.map((page) => prepared().access(page * pageSize + random.below(pageSize))),
  };
}
