import { afterLineEnd, isLineEnd } from "../bytes.js";
import { decodeLine } from "../encoding.js";
import { fieldsOf, withoutComment } from "../tokens.js";

const SAMPLE_LINES = 200;
const SAMPLE_LINE_BYTES = 8192;

export interface SampleLine {
  number: number;
  /** As saved, comment included. */
  raw: string;
  /** Trimmed, and without its comment. */
  text: string;
  fields: string[];
}

/** The first lines of an input that say something, and the comment that it opens with, if any. */
export function sampleOf(bytes: Uint8Array, whole: boolean): { lines: SampleLine[]; firstComment: string } {
  const lines: SampleLine[] = [];
  let firstComment = "";
  for (let at = 0, number = 1; at < bytes.length && lines.length < SAMPLE_LINES; number++) {
    let stop = at;
    while (stop < bytes.length && !isLineEnd(bytes[stop])) stop++;
    const cut = stop - at > SAMPLE_LINE_BYTES || (stop === bytes.length && !whole);
    let end = Math.min(stop, at + SAMPLE_LINE_BYTES);
    while (cut && end > at && bytes[end - 1] >= 0x80) end--;
    const decoded = decodeLine(bytes.subarray(at, end));
    // The last field of a line that we cut short may be half a field.
    const raw = cut ? decoded.slice(0, Math.max(...[..." \t,;"].map((mark) => decoded.lastIndexOf(mark)), 0)) : decoded;
    const text = withoutComment(raw);
    const fields = fieldsOf(text);
    if (fields.length > 0 && text !== "*") lines.push({ number, raw, text, fields });
    if (number === 1 && text === "") firstComment = raw;
    at = afterLineEnd(bytes, stop);
  }
  return { lines, firstComment };
}

/** The share of items that pass a test. */
export function shareOf<T>(items: readonly T[], test: (item: T) => unknown): number {
  return items.length === 0 ? 0 : items.filter(test).length / items.length;
}

/** The most common value. */
export function modeOf(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 0;
}
