// A table with a column of pages or addresses, and perhaps one of operations.

import { NONE } from "../../base/arrays.js";
import { Op } from "../../kernel/batch.js";
import { Byte, isLineEnd } from "../bytes.js";
import type { ValueKind } from "../format.js";
import { EXPECTED_VALUE } from "../record-writer.js";
import { cellsOf, markedOf, opOf, ungrouped, withoutComment } from "../tokens.js";
import { LineReader, type ReaderContext } from "./reader.js";
import { opOfLetter } from "./rw.js";

export interface TableLayout {
  delimiter: string;
  /** Cells in a row. */
  width: number;
  column: number;
  /** NONE if every row is a read. */
  opColumn: number;
  kind: ValueKind;
  thousands: boolean;
}

export class CsvReader extends LineReader {
  private readonly delimiter: number;

  constructor(
    context: ReaderContext,
    private readonly table: TableLayout,
  ) {
    super(context);
    this.delimiter = table.delimiter.charCodeAt(0);
  }

  protected readCleanLine(bytes: Uint8Array, from: number): number {
    const { scanner, delimiter } = this;
    const { width, column, opColumn, kind } = this.table;
    if (kind === "name" || bytes[from] === Byte.Hash) return NONE;
    let op: number = Op.Read;
    let at = from;
    for (let cell = 0; cell < width; cell++) {
      if (cell > 0 && bytes[at++] !== delimiter) return NONE;
      const start = at;
      if (cell === column) at = kind === "hex-address" ? scanner.hex(bytes, at) : scanner.number(bytes, at);
      else if (cell === opColumn) op = opOfLetter(bytes[at++]);
      else while (bytes[at] !== delimiter && bytes[at] !== Byte.Quote && !isLineEnd(bytes[at])) at++;
      if (at === NONE || op === NONE || (at === start && delimiter === Byte.Space)) return NONE;
    }
    if (!isLineEnd(bytes[at])) return NONE;
    if (kind === "page") this.out.page(op, scanner.high, scanner.low);
    else this.out.address(op, scanner.high, scanner.low);
    return at;
  }

  protected readText(line: string): void {
    const { delimiter, width, column, opColumn, kind, thousands } = this.table;
    if (withoutComment(line) === "") return;
    const cells = cellsOf(line, delimiter);
    if (!cells) throw this.unexpected(line, "a closing quote on the same line");
    if (cells.every((cell) => cell === "")) return;
    if (cells.length <= Math.max(column, opColumn) || cells.slice(width).some((cell) => cell !== "")) {
      throw this.unexpected(line, `a row of ${width} cells`);
    }

    const cell = thousands ? ungrouped(cells[column]) : cells[column];
    const { value, op } = opColumn === NONE ? markedOf(cell) : { value: cell, op: opOf(cells[opColumn]) };
    if (op === NONE) throw this.unexpected(cells[opColumn], `R, W, Read or Write in column ${opColumn + 1}`);
    if (!this.out.text(kind, op, value)) {
      const remedy = ungrouped(cell) === cell ? "" : "; add --thousands if its digits are grouped";
      throw this.unexpected(cell, `${EXPECTED_VALUE[kind]} in column ${column + 1}${remedy}`);
    }
  }
}
