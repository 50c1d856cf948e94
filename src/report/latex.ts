// LaTeX that needs no package, compiles whatever the pages are called, and fits the text of a plain A4 `article`.

import { sum, upTo } from "../base/arrays.js";
import { printable } from "../base/text.js";

const SPECIALS: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  "[": "{[}",
  "*": "{*}",
  "≥": "$\\geq$",
  "≤": "$\\leq$",
  "×": "$\\times$",
};

/** A little under the 345 points of the text, so that 11-point and 12-point articles have room too. */
const TEXT_POINTS = 328;
const COLUMN_GAP_POINTS = 12;
const MOST_LINES = 36;
/** A longer word may be broken anywhere. */
const LONGEST_WORD = 24;

/** LaTeX's own fonts have no other characters, so those are written as their code, such as (U+4E2D). */
const spelt = (text: string): string =>
  printable(text).replace(/[^ -~≥≤×À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ]/gu, (character) => {
    const code = (character.codePointAt(0) as number).toString(16).toUpperCase();
    return `(U+${code.padStart(4, "0")})`;
  });

const escaped = (text: string) =>
  text
    .replace(/[\\~^<>|[*&%$#_{}≥≤×]/g, (character) => SPECIALS[character] ?? `\\${character}`)
    .replace(/-(?=-)/g, "-{}");

/** Users' text for LaTeX. */
export const latexText = (text: string): string =>
  spelt(text).replace(/\S+/g, (word) =>
    word.length > LONGEST_WORD ? [...word].map(escaped).join("\\allowbreak{}") : escaped(word),
  );

/** A paragraph of LaTeX, with ragged lines, since page names cannot be hyphenated. */
export const latexParagraph = (latex: string): string => `{\\raggedright ${latex}\\par}`;

/** At least as wide as the text is in the 10-point font. */
const pointsOf = (text: string): number =>
  sum(
    [...spelt(text)].map((character) =>
      /[\d*]/.test(character)
        ? 5
        : /['.,:() ]/.test(character)
          ? 3.9
          : /[a-ln-vx-z]/.test(character)
            ? 5.6
            : /[A-LN-VX-Z>+mw]/.test(character)
              ? 8.4
              : 10.3,
    ),
  );

/** Groups neighbours, as many as fit into the room, and one at least. */
function packed<Item>(items: readonly Item[], sizeOf: (item: Item) => number, room: number): Item[][] {
  const groups: Item[][] = [];
  let used = Infinity;
  for (const item of items) {
    used += sizeOf(item);
    if (used > room) {
      groups.push([]);
      used = sizeOf(item);
    }
    groups[groups.length - 1].push(item);
  }
  return groups;
}

/**
 * A grid as tables that each fit on a page. Each repeats the labels and the first `headings` rows.
 *
 * @param ruled The rows that have a rule under them.
 */
export function latexTables(
  labels: readonly string[],
  columns: readonly (readonly string[])[],
  headings: number,
  ruled: readonly number[],
): string[] {
  const widthOf = (cells: readonly string[]) =>
    cells.reduce((most, cell) => Math.max(most, pointsOf(cell)), 0) + COLUMN_GAP_POINTS;
  const room = TEXT_POINTS - widthOf(labels);
  const wrapAt = Math.floor(room - COLUMN_GAP_POINTS);
  return packed(columns, widthOf, room).flatMap((shown) => {
    const alignment = widthOf(shown[0]) > room ? `p{${wrapAt}pt}` : "c".repeat(shown.length);
    const cellOf = (cell: string) =>
      alignment.startsWith("p")
        ? latexParagraph([...spelt(cell)].map(escaped).join("\\allowbreak{}"))
        : escaped(spelt(cell));
    const linesOf = (row: number) => Math.max(1, Math.ceil(pointsOf(shown[0][row]) / (wrapAt - COLUMN_GAP_POINTS)));
    const top = upTo(headings);
    return packed(upTo(labels.length).slice(headings), linesOf, MOST_LINES - sum(top.map(linesOf))).map((rows) => {
      const lines = [...top, ...rows].map(
        (row) =>
          `${[latexText(labels[row]), ...shown.map((cells) => cellOf(cells[row]))].join(" & ")} \\\\${ruled.includes(row) ? " \\hline" : ""}`,
      );
      return [`\\medskip\\noindent`, `\\begin{tabular}{l|${alignment}}`, ...lines, "\\end{tabular}"].join("\n");
    });
  });
}
