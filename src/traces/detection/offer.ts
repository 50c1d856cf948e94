// Builds patterns from the lines of a file that could not be read, for its message. advice.ts tries them.

import { groupBy, NONE, upTo } from "../../base/arrays.js";
import { printable, shellWord } from "../../base/text.js";
import type { DecodeOptions } from "../format.js";
import { opOfCell } from "../formats/csv/columns.js";
import { bytesOfLine } from "../patterns/matcher.js";
import { decodeLine } from "../reading/encoding.js";
import { HEX, isNumber, isWord } from "../reading/tokens.js";
import { type Claim, rival } from "./claim.js";
import { meaningOfHeading } from "./headings.js";
import { showHex } from "./values.js";

const MOST_VALUES = 16;
const MOST_PATTERNS = 5;
const MOST_PROCESSES = 16;
const ENDING = /^(stop|exit|end|terminated?|kill)\W*$/i;

interface Row {
  values: string[];
  /** The text after each value. */
  gaps: string[];
}

function split(line: string): Row {
  const pieces = line.replace(/\s+/g, " ").split(/( ?[,;] ?| )/);
  return {
    values: pieces.filter((_, index) => index % 2 === 0),
    gaps: pieces.filter((_, index) => index % 2 === 1).map((gap) => gap.trim() || " "),
  };
}

