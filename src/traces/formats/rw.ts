// The format `rw`: a value and an operation on each line, in either order.

import { NONE } from "../../base/arrays.js";
import { Op } from "../../kernel/batch.js";
import { afterBlanks, Byte, isBlank, isLineEnd, lower } from "../bytes.js";
import type { ValueKind } from "../format.js";
import { EXPECTED_VALUE } from "../record-writer.js";
import { fieldsOf, pairOf, withoutComment } from "../tokens.js";
import { LineReader, type ReaderContext } from "./reader.js";

/** The operation that one letter stands for, or NONE. */
export function opOfLetter(byte: number): number {
  const letter = lower(byte);
  return letter === Byte.R || letter === Byte.L ? Op.Read : letter === Byte.W || letter === Byte.S ? Op.Write : NONE;
}

export class RwReader extends LineReader {
  /** @param kind Hex addresses, unless --format has said that the values are something else. */
  constructor(
    context: ReaderContext,
    private readonly kind: ValueKind,
  ) {
    super(context);
  }

  protected readCleanLine(bytes: Uint8Array, from: number): number {
    const { scanner } = this;
    if (this.kind !== "hex-address") return NONE;
    let op = opOfLetter(bytes[from]);
    const opFirst = op !== NONE;
    if (opFirst && !isBlank(bytes[from + 1])) return NONE;

    let at = scanner.hex(bytes, opFirst ? afterBlanks(bytes, from + 1) : from);
    if (at === NONE) return NONE;
    const { high, low } = scanner;
    if (isBlank(bytes[at])) {
      at = afterBlanks(bytes, at);
      if (opFirst) at = Math.max(at, scanner.decimal(bytes, at));
      else op = opOfLetter(bytes[at++]);
    }
    if (op === NONE || !isLineEnd(bytes[at])) return NONE;
    this.out.address(op, high, low);
    return at;
  }

  protected readText(line: string): void {
    const fields = fieldsOf(withoutComment(line));
    if (fields.length === 0) return;
    const pair = pairOf(fields);
    if (!pair || !this.out.text(this.kind, pair.op, pair.value)) {
      throw this.unexpected(line.trim(), `${EXPECTED_VALUE[this.kind]}, and R or W`);
    }
  }
}
