// Matches one pattern against the bytes of a line, in time that is linear in the line's length.
//
// Only `...` has a choice, and it takes as little as it can. When the parts after it fail, they try again one byte
// later, and earlier parts are never tried again. Each part remembers where its last run of bytes ended, so no part
// reads a byte of the line twice.

import { NONE } from "../../../base/arrays.js";
import { Op } from "../../../kernel/batch.js";
import { afterBlanks, Byte, isBlank } from "../../reading/bytes.js";
import { Scanner } from "../../reading/scanner.js";
import { opOfLetter } from "../../reading/tokens.js";
import { opOfCell } from "../csv/columns.js";
import type { Field, Part, RecordPattern } from "./pattern.js";

const enum Kind {
  Text,
  Separator,
  Blanks,
  Anything,
  Value,
  Number,
  Op,
}

const LONGEST_NUMBER = 64;
const LONGEST_OP = 8;
/** blkparse's flags, such as WS or RA. */
const BLOCK_FLAGS = /^F?([RW])[FASM]*$/;

const setOf = (test: (character: string) => boolean) =>
  Uint8Array.from({ length: 256 }, (_, byte) => Number(test(String.fromCharCode(byte))));
const BLANKS = setOf((character) => character === " " || character === "\t");
const DIGITS = setOf((character) => /\d/.test(character));
const HEX_DIGITS = setOf((character) => /[\da-f]/i.test(character));
const LETTERS = setOf((character) => /[a-z]/i.test(character));
const WORD = setOf((character) => /[\da-z]/i.test(character));

/** One part of the pattern, and what it matched last. */
export class Step {
  from = 0;
  to = 0;
  /** A number's two halves. */
  high = 0;
  low = 0;
  /** Where the last run that this step read began and ended. */
  runFrom = 0;
  runTo = 0;

  /** @param text What it matches; or for a value, the text that ends it. @param members The bytes of its run. */
  constructor(
    readonly kind: Kind,
    readonly text: Uint8Array,
    readonly members: Uint8Array,
    readonly hex = false,
  ) {}
}

function stepOf(parts: readonly Part[], index: number): Step {
  const [before, part, next] = [parts[index - 1], parts[index], parts[index + 1]];
  const textOf = (of: Part | undefined) => new TextEncoder().encode(of && "text" in of ? of.text : "");
  if (part.kind !== "value") {
    const kind = { text: Kind.Text, separator: Kind.Separator, blanks: Kind.Blanks, anything: Kind.Anything };
    return new Step(kind[part.kind], textOf(part), BLANKS);
  }
  if (part.field === "op") return new Step(Kind.Op, textOf(next), LETTERS);
  const touches = before?.kind === "value" || next?.kind === "value";
  if (part.field === "address" || part.field === "size" || part.hex || touches)
    return new Step(Kind.Number, textOf(next), DIGITS, part.hex);
  const ends = ` \t${parts.map((each) => (each.kind === "separator" ? each.text : "")).join("")}`;
  return new Step(
    Kind.Value,
    textOf(next),
    setOf((character) => !ends.includes(character)),
  );
}

export class Matcher {
  /** The step of each field that the pattern has. */
  readonly fields: Partial<Record<Field, Step>> = {};
  /** The operation of the last match, and whether it fetched an instruction. */
  op: number = Op.Read;
  private readonly steps: Step[];
  private readonly hasChoice: boolean;
  private readonly scanner = new Scanner();
  /** What each word means as an operation, by its bytes. */
  private readonly ops = new Map<number, number>();

  constructor(readonly pattern: RecordPattern) {
    const { parts } = pattern;
    this.steps = parts.map((_, index) => stepOf(parts, index));
    this.hasChoice = parts.some(({ kind }) => kind === "anything");
    for (const [index, part] of parts.entries())
      if (part.kind === "value" && part.field) this.fields[part.field] = this.steps[index];
  }

  /** Whether bytes[from, end) match. They start and end with no blank, and bytes[end] is a blank or ends the line. */
  matches(bytes: Uint8Array, from: number, end: number): boolean {
    const { steps } = this;
    if (this.hasChoice) for (const step of steps) step.runTo = 0;
    // The step after the last `...`, and where it was last tried.
    let retry: number = NONE;
    let retryAt = 0;
    let at = from;
    for (let index = 0; ; ) {
      if (index < steps.length && steps[index].kind === Kind.Anything) {
        retry = ++index;
        retryAt = at;
        if (index === steps.length) return true;
        continue;
      }
      if (index === steps.length && at === end) return true;
      at = index === steps.length ? NONE : this.take(steps[index], index === retry, bytes, at, from, end);
      if (at !== NONE) {
        index++;
      } else {
        if (retry === NONE || retryAt === end) return false;
        index = retry;
        at = ++retryAt;
      }
    }
  }

