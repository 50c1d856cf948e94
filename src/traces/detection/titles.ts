import { NONE } from "../../base/arrays.js";
import { fieldsOf, HEX, markedOf, opOf, PREFIXED_HEX, pairOf } from "../tokens.js";
import { type SampleLine, shareOf } from "./sample.js";
import { meaningOfHeading } from "./values.js";

export const MOST_TITLE_LINES = 20;

/** What programs write where a number is missing. */
const NOT_A_NUMBER = /^([-+]?(nan|inf|infinity)|null|nil|none|undefined|na|#.*)$/i;

const LONG_HEX = /^(?=.*\d)[\da-f]{6,}$/i;

/** Something that a record could hold: a number, a letter or an operation. */
function isField(token: string): boolean {
  if (NOT_A_NUMBER.test(token)) return true;
  const { value } = markedOf(token.replace(/^[[({]+|[\])}.:]+$/g, ""));
  return (HEX.test(value) && (/\d/.test(value) || value.length > 5)) || /^\p{L}$/u.test(value) || opOf(value) !== NONE;
}

/** Letters in a row, and not so many digits that it could be a number with a slip in it. */
export function isWord(token: string): boolean {
  if (token.toUpperCase() === "R/W") return true;
  return /\p{L}{2}/u.test(token) && !isField(token) && !/^\d/.test(token) && token.replace(/\D/g, "").length < 4;
}

/**
 * Whether a line is prose or a ruler, and not a record. A line that is mostly fields never is, however damaged, so
 * that a bad first record is reported and not skipped.
 */
export function isTitle({ text, fields }: SampleLine): boolean {
  if (/^[-=_*~+| ]{3,}$/.test(text)) return true;
  const holdsAddress = fields.some((field) => PREFIXED_HEX.test(field) || (fields.length <= 3 && LONG_HEX.test(field)));
  if (holdsAddress) return false;
  const words = fields.filter(isWord).length;
  const values = fields.filter(isField).length;
  // "Lab 4" is a title, and "4 Reed" is not.
  return words > values || (words === values && (isWord(fields[0]) || words > 1));
}

/** The label in front of a list, as in "Reference string: 7, 0, 1" or "refs = [7, 0, 1]"; or "". */
export function labelOf({ text }: SampleLine, isLastLine: boolean): string {
  const label = /^[^[{]*[:=]/.exec(text)?.[0] ?? "";
  const rest = text.slice(label.length);
  const items = fieldsOf(rest);
  const isName = fieldsOf(label.slice(0, -1)).some(isWord) || /^\p{L}\s*=$/u.test(label);
  const isClockTime = /\d:$/.test(label) && /^\d/.test(rest);
  if (!isName || isClockTime || items.some(isWord)) return "";
  // A label with one number and more lines below, such as "Frames: 3", is a title.
  const isList = /^\s*[[({]/.test(rest) || (shareOf(items, isField) > 0.5 && (items.length > 1 || isLastLine));
  return isList ? label : "";
}

/** Splits off the titles above the first record. Where most lines look like titles, they are data and none is. */
export function splitTitles(lines: readonly SampleLine[]): { titles: SampleLine[]; body: SampleLine[] } {
  // Whatever follows a column's heading is its first record.
  const isHeading = (line?: SampleLine) => line?.fields.length === 1 && meaningOfHeading(line.fields[0]) !== undefined;
  const first = lines.findIndex(
    (line, index) => !isTitle(line) || labelOf(line, index === lines.length - 1) !== "" || isHeading(lines[index - 1]),
  );
  const body = lines.slice(first);
  if (first <= 0 || first > MOST_TITLE_LINES || shareOf(body.slice(1), isTitle) > 0.3)
    return { titles: [], body: [...lines] };

  // Above rows such as "0041f7a0 R", a word with R or W beside it is a damaged record.
  const arePairs = shareOf(body, (line) => pairOf(line.fields)) >= 0.5;
  const damaged = lines.findIndex(
    (line) => arePairs && pairOf(line.fields) && line.fields.some((field) => field.length === 1),
  );
  const count = damaged === NONE ? first : Math.min(first, damaged);
  return { titles: lines.slice(0, count), body: lines.slice(count) };
}
