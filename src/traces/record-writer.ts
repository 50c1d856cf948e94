import { printable } from "../base/text.js";
import { highOf, LARGEST, lowOf, shiftedHigh, shiftedLow } from "../base/uint64.js";
import type { AddressLayout } from "../hardware/address-layout.js";
import { type BatchSink, BatchWriter } from "../kernel/batch.js";
import type { ValueKind } from "./format.js";
import { Direct, Renumbering } from "./page-names.js";
import { HEX, isNumber } from "./tokens.js";

/** Turns the values that readers find into records for the machine. */
export class RecordWriter {
  readonly batch: BatchWriter;
  readonly names = new Renumbering();

  constructor(
    readonly layout: AddressLayout,
    sink: BatchSink,
  ) {
    this.batch = new BatchWriter(sink);
  }

  page(op: number, high: number, low: number): void {
    this.batch.push(op, 0, (high | (low >>> Direct.Bits)) === 0 ? low : this.names.ofNumber(high, low));
  }

  address(op: number, high: number, low: number): void {
    const shift = this.layout.offsetBits;
    this.batch.push(op, shiftedHigh(high, shift), shiftedLow(high, low, shift));
  }

  /** Returns false, and writes nothing, if the text is no value of this kind. */
  text(kind: ValueKind, op: number, text: string): boolean {
    if (kind === "name") {
      const sound = text !== "" && printable(text) === text;
      if (sound) this.batch.push(op, 0, this.names.ofWord(text));
      return sound;
    }
    const value = parseValue(text, kind === "hex-address");
    if (value === undefined || value > LARGEST) return false;
    if (kind === "page") this.page(op, highOf(value), lowOf(value));
    else this.address(op, highOf(value), lowOf(value));
    return true;
  }
}

/** Hex after 0x, and otherwise decimal unless stated. */
export function parseValue(text: string, alwaysHex = false): bigint | undefined {
  if (text.length > 64) return undefined;
  if (alwaysHex) return HEX.test(text) ? BigInt(`0x${text.replace(/^0x/i, "")}`) : undefined;
  // Data frames write 3.0 for 3. Three zeros could be a thousands separator, and stay an error.
  const whole = text.replace(/^(\d+)\.00?$/, "$1");
  return isNumber(whole) ? BigInt(whole) : undefined;
}

/** What a message says that a value of each kind should be. */
export const EXPECTED_VALUE: Record<ValueKind, string> = {
  page: "a page number of up to 64 bits",
  name: "a page name",
  address: "an address of up to 64 bits, in decimal or after 0x",
  "hex-address": "a hex address of up to 64 bits",
};
