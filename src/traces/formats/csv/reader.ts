import { NONE } from "../../../base/arrays.js";
import { LIMITS } from "../../../base/limits.js";
import { counted, quoted } from "../../../base/text.js";
import { Op } from "../../../kernel/batch.js";
import type { ValueKind } from "../../format.js";
import { Byte, isLineEnd, startsWith } from "../../reading/bytes.js";
import type { ReaderContext } from "../../reading/reader.js";
import { LineReader } from "../../reading/reader.js";
import { EXPECTED_VALUE } from "../../reading/record-writer.js";
import { SpaceKey } from "../../reading/space-key.js";
import { markedOf, opOfLetter, parseValue, RULER, ungrouped, withoutComment } from "../../reading/tokens.js";
import type { NameShape } from "../list/name-shape.js";
import { cellsIn, filledWidth } from "./cells.js";
import type { Columns } from "./columns.js";
import { opOfCell } from "./columns.js";
import type { EventColumn } from "./spare-columns.js";

export interface TableLayout extends Columns {
  delimiter: string;
  /** Cells in a row. */
  width: number;
  header: readonly string[] | undefined;
  column: number;
  kind: ValueKind;
  thousands: boolean;
  /** Whether every row so far starts with a digit, so that one which does not may be a footer. */
  numbered: boolean;
  shape: NameShape;
  events: EventColumn | undefined;
}

const SUMMARY = /^(grand )?(totals?|sum|average|avg|mean)\b:?( \w+)?$/i;

export class CsvReader extends LineReader {
  private readonly delimiter: number;
  private readonly space = new SpaceKey(this.out);
  /** The lines of a row whose quote is still open. */
  private open = "";
  private openedAt = 0;
  /** Until a row of another kind has been reported. */
  private events: EventColumn | undefined;

  constructor(
    context: ReaderContext,
    private readonly table: TableLayout,
  ) {
    super(context);
    this.delimiter = table.delimiter.charCodeAt(0);
    this.events = table.events;
  }

  protected override readCleanLine(bytes: Uint8Array, from: number): number {
    const { scanner, delimiter, table } = this;
    const { width, column, kind } = table;
    const isDigit = (bytes[from] - Byte.Zero) >>> 0 <= 9;
    if (kind === "name" || kind === "hex-page" || this.open !== "" || bytes[from] === Byte.Hash) return NONE;
    if (!isDigit && (table.numbered || (bytes[from + 1] >= Byte.UpperA && table.op !== 0))) return NONE;
    let op: number = Op.Read;
    let high = 0;
    let low = 0;
    let size = 0;
    let pidFrom = 0;
    let pidTo = 0;
    let at = from;
    for (let cell = 0; cell < width; cell++) {
      if (cell > 0 && bytes[at++] !== delimiter) return NONE;
      const start = at;
      if (cell === column) {
        at = kind === "hex-address" ? scanner.hex(bytes, at) : scanner.number(bytes, at);
        high = scanner.high;
        low = scanner.low;
      } else if (cell === table.size) {
        at = scanner.decimal(bytes, at);
        size = (scanner.high >>> 0) * 2 ** 32 + (scanner.low >>> 0);
      } else if (cell === table.op) {
        op = opOfLetter(bytes[at++]);
      } else {
        while (bytes[at] !== delimiter && bytes[at] !== Byte.Quote && !isLineEnd(bytes[at])) at++;
        const { events } = this;
        if (cell === events?.index && (at - start !== events.usual.length || !startsWith(bytes, events.usual, start)))
          return NONE;
        if (cell === table.pid) {
          pidFrom = start;
          pidTo = at;
        }
      }
      if (at === NONE || op === NONE || (at === start && (delimiter === Byte.Space || cell === table.pid))) return NONE;
    }
    if (!isLineEnd(bytes[at])) return NONE;
    if (table.pid !== NONE) this.space.enter(bytes, pidFrom, pidTo);
    if (table.size !== NONE) return this.out.extent(op, high, low, size) ? at : NONE;
    if (kind === "page") this.out.page(op, high, low);
    else this.out.address(op, high, low);
    return at;
  }

