// The output of valgrind --tool=lackey --trace-mem=yes.

import { NONE } from "../../base/arrays.js";
import { counted, quoted } from "../../base/text.js";
import { highOf, LARGEST, lowOf, shiftedHigh, shiftedLow } from "../../base/uint64.js";
import { Op } from "../../kernel/batch.js";
import { afterBlanks, Byte, isBlank, isLineEnd } from "../bytes.js";
import { fieldsOf } from "../tokens.js";
import { LineReader, type ReaderContext } from "./reader.js";

export const LACKEY_RECORD = /^\s*([ILSM])\s+([\da-f]+),\s*(\d+)\s*$/i;
export const VALGRIND_LINE = /^\s*(==\d+==|--\d+--|\*\*\d+\*\*)/;
/** A record that follows program output which had no newline. */
const TRAILING_RECORD = /(?:(I) | ([LSM])) ([\da-f]{8,16}),(\d+)$/;
/** Too like a record to be the program's output. */
const DAMAGED_RECORD =
  /^(I {2}| [LSM] )\S*\s*$|^\s*[ILSM]\s+(\S+,\S*|[\da-f]{6,}\b.*)\s*$|^\s*\S{0,2}\s*[\da-f]{8,},\d+\s*$/i;
/** No instruction moves more bytes than this. */
const MOST_BYTES = 65_536;

export interface LackeyOptions {
  dataOnly: boolean;
  /** Whether an access that straddles pages touches each of them, or only the first. */
  straddles: boolean;
}

export class LackeyReader extends LineReader {
  private outputLines = 0;
  private firstOutput = "";

  constructor(
    context: ReaderContext,
    private readonly options: LackeyOptions,
  ) {
    super(context);
  }

  protected readCleanLine(bytes: Uint8Array, from: number): number {
    const { scanner } = this;
    const at = afterBlanks(bytes, from);
    const letter = bytes[at];
    const known = letter === Byte.UpperI || letter === Byte.UpperL || letter === Byte.UpperS || letter === Byte.UpperM;
    if (!known || !isBlank(bytes[at + 1])) return NONE;

    const comma = scanner.hex(bytes, afterBlanks(bytes, at + 1));
    if (comma === NONE || bytes[comma] !== Byte.Comma) return NONE;
    const { high, low } = scanner;
    const stop = scanner.decimal(bytes, comma + 1);
    if (stop === NONE || !isLineEnd(bytes[stop]) || scanner.high !== 0) return NONE;
    return this.access(letter, high, low, scanner.low >>> 0) ? stop : NONE;
  }

  protected readText(line: string): void {
    if (fieldsOf(line).length === 0 || line.trimStart().startsWith("#") || VALGRIND_LINE.test(line)) return;
    const record = LACKEY_RECORD.exec(line);
    if (record) {
      this.readRecord(line, record[1], record[2], record[3]);
      return;
    }
    if (DAMAGED_RECORD.test(line)) throw this.badRecord(line);
    if (this.outputLines++ === 0) this.firstOutput = `line ${this.line}: ${quoted(line)}`;
    const trailing = TRAILING_RECORD.exec(line);
    if (trailing) this.readRecord(line, trailing[1] ?? trailing[2], trailing[3], trailing[4]);
  }

  protected override finish(): void {
    if (this.outputLines === 0) return;
    this.info.warnings.push(
      `skipped ${counted(this.outputLines, "line")} of the traced program's own output, from ${this.firstOutput}`,
    );
  }

  private readRecord(line: string, letter: string, digits: string, size: string): void {
    const address = BigInt(`0x${digits}`);
    const sound =
      address <= LARGEST &&
      this.access(letter.toUpperCase().charCodeAt(0), highOf(address), lowOf(address), Number(size));
    if (!sound) throw this.badRecord(line);
  }

  private badRecord(line: string): Error {
    return this.unexpected(line, `I, L, S or M, a hex address, a comma and a size from 1 to ${MOST_BYTES}`);
  }

  /** One reference to each page that the access touches. False if its size is impossible. */
  private access(letter: number, high: number, low: number, size: number): boolean {
    const end = (low >>> 0) + size - 1;
    const carries = end >= 2 ** 32;
    if (size < 1 || size > MOST_BYTES || (carries && high === -1)) return false;
    if (letter === Byte.UpperI && this.options.dataOnly) return true;

    const op = letter === Byte.UpperS || letter === Byte.UpperM ? Op.Write : Op.Read;
    const shift = this.out.layout.offsetBits;
    const lastLow = shiftedLow(carries ? (high + 1) | 0 : high, end | 0, shift);
    let pageHigh = shiftedHigh(high, shift);
    let pageLow = shiftedLow(high, low, shift);
    this.out.batch.push(op, pageHigh, pageLow);
    while (pageLow !== lastLow && this.options.straddles) {
      pageLow = (pageLow + 1) | 0;
      if (pageLow === 0) pageHigh = (pageHigh + 1) | 0;
      this.out.batch.push(op, pageHigh, pageLow);
    }
    return true;
  }
}