const isOp = (value: string) => /^(i|ifetch)$/i.test(value) || opOfCell(value, "words") !== NONE;
const distinct = (column: readonly string[]) => new Set(column).size;
const asText = (value: string) => (/[{}#…]|\.\.\.|^$/.test(value) || printable(value) !== value ? "{}" : value);

/** The column most like the references: labelled so, hex before decimal, varied before dull, and not one that only rises. */
function referencesIn(columns: readonly string[][], labels: readonly string[]): number {
  const scores = columns.map((column, index) => {
    const isHex = column.every((value) => HEX.test(value)) && column.some((value) => /\d/.test(value));
    if (distinct(column) === 1 || !isHex) return 0;
    const rises = column.every((value, row) => row === 0 || Number(value) >= Number(column[row - 1]));
    const evidence = (showHex(column) ? 2 : 0) + (meaningOfHeading(labels[index]) ? 4 : 0);
    return (rises ? 1 : 2 + distinct(column) / column.length) + evidence;
  });
  const best = scores.lastIndexOf(Math.max(...scores));
  return scores[best] > 0 || columns.length === 1 ? best : NONE;
}

/** The pattern of records that all have as many values. */
function mainPattern(rows: readonly Row[], { pageSize }: DecodeOptions): string | undefined {
  const { values: first, gaps } = rows[0];
  if (first.length > MOST_VALUES) return undefined;
  const columns = first.map((_, index) => rows.map(({ values }) => values[index].replace(/^"(.+)"$/, "$1")));
  const labels = columns.map((_, index) => (index > 0 && distinct(columns[index - 1]) === 1 ? first[index - 1] : ""));
  const references = referencesIn(columns, labels);
  if (references === NONE) return undefined;
  const others = (test: (column: string[], index: number) => boolean) =>
    columns.findIndex((column, index) => index !== references && test(column, index));
  // After a word such as REFERENCE, a column of 0 and 1 is more likely to be two processes.
  const isFlag = (column: string[]) => distinct(column) === 2 && column.every((value) => /^[01]$/.test(value));
  const worded = others((column) => column.every(isOp));
  const op = worded === NONE && !isWord(columns[0][0]) ? others(isFlag) : worded;
  const pid = others(
    (column, index) =>
      index !== op &&
      (/pid|proc/i.test(labels[index]) ||
        (index < references &&
          column.every((value) => /^\p{L}{0,8}\d+:?$/u.test(value)) &&
          distinct(column) <= Math.min(MOST_PROCESSES, column.length / 2))),
  );
  const values = columns[references];
  const isBareHex = values.every((value) => HEX.test(value)) && values.some((value) => !isNumber(value));
  const areAddresses =
    showHex(values) || pageSize !== undefined || meaningOfHeading(labels[references]) === "addresses";
  const fieldOf = (column: string[], index: number) => {
    if (index === references) return isBareHex ? "{address:x}" : areAddresses ? "{address}" : "{page}";
    if (index === op) return "{op}";
    if (index === pid) return column.every((value) => value.endsWith(":")) ? "{pid}:" : "{pid}";
    return distinct(column) === 1 && !/^\d/.test(column[0]) ? asText(first[index]) : "{}";
  };
  return columns.map((column, index) => fieldOf(column, index) + (gaps[index] ?? "")).join("");
}

/** The patterns under which all these lines can be read, if the lines have one main shape. */
function patternsOfLines(lines: readonly string[], options: DecodeOptions): string[] {
  const shapeOf = (line: string) => {
    const { values, gaps } = split(line);
    return `${/^\p{L}{3}/u.test(values[0]) && !isOp(values[0]) && !HEX.test(values[0]) && gaps.length > 0 ? values[0] : ""}/${gaps.join("")}`;
  };
  const groups = [...groupBy(lines, shapeOf).values()].sort((a, b) => b.length - a.length);
  // A header has the shape of its rows, but no digit.
  const usual = new Set((groups[0] ?? []).filter((line) => /\d/.test(line)));
  const rows = lines.filter((line) => usual.has(line)).map(split);
  // Long tails are remarks, and other lines may have longer ones.
  const main =
    rows.length > 1 && rows.length >= lines.length / 3 && mainPattern(rows, options)?.replace(/( \{\}){3,}$/, " ...");
  if (!main) return [];
  const others = [...new Set(lines.filter((line) => !usual.has(line)).map((line) => patternOfOther(line, main)))];
  // {page} would take a title for a name, so these go first. What has no word of its own is left to the last pattern.
  const worded = others.filter((pattern) => pattern !== undefined).slice(0, MOST_PATTERNS);
  return [...worded, main, ...(worded.length < others.length ? ["..."] : [])];
}

/** The pattern of the shortest run of values that repeats all through the text. */
function patternOfRun(text: string, options: DecodeOptions): string[] {
  const pieces = text
    .slice(0, 8192)
    .replace(/\s+/g, " ")
    .split(/("?[\p{L}\d_.]+"?)/u);
  const values = pieces.filter((_, index) => index % 2 === 1).slice(0, text.length > 8192 ? -1 : undefined);
  const shapes = values.map((value) =>
    isOp(value.replaceAll('"', "")) ? "op" : /\d|^"?[a-f]+"?$/i.test(value) ? "0" : value,
  );
  for (let length = 2; length <= MOST_VALUES; length++) {
    for (let start = 0; start < MOST_VALUES && start + 3 * length <= values.length; start++) {
      if (shapes.some((shape, at) => at >= start + length && shape !== shapes[at - length])) continue;
      const gaps = upTo(length - 1).map((at) => pieces[2 * (start + at) + 2].replace(/^.*[{}].*/, "..."));
      const rows = upTo(Math.floor((values.length - start) / length)).map((row) => ({
        values: values.slice(start + row * length, start + (row + 1) * length),
        gaps,
      }));
      // A plain list repeats at any length, and is no run of records.
      return [mainPattern(rows, options) ?? []]
        .flat()
        .filter((pattern) => /\{(op|pid)\}|\p{L}{2}[^{}]*\{/u.test(pattern));
    }
  }
  return [];
}

/** Readings by --record and by --each that are worth a try. */
export function offers(given: readonly string[], options: DecodeOptions): Claim[] {
  const lines = given
    .map((line) =>
      decodeLine(bytesOfLine(line))
        .replace(/(^|\s)#.*/, "")
        .trim(),
    )
    .filter(Boolean);
  const patterns = { record: patternsOfLines(lines, options), each: patternOfRun(lines.join("\n"), options) };
  return Object.entries(patterns).flatMap(([key, texts]) => {
    const flags = texts.map((text) => `--${key} ${shellWord(text).replace(/^[^"'].*/, '"$&"')}`);
    return texts.length === 0 ? [] : rival("records of several values", flags.join(" "), undefined, { [key]: texts });
  });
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
