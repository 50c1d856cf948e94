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
};

/** Users' text for LaTeX. */
export const latexText = (text: string): string =>
  printable(text).replace(/[\\~^<>|[*&%$#_{}]/g, (character) => SPECIALS[character] ?? `\\${character}`);

/** A table that needs no package, with a rule under each of the rows named. Cells must be LaTeX already. */
export function latexTable(rows: readonly (readonly string[])[], ruled: readonly number[]): string {
  const lines = rows.map((row, index) => `${row.join(" & ")} \\\\${ruled.includes(index) ? " \\hline" : ""}`);
  return [`\\begin{tabular}{l|${"c".repeat(rows[0].length - 1)}}`, ...lines, "\\end{tabular}"].join("\n");
}
