import { NONE } from "../base/arrays.js";
import { Op } from "../kernel/batch.js";

export const DECIMAL = /^\d+$/;
export const PREFIXED_HEX = /^0x[\da-f]+$/i;
export const HEX = /^(0x)?[\da-f]+$/i;
/** A number whose commas could be thousands separators. */
export const GROUPED_BY_COMMAS = /(?<![\d,])[1-9]\d{0,2}(,\d{3})+(?![\d]|,\d)/;
export const GROUPED_BY_SPACES = /^[1-9]\d{0,2}( \d{3})+$/;

export const isNumber = (token: string): boolean => DECIMAL.test(token) || PREFIXED_HEX.test(token);

/** A comment, or the fence of a block pasted from Markdown. A spreadsheet's #N/A or #DIV/0! is damage instead. */
const COMMENT = /#(?!N\/A\b|[A-Z/0]+[!?])|^\s*```\w*\s*$/;

export function withoutComment(line: string): string {
  const start = line.search(COMMENT);
  return (start === NONE ? line : line.slice(0, start)).trim();
}

/** The fields of a line, however they are separated or quoted. */
export function fieldsOf(line: string): string[] {
  return line.split(/[\s,;"'→]+|->/).filter((field) => field !== "");
}

/** Takes the digit grouping out of numbers such as 1,024. */
export function ungrouped(text: string): string {
  if (GROUPED_BY_SPACES.test(text)) return text.replaceAll(" ", "");
  return text.replace(new RegExp(GROUPED_BY_COMMAS, "g"), (number) => number.replaceAll(",", ""));
}

/** Op.Read or Op.Write for a word such as R, Write or store; otherwise NONE. */
export function opOf(word: string): number {
  if (/^(r|rd|read|l|load)$/i.test(word)) return Op.Read;
  return /^(w|wr|write|s|store)$/i.test(word) ? Op.Write : NONE;
}

/** A value and its operation, in either order, with an optional third field that is ignored. */
export function pairOf(fields: readonly string[]): { value: string; op: number } | undefined {
  if (fields.length < 2 || fields.length > 3) return undefined;
  const [first, second, third = "0"] = fields;
  if (opOf(second) !== NONE && /^\d{1,6}$/.test(third)) return { value: first, op: opOf(second) };
  return opOf(first) === NONE ? undefined : { value: second, op: opOf(first) };
}

/** Splits off the w that marks a write: after a number, or after a name of one letter. */
export function markedOf(token: string): { value: string; op: number } {
  const match = /^(\d+|0x[\da-f]+|\d[\da-f]{3,})([rw])$/i.exec(token) ?? /^(\p{L})(w)$/u.exec(token);
  return match ? { value: match[1], op: opOf(match[2]) } : { value: token, op: Op.Read };
}

/** The cells of a table row. Quotes may hold the delimiter; undefined if one is left open. */
export function cellsOf(line: string, delimiter: string): string[] | undefined {
  const cells = [""];
  let inQuotes = false;
  const row = delimiter === " " ? line.trim().replace(/\s+/g, " ") : line;
  for (let at = 0; at < row.length; at++) {
    if (row[at] === delimiter && !inQuotes) cells.push("");
    else if (row[at] !== '"') cells[cells.length - 1] += row[at];
    else if (inQuotes && row[at + 1] === '"') cells[cells.length - 1] += row[++at];
    else inQuotes = !inQuotes;
  }
  return inQuotes ? undefined : cells.map((cell) => cell.trim());
}
