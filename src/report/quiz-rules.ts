// The rules that a problem must state for its answer to be the only one.

import { listed } from "../base/text.js";
import { choosePager } from "../pagers/choice.js";
import type { ParameterValue } from "../pagers/parameters.js";
import { valuesAt } from "../pagers/parameters.js";
import { BUILT_IN } from "../pagers/registry.js";

type Values = Record<string, ParameterValue>;

const HAND = "The hand starts at the oldest page, and after an eviction stands just past the new one.";
const TIES: Record<string, string> = { lru: "the least recently used", oldest: "the one loaded first" };
const adaptive = ({ step }: Values) =>
  `T1 and T2 are clocks, B1 and B2 their histories, and p starts at 0. To evict, look at the head of T1 if |T1| ≥ max(1, p), else of T2: if its bit is set, clear it and move the page to T2's tail; if not, evict it into B1 or B2. Then, if the new page is in B1, raise p by max(1, |B2|/|B1|), to at most the frame count c; if in B2, lower p by max(1, |B1|/|B2|), to at least 0; ${step === "whole" ? "round the quotients down" : "do not round"}. Such a page joins T2's tail. Any other joins T1's tail, after B1 forgets its oldest if |T1| + |B1| = c, or else B2 if the four lists hold 2c pages.`;

const RULES: Record<string, (values: Values) => string> = {
  fifo: () => "Evict the page that was loaded first.",
  lru: () => "Evict the page whose last use is oldest; loading counts as a use.",
  mru: () => "Evict the page that was used last; loading counts as a use.",
  opt: () =>
    "Evict the page whose next use is furthest away. Among pages never used again, evict the one loaded first.",
  lfu: ({ ties }) =>
    `Evict the page with the fewest uses since it was last loaded, and in a tie ${TIES[String(ties)]}.`,
  mfu: ({ ties }) => `Evict the page with the most uses since it was last loaded, and in a tie ${TIES[String(ties)]}.`,
  clock: () =>
    `${HAND} It moves only at a fault with memory full: it clears each set bit that it passes, and takes the first page whose bit is clear.`,
  "enhanced-clock": () =>
    `${HAND} It goes round once for a page that is unreferenced and clean, changing nothing; then once for one that is unreferenced and dirty, clearing the bits that it passes; and then starts again.`,
  gclock: ({ max, initial }) =>
    `${HAND} A new page's counter is ${initial}. Where the hand finds the bit set, it clears it and sets the counter to ${max}; otherwise it lowers the counter by 1, and at 0 evicts the page.`,
  sieve: () =>
    "The hand moves from the oldest page to the newest and starts again. It clears each set bit that it passes, takes the first page whose bit is clear, and waits at the next newer one. New pages join the new end.",
  nru: () =>
    "Each tick clears all reference bits. Evict a page of the lowest class 2 × referenced + dirty, and in a tie the one in the lowest frame.",
  nfu: () =>
    "Each tick adds each page's bit to its counter, and clears the bit. A new page's counter is 0. Evict the page with the lowest counter, and in a tie the one loaded first.",
  aging: ({ bits, recent }) =>
    `Each tick shifts each page's bit into the top of its ${bits}-bit counter, and clears the bit. A new page's counter is 0. Evict the page with the lowest counter${recent ? ", sparing those whose bit is set unless all are" : ""}, and in a tie the one loaded first.`,
  ws: ({ window }) =>
    `After each reference, a page that is not among the last ${window} gives up its frame. If memory is full at a fault, first evict the least recently used page.`,
  pff: ({ interval }) =>
    `If memory is full at a fault, evict the oldest unreferenced page, or else the oldest. Once the new page has its frame: if the fault came more than ${interval} references after the last, every other unreferenced page gives up its frame; and in any case the other pages' bits are cleared.`,
  car: adaptive,
  "car-hw": (values) => `Each fault first clears the bit of the page that the last fault loaded. ${adaptive(values)}`,
};

/** A research pager is too long to state, so it is named with its settings. */
export function rulesOf(label: string, frames: number): string {
  const [name] = label.split(":");
  if (!BUILT_IN.some((definition) => definition.name === name)) return "Its source defines it.";
  const { definition, params } = choosePager(label);
  const values = valuesAt(definition.parameters ?? {}, params, frames);
  const settings = Object.entries(values).map(([key, value]) => `${key} = ${value}`);
  return (
    RULES[name]?.(values) ??
    `${definition.summary}. It follows its paper with the choices in pagelab's docs/pagers.md${settings.length > 0 ? `, and ${listed(settings)}` : ""}.`
  );
}