  /** Returns where the step's match ends, or NONE. @param floats It follows `...`, and must not start inside a word. */
  private take(step: Step, floats: boolean, bytes: Uint8Array, at: number, from: number, end: number): number {
    const { kind } = step;
    if (kind === Kind.Blanks) {
      if (at === from || at === end) return at;
      return isBlank(bytes[at]) ? this.run(step, bytes, at, end) : isBlank(bytes[at - 1]) ? at : NONE;
    }
    if (kind === Kind.Text) return holds(bytes, at, end, step.text) ? at + step.text.length : NONE;
    if (kind === Kind.Separator) {
      const mark = this.run(step, bytes, at, end);
      if (mark === end || bytes[mark] !== step.text[0]) return NONE;
      // Remembered apart from the run before the mark, since each can be long.
      if (!this.hasChoice || step.from !== mark || step.runFrom === at) step.to = afterBlanks(bytes, mark + 1);
      step.from = mark;
      return Math.min(step.to, end);
    }
    if (at === end || (floats && at > from && WORD[bytes[at - 1]] === 1)) return NONE;
    step.from = at;
    if (kind === Kind.Number) step.to = this.number(step, bytes, at);
    else if (kind === Kind.Op) step.to = this.operation(bytes, at, step.text);
    else step.to = this.run(step, bytes, at, end);
    return step.to === at ? NONE : step.to;
  }

  /** The end of the run of the step's own bytes that starts here. */
  private run(step: Step, bytes: Uint8Array, from: number, end: number): number {
    if (this.hasChoice && from >= step.runFrom && from < step.runTo) return step.runTo;
    const { members, text } = step;
    const stopsAtText = step.kind === Kind.Value && text.length > 0;
    let at = from;
    while (at < end && members[bytes[at]] === 1 && !(stopsAtText && holds(bytes, at, end, text))) at++;
    step.runFrom = from;
    step.runTo = at;
    return at;
  }

  private number(step: Step, bytes: Uint8Array, from: number): number {
    const { scanner } = this;
    if (this.hasChoice) {
      let at = from + 2;
      while (at - from <= LONGEST_NUMBER && HEX_DIGITS[bytes[at]] === 1) at++;
      if (at - from > LONGEST_NUMBER && WORD[bytes[from + 1]] === 1) return NONE;
    }
    const to = step.hex ? scanner.hex(bytes, from) : scanner.number(bytes, from);
    step.high = scanner.high;
    step.low = scanner.low;
    // 12ab is not the number 12 with something after it, unless the pattern says what.
    return to === NONE || (step.text.length === 0 && HEX_DIGITS[bytes[to]] === 1) ? NONE : to;
  }

  private operation(bytes: Uint8Array, from: number, next: Uint8Array): number {
    const digit = bytes[from] - Byte.Zero;
    if (digit === Op.Read || digit === Op.Write) {
      this.op = digit;
      return DIGITS[bytes[from + 1]] === 1 && next.length === 0 ? NONE : from + 1;
    }
    let to = from;
    let key = 0;
    while (LETTERS[bytes[to]] === 1 && to - from <= LONGEST_OP) key = key * 59 + bytes[to++] - 64;
    const meaning =
      to - from === 1 && opOfLetter(bytes[from]) !== NONE
        ? opOfLetter(bytes[from])
        : this.meaningOf(key, bytes, from, to);
    this.op = meaning;
    return meaning === NONE ? NONE : to;
  }

  private meaningOf(key: number, bytes: Uint8Array, from: number, to: number): number {
    let meaning = this.ops.get(key);
    if (meaning !== undefined) return meaning;
    const word = String.fromCharCode(...bytes.subarray(from, to));
    meaning = /^(i|ifetch)$/i.test(word) ? Op.Fetch : opOfCell(BLOCK_FLAGS.exec(word)?.[1] ?? word, "write-flag");
    if (meaning !== NONE) this.ops.set(key, meaning);
    return meaning;
  }
}

function holds(bytes: Uint8Array, at: number, end: number, text: Uint8Array): boolean {
  if (at + text.length > end) return false;
  for (let index = 0; index < text.length; index++) if (bytes[at + index] !== text[index]) return false;
  return true;
}
