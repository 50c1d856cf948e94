// Builds patterns from the lines of a file that could not be read, for its message. They are a guess, for the user to check.

import { groupBy, NONE } from "../../../base/arrays.js";
import { LIMITS } from "../../../base/limits.js";
import { printable, shellWord } from "../../../base/text.js";
import { showHex } from "../../detection/values.js";
import { DECIMAL, HEX, isNumber, isWord } from "../../reading/tokens.js";
import { opOfCell } from "../csv/columns.js";
import { Matcher } from "./matcher.js";
import { parsePatterns } from "./pattern.js";

const MOST_VALUES = 16;
const MOST_PATTERNS = 5;
const MOST_PROCESSES = 16;
const ENDING = /^(stop|exit|end|terminated?|kill)\W*$/i;

/** A line's values, and the text between them. */
function split(line: string): { values: string[]; gaps: string[] } {
  const pieces = line.split(/(\s*[,;]\s*|\s+)/);
  return {
    values: pieces.filter((_, index) => index % 2 === 0),
    gaps: pieces.filter((_, index) => index % 2 === 1).map((gap) => gap.trim() || " "),
  };
}

const isOp = (value: string) => /^(i|ifetch)$/i.test(value) || opOfCell(value, "words") !== NONE;
const distinct = (column: readonly string[]) => new Set(column).size;
const asText = (value: string) => (/[{}#…]|\.\.\.|^$/.test(value) || printable(value) !== value ? "{}" : value);

/** The column most like the references: hex before decimal, varied before dull, and not one that only rises. */
function referencesIn(columns: readonly string[][]): number {
  const scoreOf = (column: readonly string[]) => {
    if (
      distinct(column) === 1 ||
      !column.every((value) => HEX.test(value)) ||
      !column.some((value) => /\d/.test(value))
    )
      return 0;
    const rises = column.every((value, row) => row === 0 || Number(value) >= Number(column[row - 1]));
    return (rises ? 1 : 2 + distinct(column) / column.length) + (showHex(column) ? 2 : 0);
  };
  const scores = columns.map(scoreOf);
  const best = scores.lastIndexOf(Math.max(...scores));
  return scores[best] > 0 || columns.length === 1 ? best : NONE;
}

/** The pattern of the lines that hold references, which all have as many values. */
function mainPattern(lines: readonly string[]): string | undefined {
  const rows = lines.map(split);
  const columns = rows[0].values.map((_, index) => rows.map(({ values }) => values[index]));
  const references = referencesIn(columns);
  if (references === NONE || columns.length > MOST_VALUES) return undefined;
  const others = (test: (column: string[]) => boolean) =>
    columns.findIndex((column, index) => index !== references && test(column));
  // After a word such as REFERENCE, a column of 0 and 1 is more likely to be two processes.
  const hasKeyword = isWord(columns[0][0]);
  const worded = others((column) => column.every(isOp));
  const op =
    worded === NONE && !hasKeyword
      ? others((column) => distinct(column) === 2 && column.every((value) => /^[01]$/.test(value)))
      : worded;
  const pid = others(
    (column) =>
      column !== columns[op] &&
      columns.indexOf(column) < references &&
      column.every((value) => DECIMAL.test(value)) &&
      distinct(column) <= Math.min(MOST_PROCESSES, column.length / 2),
  );
  const values = columns[references];
  const isBareHex = values.every((value) => HEX.test(value)) && values.some((value) => !isNumber(value));
  const fieldOf = (column: string[], index: number) => {
    if (index === references) return isBareHex ? "{address:x}" : showHex(values) ? "{address}" : "{page}";
    if (index === op || index === pid) return index === op ? "{op}" : "{pid}";
    return distinct(column) === 1 && !/^\d/.test(column[0]) ? asText(column[0]) : "{}";
  };
  return (
    columns
      .map((column, index) => fieldOf(column, index) + (rows[0].gaps[index] ?? ""))
      .join("")
      // Long tails are remarks, and other lines may have longer ones.
      .replace(/( \{\}){3,}$/, " ...")
  );
}

/** Flags such as `--record "{pid} {page}"` under which all these lines can be read, if the lines have one main shape. */
export function offeredRecords(given: readonly string[]): string | undefined {
  const lines = given.map((line) => line.replace(/(^|\s)#.*/, "").trim()).filter(Boolean);
  const shapeOf = (line: string) => {
    const { values, gaps } = split(line);
    return `${/^\p{L}{3}/u.test(values[0]) && !isOp(values[0]) && !HEX.test(values[0]) && gaps.length > 0 ? values[0] : ""}/${gaps.join("")}`;
  };
  const groups = [...groupBy(lines, shapeOf).values()].sort((a, b) => b.length - a.length);
  // A header has the shape of its rows, but no digit.
  const usual = (groups[0] ?? []).filter((line) => /\d/.test(line));
  const main = usual.length > 1 && usual.length >= lines.length / 3 ? mainPattern(usual) : undefined;
  if (main === undefined) return undefined;

  if (main.length > LIMITS.patternLength.most) return undefined;

  const usualLines = new Set(usual);
  const others = new Set(lines.filter((line) => !usualLines.has(line)).map((line) => patternOfOther(line, main)));
  // {page} would take a title for a name, so these go first. What has no word of its own is left to the last pattern.
  const worded = [...others].filter((pattern) => pattern !== undefined).slice(0, MOST_PATTERNS);
  const matchers = parsePatterns([...worded, main]).map((pattern) => new Matcher(pattern));
  const isMatched = (line: string) => {
    const bytes = new TextEncoder().encode(`${line}\n`);
    return matchers.some((matcher) => matcher.matches(bytes, 0, bytes.length - 1));
  };
  if (!usual.every(isMatched)) return undefined;
  return [...worded, main, ...(lines.every(isMatched) ? [] : ["..."])]
    .map((pattern) => `--record ${shellWord(pattern).replace(/^[^"'].*/, '"$&"')}`)
    .join(" ");
}

/** The pattern for a line of another shape, if it starts with a word. */
function patternOfOther(line: string, main: string): string | undefined {
  const { values, gaps } = split(line);
  const [word] = values;
  if (!/^\p{L}.{1,40}$/u.test(word) || asText(word) !== word || HEX.test(word) || main.startsWith(word))
    return undefined;
  if (ENDING.test(word) && values.length === 2 && gaps[0] === " " && main.includes("{pid}")) return `${word} {exit}`;
  return gaps.length === 0 ? word : `${word}${gaps[0]}...`;
}
