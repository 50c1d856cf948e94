// The formats `pages` and `addresses`: values separated by blanks, commas or line ends, on lines of any length.

import { NONE } from "../../base/arrays.js";
import { inputError } from "../../base/errors.js";
import { quoted } from "../../base/text.js";
import { BATCH_RECORDS, Op } from "../../kernel/batch.js";
import { afterLineEnd, Byte, isBlank, isLineEnd, lower } from "../bytes.js";
import type { ValueKind } from "../format.js";
import { EXPECTED_VALUE } from "../record-writer.js";
import { fieldsOf, GROUPED_BY_COMMAS, markedOf, PREFIXED_HEX, ungrouped, withoutComment } from "../tokens.js";
import { readNumberLines } from "./number-lines.js";
import { LineReader, type ReaderContext } from "./reader.js";

export interface ListLayout {
  kind: ValueKind;
  /** What a comma between two digits does. */
  commas: "separate" | "group" | "unknown";
  /** Text that opens the first line of values, such as "Reference string:". */
  label: string;
  /** Whether --format said what the values are. */
  stated: boolean;
}

export function ambiguousGrouping(place: string, text: string): Error {
  const remedy = "add --thousands if it is one, or --format pages (or addresses) if they are several";
  return inputError(`${place}: ${quoted(text)} could be one number or several; ${remedy}`);
}

export class ListReader extends LineReader {
  private readonly kind: ValueKind;
  private readonly commasSeparate: boolean;
  private view: DataView | undefined;
  private label: string;
  private brackets: "none" | "open" | "closed" = "none";
  private inComment = false;
  private lineOfLastValue = 0;

  constructor(
    context: ReaderContext,
    private readonly layout: ListLayout,
  ) {
    super(context);
    this.kind = layout.kind;
    this.commasSeparate = layout.commas === "separate";
    this.label = layout.label;
  }

  protected override readClean(bytes: Uint8Array, from: number, end: number): number {
    const { scanner, out, kind } = this;
    const special = this.label !== "" || this.inComment || this.brackets === "closed" || this.layout.commas === "group";
    if (kind === "name" || special) return from;

    const isPage = kind === "page";
    let at = from;
    while (at < end) {
      if (isPage && this.line !== this.lineOfLastValue) at = this.readColumn(bytes, at, end);
      if (at >= end) break;
      let stop = isPage
        ? scanner.decimal(bytes, at)
        : kind === "address"
          ? scanner.number(bytes, at)
          : scanner.hex(bytes, at);
      if (stop === NONE) {
        if (!this.separates(bytes, at)) break;
        stop = at;
      } else {
        const op = lower(bytes[stop]) === Byte.W ? Op.Write : Op.Read;
        stop += op;
        if (bytes[stop] !== Byte.Lf && !this.separates(bytes, stop)) break;
        if (isPage) out.page(op, scanner.high, scanner.low);
        else out.address(op, scanner.high, scanner.low);
        this.lineOfLastValue = this.line;
      }
      if (isLineEnd(bytes[stop])) this.line++;
      at = afterLineEnd(bytes, stop);
    }
    return at;
  }

  /** The commonest form of a long trace, one short page number a line, goes straight into the batch. */
  private readColumn(bytes: Uint8Array, from: number, end: number): number {
    const { batch } = this.out;
    this.view ??= new DataView(bytes.buffer, bytes.byteOffset);
    const before = batch.length;
    const at = readNumberLines(this.view, from, end, batch);
    if (at === from) return at;
    batch.ops.fill(Op.Read, before, batch.length);
    batch.high.fill(0, before, batch.length);
    this.line += batch.length - before;
    this.lineOfLastValue = this.line - 1;
    if (batch.length === BATCH_RECORDS) batch.flush();
    return at;
  }

  protected readCleanLine(): number {
    return NONE;
  }

  protected readText(line: string, endsLine: boolean): void {
    let text = this.inComment ? "" : withoutComment(line.trim().slice(this.label.length));
    this.inComment = !endsLine && (this.inComment || line.includes("#"));
    this.label = "";
    if (text === "*" && this.lineOfLastValue !== this.line) return;

    text = this.withoutBrackets(endsLine ? text.replace(/(?<!\.)\.$/, "") : text);
    if (this.layout.commas === "group") text = ungrouped(text);
    const doubtful = this.layout.commas === "unknown" && GROUPED_BY_COMMAS.exec(text);
    if (doubtful) throw ambiguousGrouping(this.place, doubtful[0]);
    for (const token of fieldsOf(text)) this.readToken(token);
  }

  protected override finish(): void {
    if (this.brackets === "open") throw inputError(`${this.info.name} is truncated: its list has no closing bracket`);
  }

  /** A line longer than a block is cut after a separator instead. */
  protected override cut(bytes: Uint8Array, length: number): number {
    const atLineEnd = super.cut(bytes, length);
    if (atLineEnd > 0) return atLineEnd;
    let end = length - 1;
    while (end > 0 && !this.mayCutAfter(bytes, end - 1)) end--;
    return end;
  }

  private mayCutAfter(bytes: Uint8Array, at: number): boolean {
    const endsNoBreakSpace = bytes[at] === Byte.NoBreakSpace && (bytes[at - 1] === 0xc2 || bytes[at - 1] < 0x80);
    return endsNoBreakSpace || this.separates(bytes, at);
  }

  private separates(bytes: Uint8Array, at: number): boolean {
    const byte = bytes[at];
    if (byte === Byte.Comma) return this.commasSeparate || (bytes[at + 1] - Byte.Zero) >>> 0 > 9;
    return isBlank(byte) || isLineEnd(byte) || byte === Byte.Semicolon;
  }

  /** One pair of brackets may enclose the whole list, as in JSON. */
  private withoutBrackets(text: string): string {
    if (this.brackets === "closed" && fieldsOf(text).length > 0)
      throw this.unexpected(text, "nothing after the closing bracket");
    let rest = text;
    if (this.brackets === "none" && this.lineOfLastValue === 0 && /^["']?[[({]/.test(rest)) {
      this.brackets = "open";
      rest = rest.replace(/^["']?./, "");
    }
    const closing = this.brackets === "open" ? /[\])}]["';,]?$/.exec(rest) : null;
    if (!closing) return rest;
    this.brackets = "closed";
    return rest.slice(0, closing.index);
  }

  private readToken(token: string): void {
    const { kind } = this;
    const { value, op } = markedOf(token);
    if (kind === "page" && !this.layout.stated && PREFIXED_HEX.test(value)) {
      throw this.unexpected(
        token,
        "a decimal page number like those before it; say which these are with --format pages or --format addresses",
      );
    }
    const nested = kind === "name" && /^[[\]{}]|[[\]{}]$/.test(value);
    if (nested || !this.out.text(kind, op, value)) {
      const other = this.layout.stated ? "" : "; if this is another format, name it with --format";
      throw this.unexpected(token, `${EXPECTED_VALUE[kind]}, with w after it for a write${other}`);
    }
    this.lineOfLastValue = this.line;
  }
}
