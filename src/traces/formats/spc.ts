// The Storage Performance Council's block traces: unit,sector,size,r,time, and perhaps more fields. Sectors have 512
// bytes, and the size is in bytes. Each unit is an address space.

import { NONE } from "../../base/arrays.js";
import type { FormatDefinition } from "../detection/claim.js";
import { soleClaim, Weight } from "../detection/claim.js";
import type { Sample } from "../detection/sample.js";
import { mostLines } from "../detection/sample.js";
import type { SampleLine } from "../detection/titles.js";
import { afterDigits, Byte, isLineEnd, lower } from "../reading/bytes.js";
import { LineReader } from "../reading/reader.js";
import { SpaceKey } from "../reading/space-key.js";
import { commaRow, fieldsOf, opOf, opOfLetter, withoutComment } from "../reading/tokens.js";

const SECTOR_BITS = 9;
const RECORD = /^(\d+) *, *(\d+) *, *(\d{1,15}) *, *([rw]) *, *\d[\d.]*(,.*)?$/i;

const recordOf = (text: string) => RECORD.exec(commaRow(text));

class SpcReader extends LineReader {
  private readonly space = new SpaceKey(this.out);

  protected override readCleanLine(bytes: Uint8Array, from: number): number {
    const { scanner } = this;
    const unit = afterDigits(bytes, from);
    if (unit === from || bytes[unit] !== Byte.Comma) return NONE;
    let at = scanner.decimal(bytes, unit + 1);
    if (at === NONE || bytes[at] !== Byte.Comma || scanner.high >>> (32 - SECTOR_BITS) !== 0) return NONE;
    const high = (scanner.high << SECTOR_BITS) | (scanner.low >>> (32 - SECTOR_BITS));
    const low = scanner.low << SECTOR_BITS;
    at = scanner.decimal(bytes, at + 1);
    if (at === NONE || bytes[at] !== Byte.Comma || scanner.high !== 0 || bytes[at + 2] !== Byte.Comma) return NONE;
    const letter = lower(bytes[at + 1]);
    let stop = afterDigits(bytes, at + 3);
    if (stop === at + 3 || (letter !== Byte.R && letter !== Byte.W)) return NONE;
    if (bytes[stop] === Byte.Point) stop = afterDigits(bytes, stop + 1);
    if (!isLineEnd(bytes[stop])) return NONE;
    this.space.enter(bytes, from, unit);
    return this.out.extent(opOfLetter(letter), high, low, scanner.low >>> 0) ? stop : NONE;
  }

  protected readText(line: string): void {
    const text = withoutComment(line);
    if (fieldsOf(text).length === 0) return;
    const [, unit, sector, size, op] = recordOf(text) ?? [];
    if (unit !== undefined) this.space.enterNamed(unit);
    if (
      unit === undefined ||
      !this.out.text("address", opOf(op), `${BigInt(sector) << BigInt(SECTOR_BITS)}`, Number(size))
    )
      throw this.unexpected(line, "unit,sector,size,r or w,time");
  }
}

function weightOf(sample: Sample): Weight | undefined {
  if (!mostLines(sample, ({ text }) => recordOf(text))) return undefined;
  const isOwnHeader = ({ fields, text }: SampleLine) => fields.length < 5 || /^"?(asu|unit)/i.test(text);
  if (!sample.titles.every(isOwnHeader)) return undefined;
  const inSectors = mostLines(
    sample,
    ({ fields }) => Number(fields[2]) % 2 ** SECTOR_BITS === 0 && fields[4]?.includes("."),
  );
  return inSectors || /\.spc(\.\w+)?$/i.test(sample.name) ? Weight.Plain : Weight.Fits;
}

export const spc: FormatDefinition<"spc"> = {
  names: ["spc"],
  claims: (sample) =>
    soleClaim(sample, weightOf(sample), "an SPC block trace", {
      format: "spc",
      kind: "address",
      above: sample.titles,
      reader: (context) => new SpcReader(context),
    }),
};
