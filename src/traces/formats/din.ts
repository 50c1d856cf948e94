// Dinero's formats. The old one has a label and a hex address, and then any text. Dinero IV's has a letter, a hex
// address and a hex size.

import { NONE, shareOf } from "../../base/arrays.js";
import { counted } from "../../base/text.js";
import { highOf, LARGEST, lowOf } from "../../base/uint64.js";
import { Op } from "../../kernel/batch.js";
import type { FormatDefinition } from "../detection/claim.js";
import { soleClaim, Weight } from "../detection/claim.js";
import type { Sample } from "../detection/sample.js";
import type { SampleLine } from "../detection/titles.js";
import { isTitle } from "../detection/titles.js";
import { showHex } from "../detection/values.js";
import { afterBlanks, Byte, isBlank, isLineEnd } from "../reading/bytes.js";
import type { ReaderContext } from "../reading/reader.js";
import { LineReader } from "../reading/reader.js";
import { fieldsOf, isField, isMarkedHex, isNumber, parseValue, withoutComment } from "../reading/tokens.js";

const enum Label {
  Read,
  Write,
  Fetch,
  /** An access of unknown kind, taken for a read. */
  Other,
  /** An order to the cache, which uses no page. */
  Flush,
}

const LETTERS: Record<string, Label> = {
  r: Label.Read,
  w: Label.Write,
  i: Label.Fetch,
  m: Label.Other,
  c: Label.Flush,
  v: Label.Flush,
};

const OLD_RECORD = /^[0-4]\s+(0x)?[\da-f]+(\s|$)/i;
const NEW_RECORD = /^[rwimcv]\s+(0x)?[\da-f]+\s+(0x)?[\da-f]+(\s|$)/i;
const EXPECTED = "0 (read), 1 (write) or 2 (fetch) and a hex address; or r, w or i, a hex address and a hex size";

class DinReader extends LineReader {
  private flushes = 0;
  private linesWithText = 0;

  constructor(
    context: ReaderContext,
    private readonly dataOnly: boolean,
  ) {
    super(context);
  }

  protected override readCleanLine(bytes: Uint8Array, from: number): number {
    const { scanner } = this;
    const digit = bytes[from] - Byte.Zero;
    const isOld = digit >>> 0 <= Label.Flush;
    const label = isOld ? digit : LETTERS[String.fromCharCode(bytes[from])];
    if (label === undefined || !isBlank(bytes[from + 1])) return NONE;
    let at = scanner.hex(bytes, afterBlanks(bytes, from + 1));
    const { high, low } = scanner;
    if (!isOld && at !== NONE) at = isBlank(bytes[at]) ? scanner.hex(bytes, afterBlanks(bytes, at)) : NONE;
    if (at === NONE || !isLineEnd(bytes[at]) || (!isOld && scanner.high !== 0)) return NONE;
    return this.access(label, high, low, isOld ? 1 : scanner.low >>> 0) ? at : NONE;
  }

  protected readText(line: string): void {
    const [mark, ...fields] = fieldsOf(withoutComment(line));
    if (mark === undefined) return;
    const isOld = /^[0-4]$/.test(mark);
    const label = isOld ? Number(mark) : /^[rwimcv]$/i.test(mark) ? LETTERS[mark.toLowerCase()] : undefined;
    const address = parseValue(fields.shift() ?? "", true);
    const size = isOld ? 1n : parseValue(fields.shift() ?? "", true);
    const isSound = label !== undefined && address !== undefined && address <= LARGEST && size !== undefined;
    if (!isSound || !this.access(label, highOf(address), lowOf(address), Number(size)))
      throw this.unexpected(line, EXPECTED);
    if (fields.length === 1 && isNumber(fields[0]))
      this.warnOnce("extra", line, "has a further column, which Dinero's format ignores");
    else if (fields.length > 0) this.linesWithText++;
  }

  protected override finish(): void {
    const { skipped } = this.info;
    if (this.flushes > 0) skipped.push(`${counted(this.flushes, "order")} to flush the cache`);
    if (this.linesWithText > 0) skipped.push(`the text at the end of ${counted(this.linesWithText, "line")}`);
  }

  /** Returns false if the bytes run past 64 bits. */
  private access(label: Label, high: number, low: number, size: number): boolean {
    const op = label === Label.Write ? Op.Write : label === Label.Fetch ? Op.Fetch : Op.Read;
    if (label === Label.Flush) this.flushes++;
    else if (label === Label.Fetch && this.dataOnly) return true;
    else if (size === 1) this.out.address(op, high, low);
    else return this.out.extent(op, high, low, size);
    return true;
  }
}

const isNamedDin = ({ name }: Sample) => /\.x?din(\.\w+)?$/i.test(name);

/** The records, if nearly all lines from the first of them on are such. */
function recordsIn({ lines }: Sample, shape: RegExp): SampleLine[] {
  const first = lines.findIndex(({ text }) => shape.test(text));
  const records = lines.filter(({ text }) => shape.test(text));
  const fits = records.length >= 0.9 * (lines.length - first) && lines.slice(0, Math.max(0, first)).every(isTitle);
  return fits ? records : [];
}

/** Lines such as "r 7000 4" are Dinero IV's if the file's name says so, or if some are fetches. */
export const isDineroIv = (sample: Sample): boolean =>
  recordsIn(sample, NEW_RECORD).some(({ text }) => isNamedDin(sample) || /^i/.test(text));

/** The old labels could also be pids, unless reads and fetches are both there, beside hex that has no 0x. */
function weightOf(sample: Sample): Weight | undefined {
  if (isDineroIv(sample)) return Weight.Plain;
  const records = recordsIn(sample, OLD_RECORD);
  if (records.length === 0) return undefined;
  if (isNamedDin(sample)) return Weight.Plain;
  const addresses = records.map(({ fields }) => fields[1]);
  const isTable = records.some(({ fields }) => fields.length > 3 && fields.slice(2).every(isField));
  if (isTable || !addresses.some((address) => address.length > 4)) return undefined;
  const share = (label: RegExp) => shareOf(records, ({ fields }) => label.test(fields[0]));
  const looksLikeLabels = share(/0/) > 0 && share(/2/) > 0 && share(/[34]/) < 0.1;
  return looksLikeLabels && showHex(addresses) && !addresses.some(isMarkedHex) ? Weight.Plain : Weight.Fits;
}

export const din: FormatDefinition<"din"> = {
  names: ["din"],
  claims(sample) {
    // A record with a long text after it looks like a title.
    const first = sample.titles.findIndex(({ text }) => OLD_RECORD.test(text) || NEW_RECORD.test(text));
    return soleClaim(sample, weightOf(sample), "Dinero's label and hex address", {
      format: "din",
      kind: "hex-address",
      above: first === NONE ? sample.titles : sample.titles.slice(0, first),
      uses: ["dataOnly"],
      reader: (context) => new DinReader(context, sample.options.dataOnly === true),
    });
  },
};
