// Memory at the start of a run, as a book's problem gives it.

import { groupBy } from "../base/arrays.js";
import { usageError } from "../base/errors.js";
import { printable, quoted } from "../base/text.js";
import { highOf, LARGEST, lowOf } from "../base/uint64.js";

export interface StartOptions {
  /** Frame 0 first, in the step table's marks: "4* 9w >2* ." has * referenced, w dirty, > the hand and . empty. */
  start?: string;
  /** The same as page:frame pairs: "0:6 1:7 3:5". */
  pageTable?: string;
}

export interface StartPage {
  /** As the input calls it. */
  label: string;
  frame: number;
  referenced: boolean;
  dirty: boolean;
}

/** The same, as the machine knows the page; and for a pager that sees the future, its first use or 0. */
export interface Preloaded extends StartPage {
  high: number;
  low: number;
  firstUse?: number;
}

export interface Start {
  /** As it was given. */
  text: string;
  /** The fewest that it needs. */
  frames: number;
  /** In the order that they count as loaded: from the hand on. */
  pages: StartPage[];
}

function pageOf(flag: string, token: string, frame: number): StartPage {
  const marked = markedOf(token.replace(/^>|[*']/g, ""));
  if (!/^[^>:.]+$|^\w+(\.\w+)+$/.test(marked.value))
    throw usageError(`${flag} cannot read ${quoted(token)}; a page is written as in 4, 4*, 4w or >4*w`);
  return { label: marked.value, frame, referenced: token.includes("*"), dirty: marked.write || token.includes("'") };
}

/** A closing w is a mark after a number, a letter or a name such as P1. */
function markedOf(token: string): { value: string; write: boolean } {
  const value = /^(.*\d|\p{L}|0x[\da-f]+)w$/iu.exec(token)?.[1];
  return { value: value ?? token, write: value !== undefined };
}

export function startOf({ start, pageTable }: StartOptions): Start | undefined {
  if (start === undefined && pageTable === undefined) return undefined;
  if (start !== undefined && pageTable !== undefined) throw usageError("give --start or --page-table, not both");
  const flag = start === undefined ? "--page-table" : "--start";
  const text = String(start ?? pageTable).trim();
  const tokens = text
    .replace(/\s*(?::|->|→|=)\s*/g, ":")
    .split(/[\s,;]+/)
    .filter(Boolean);
  if (tokens.length === 0)
    throw usageError(
      `${flag} is empty; ${start === undefined ? 'give pairs such as "0:6 1:7"' : 'give frames such as "4* 9w ."'}`,
    );

  const cells = tokens.map((token, index) => {
    if (start !== undefined) return { token, frame: index };
    const [, page, frame, marks] = /^([^:]+):(\d+|-)([*w']*)$/.exec(token) ?? [];
    if (page === undefined)
      throw usageError(`--page-table takes pairs of page and frame, as in "0:6 1:7"; got ${quoted(token)}`);
    return frame === "-" ? { token: ".", frame: 0 } : { token: page + marks, frame: Number(frame) };
  });
  const hands = cells.filter(({ token }) => token.startsWith(">"));
  if (hands.length > 1) throw usageError(`${flag} has ${hands.length} hands; mark one frame with >`);
  const frames = 1 + cells.reduce((most, { frame }) => Math.max(most, frame), 0);
  const turn = ({ frame }: StartPage) => (frame - (hands[0]?.frame ?? 0) + frames) % frames;
  const pages = cells.flatMap(({ token, frame }) => (/^>?[.\-_]$/.test(token) ? [] : pageOf(flag, token, frame)));
  const [shared] = [...groupBy(pages, ({ frame }) => frame)].find(([, held]) => held.length > 1) ?? [];
  if (shared !== undefined) throw usageError(`${flag} puts two pages in frame ${shared}`);
  return { text, frames, pages: pages.sort((a, b) => turn(a) - turn(b)) };
}

/** The start's pages under the machine's numbers. @param numberOf Undefined for a label that can be no page. */
export function preloaded({ pages }: Start, numberOf: (label: string) => bigint | undefined): Preloaded[] {
  const seen = new Set<bigint>();
  return pages.map((page) => {
    const number = numberOf(page.label);
    if (number === undefined)
      throw usageError(`memory starts with ${quoted(page.label)}, but the input's pages are numbers`);
    if (seen.has(number)) throw usageError(`memory starts with page ${printable(page.label)} in two frames`);
    seen.add(number);
    return { ...page, high: highOf(number), low: lowOf(number) };
  });
}

export const numberIn = (label: string): bigint | undefined =>
  /^(\d{1,20}|0x[\da-f]{1,16}|0b[01]{1,64})$/i.test(label) && BigInt(label) <= LARGEST ? BigInt(label) : undefined;
