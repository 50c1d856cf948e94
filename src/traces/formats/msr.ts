// Microsoft Research Cambridge's block traces: time,host,disk,Read,offset,size,latency, in bytes. Each host and disk
// is an address space.

import { NONE } from "../../base/arrays.js";
import { Op } from "../../kernel/batch.js";
import type { FormatDefinition } from "../detection/claim.js";
import { soleClaim, Weight } from "../detection/claim.js";
import { mostLines } from "../detection/sample.js";
import type { SampleLine } from "../detection/titles.js";
import { afterDigits, Byte, isLineEnd, startsWith } from "../reading/bytes.js";
import { LineReader } from "../reading/reader.js";
import { SpaceKey } from "../reading/space-key.js";
import { commaRow, fieldsOf, opOf, withoutComment } from "../reading/tokens.js";

const RECORD = /^[\d.]+ *, *([^,]+?) *, *(\d+) *, *(read|write) *, *(\d+) *, *(\d{1,15}) *, *[\d.]+$/i;

const recordOf = (text: string) => RECORD.exec(commaRow(text));

class MsrReader extends LineReader {
  private readonly space = new SpaceKey(this.out);

  protected override readCleanLine(bytes: Uint8Array, from: number): number {
    const { scanner } = this;
    const time = afterDigits(bytes, from);
    if (time === from || bytes[time] !== Byte.Comma) return NONE;
    let host = time + 1;
    while (bytes[host] > Byte.Comma) host++;
    const disk = afterDigits(bytes, host + 1);
    if (bytes[host] !== Byte.Comma || disk === host + 1) return NONE;
    const op = startsWith(bytes, ",Read,", disk) ? Op.Read : startsWith(bytes, ",Write,", disk) ? Op.Write : NONE;
    if (op === NONE) return NONE;
    let at = scanner.decimal(bytes, disk + ",Read,".length + op);
    if (at === NONE || bytes[at] !== Byte.Comma) return NONE;
    const { high, low } = scanner;
    at = scanner.decimal(bytes, at + 1);
    if (at === NONE || bytes[at] !== Byte.Comma || scanner.high !== 0) return NONE;
    const stop = afterDigits(bytes, at + 1);
    if (stop === at + 1 || !isLineEnd(bytes[stop])) return NONE;
    this.space.enter(bytes, time + 1, disk);
    return this.out.extent(op, high, low, scanner.low >>> 0) ? stop : NONE;
  }

  protected readText(line: string): void {
    const text = withoutComment(line);
    if (fieldsOf(text).length === 0) return;
    const [, host, disk, op, offset, size] = recordOf(text) ?? [];
    if (host !== undefined) this.space.enterNamed(`${host},${disk}`);
    if (host === undefined || !this.out.text("address", opOf(op), offset, Number(size)))
      throw this.unexpected(line, "time,host,disk,Read or Write,offset,size,latency");
  }
}

export const msr: FormatDefinition<"msr"> = {
  names: ["msr"],
  claims(sample) {
    // Under a header of other columns, the same shape is some other table.
    const isOwnHeader = (line: SampleLine) => line.fields.length !== 7 || /host.*disk.*offset/i.test(line.text);
    const fits = mostLines(sample, ({ text }) => recordOf(text)) && sample.titles.every(isOwnHeader);
    return soleClaim(sample, fits ? Weight.Plain : undefined, "an MSR block trace", {
      format: "msr",
      kind: "address",
      above: sample.titles,
      reader: (context) => new MsrReader(context),
    });
  },
};