  protected readText(line: string): void {
    const { delimiter, width, column, op, pid, size } = this.table;
    if (this.open === "") this.openedAt = this.line;
    const row = this.open + (delimiter === " " ? withoutComment(line) : line);
    const cells = cellsIn(row, delimiter);
    const fits = cells && cells.length > Math.max(column, op, pid, size) && filledWidth(cells) <= width;
    if (this.open === "" && withoutComment(line) === "" && !(fits && this.isHashedRow(line, cells))) return;
    this.open = cells ? "" : `${row}\n`;
    if (this.open.length > LIMITS.lineBytes.most) this.finish();
    if (!cells || filledWidth(cells) === 0 || RULER.test(row)) return;

    const repeatsHeader = this.table.header?.every((heading, index) => heading === cells[index]);
    if (
      repeatsHeader ||
      (SUMMARY.test(cells.find(Boolean) ?? "") &&
        (column > 0 || this.table.shape.isUnlike(cells[0]) || /^[A-Z]/.test(cells[0])))
    ) {
      this.warnOnce("summary", row, `is skipped as ${repeatsHeader ? "the header again" : "a summary row"}`);
    } else if (fits) {
      this.readRow(row, cells);
    } else {
      throw this.unexpected(row, `a row of ${width} cells`);
    }
  }

  protected override finish(): void {
    if (this.open === "") return;
    this.line = this.openedAt;
    throw this.unexpected(this.open.split("\n")[0], "a closing quote");
  }

  /** RFC 4180 has no comments. A line such as "#x,1" is a row if it can be one; "# 1,2" is a row put aside. */
  private isHashedRow(line: string, cells: readonly string[]): boolean {
    const { column, kind, width, numbered } = this.table;
    if (
      cells.length !== width ||
      width < 2 ||
      (kind !== "name" && parseValue(cells[column], this.out.baseOf(kind)) === undefined)
    )
      return false;
    const isRow = !numbered && !/^\s*# /.test(line);
    this.warnOnce(
      "hash",
      line,
      isRow
        ? 'starts with #, and is read as a row; "# " would make it a comment'
        : "is skipped as a comment, but could be a row",
    );
    return isRow;
  }

  private readRow(row: string, cells: readonly string[]): void {
    const { table } = this;
    const { column, kind } = table;
    const cell = table.thousands ? ungrouped(cells[column]) : cells[column];
    const { value, op } =
      table.op === NONE ? markedOf(cell) : { value: cell, op: opOfCell(cells[table.op], table.opStyle) };
    if (op === NONE)
      throw this.unexpected(
        cells[table.op],
        `R, W, Read, Write, get, set or the like in column ${table.op + 1}; --op-column none ignores the column`,
      );
    const size =
      table.size === NONE ? undefined : parseValue(table.thousands ? ungrouped(cells[table.size]) : cells[table.size]);
    if (table.size !== NONE && size === undefined)
      throw this.unexpected(cells[table.size], `a size in bytes in column ${table.size + 1}`);
    if (cells[table.pid] === "") throw this.unexpected(row, `a process in column ${table.pid + 1}`);
    if (table.pid !== NONE) this.space.enterNamed(cells[table.pid]);
    if (!this.out.text(kind, op, value, size === undefined ? size : Number(size))) {
      const remedy = ungrouped(cell) === cell ? "" : "; add --thousands if its digits are grouped";
      throw this.unexpected(cell, `${EXPECTED_VALUE[kind]} in column ${column + 1}${remedy}`);
    }
    const remedy = "is read as a reference; to skip such rows, describe each kind of row with --record";
    if (this.events && cells[this.events.index] !== this.events.usual) {
      this.warnOnce("event", row, `is unlike the rows that say ${quoted(this.events.usual)}, but ${remedy}`);
      this.events = undefined;
    } else if (cells.length < table.width && !table.header) {
      this.warnOnce(
        "short",
        row,
        `has ${counted(cells.length, "cell")} where most rows have ${table.width}, but ${remedy}`,
      );
    }
    if ((kind === "name" && table.shape.isUnlike(value)) || (table.numbered && column > 0 && /^\p{L}/u.test(cells[0])))
      this.warnOnce(
        "shape",
        row,
        "is unlike the rows before it, and is read as a reference; remove it if it is a footer",
      );
  }
}
