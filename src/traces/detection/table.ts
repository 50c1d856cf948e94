import { NONE, upTo } from "../../base/arrays.js";
import { inputError } from "../../base/errors.js";
import { listed, quoted } from "../../base/text.js";
import type { ReadOptions } from "../format.js";
import type { TableLayout } from "../formats/csv.js";
import { cellsOf, DECIMAL, isNumber, markedOf, opOf, pairOf, ungrouped } from "../tokens.js";
import { modeOf, type SampleLine, shareOf } from "./sample.js";
import { isTitle, MOST_TITLE_LINES } from "./titles.js";
import { kindOfValues, lookLikeAddresses, type Meaning, meaningOfHeading } from "./values.js";

interface Grid {
  delimiter: string;
  width: number;
  /** Titles and the header. */
  above: SampleLine[];
  header: string[] | undefined;
  rows: string[][];
}

export interface Table {
  layout: TableLayout;
  above: SampleLine[];
  warnings: string[];
}

/** The layout of the input as a table, if its header, its name or a flag says that it is one. */
export function detectTable(
  name: string,
  lines: SampleLine[],
  options: ReadOptions,
  stated: Meaning | undefined,
): Table | undefined {
  const demanded = options.column !== undefined || options.opColumn !== undefined || options.format === "csv";
  const grid = gridOf(lines, options, demanded);
  if (!grid) return undefined;
  const { header, rows } = grid;
  const headed = (header ?? []).flatMap((heading, index) => (meaningOfHeading(heading) ? index : []));
  if (!demanded && headed.length === 0) {
    const isSheet = header !== undefined || (/\.[ct]sv(\.\w+)?$/i.test(name) && rows.length > 1 && !stated);
    const arePairs = shareOf(rows, (row) => pairOf(row.filter((cell) => cell !== ""))) >= 0.5;
    if (!isSheet || arePairs || rows.length < 2) return undefined;
  }

  const opColumn =
    options.opColumn === undefined ? opColumnOf(name, grid) : columnOf(name, grid, options.opColumn, "--op-column");
  const candidates =
    headed.length > 0
      ? headed
      : upTo(grid.width).filter((index) => index !== opColumn && rows.some((row) => row[index]));
  if (options.column === undefined && candidates.length !== 1) {
    const choices = header
      ? `one of ${listed(header.filter(Boolean).map(quoted), "or")}`
      : `a number from 1 to ${grid.width}`;
    const otherwise = header ? "" : ", or add --format pages if every cell is a page";
    throw inputError(
      `${name}: cannot tell which column holds the pages or addresses; give --column ${choices}${otherwise}`,
    );
  }
  const column = options.column === undefined ? candidates[0] : columnOf(name, grid, options.column, "--column");

  const values = rows.map((row) => markedOf(ungrouped(row[column] ?? "")).value);
  const meaning = stated ?? meaningOfHeading(header?.[column] ?? "");
  const isRw =
    !stated &&
    meaning !== "pages" &&
    opColumn !== NONE &&
    lookLikeAddresses(values) &&
    values.some((value) => /^0|[a-f]/i.test(value) && value !== "0");
  const kind = kindOfValues(
    name,
    values,
    isRw && shareOf(values, (value) => /^(0x)?[\da-f]+$/i.test(value)) >= 0.5 ? "rw" : meaning,
  );
  const pidHeading = header?.find((heading) => /^(pid|process)$/i.test(heading));
  return {
    layout: {
      delimiter: grid.delimiter,
      width: grid.width,
      column,
      opColumn,
      kind,
      thousands: options.thousands === true,
    },
    above: grid.above,
    warnings: pidHeading
      ? [`the column ${quoted(pidHeading)} is ignored; only a script can hold several processes`]
      : [],
  };
}

function gridOf(lines: SampleLine[], { column }: ReadOptions, demanded: boolean): Grid | undefined {
  for (const delimiter of demanded ? [";", "\t", ",", " "] : [";", "\t", ","]) {
    if (delimiter !== " " && !lines.some(({ raw }) => raw.includes(delimiter))) continue;
    const split = lines.map((line) => cellsOf(line.raw, delimiter) ?? []);
    const width = modeOf(split.slice(lines.length >> 1).map(filledWidth));
    if (width < 2 && delimiter !== " ") continue;

    const fits = (cells: string[]) =>
      filledWidth(cells) >= width && !cells.some((cell) => isNumber(cell) || opOf(cell) !== NONE);
    const names = (cells: string[]) =>
      cells.some((cell) => meaningOfHeading(cell) || cell.toLowerCase() === String(column).toLowerCase());
    const firstRow = split.findIndex(
      (cells, index) => cells.some(isNumber) && (filledWidth(cells) >= width || !isTitle(lines[index])),
    );
    const named = split.findIndex(
      (cells, index) => fits(cells) && names(cells) && (firstRow === NONE || index < firstRow),
    );
    const unnamed = firstRow > 0 && fits(split[firstRow - 1]) && isTitle(lines[firstRow - 1]) ? firstRow - 1 : NONE;
    const headerAt = named === NONE ? unnamed : named;
    const count = headerAt === NONE ? lines.slice(0, Math.max(0, firstRow)).findLastIndex(isTitle) + 1 : headerAt + 1;
    if (count > MOST_TITLE_LINES) continue;
    const header = headerAt === NONE ? undefined : split[headerAt];
    return {
      delimiter,
      width: header?.length ?? modeOf(split.slice(count).map((cells) => cells.length)),
      above: lines.slice(0, count),
      header,
      rows: split.slice(count),
    };
  }
  return undefined;
}

/** Cells up to the last that is not empty: spreadsheets pad their rows. */
const filledWidth = (cells: string[]): number => cells.findLastIndex((cell) => cell !== "") + 1;

function columnOf(name: string, { header, width }: Grid, wanted: string | number, flag: string): number {
  const byName = header?.findIndex((heading) => heading.toLowerCase() === String(wanted).toLowerCase()) ?? NONE;
  if (byName !== NONE) return byName;
  if (DECIMAL.test(String(wanted)) && Number(wanted) >= 1 && Number(wanted) <= width) return Number(wanted) - 1;
  const headings = header ? `, or ${listed(header.filter(Boolean).map(quoted), "or")}` : "";
  throw inputError(
    `${name} has no column ${quoted(String(wanted))}; ${flag} takes a number from 1 to ${width}${headings}`,
  );
}

/** The column that is headed like one of operations, or else holds little but them. */
function opColumnOf(name: string, { header, width, rows }: Grid): number {
  const headed = header?.findIndex((heading) => /^(op|operation|r\/?w|read\/write)$/i.test(heading)) ?? NONE;
  if (headed !== NONE) return headed;
  const filled = upTo(width).filter((index) => shareOf(rows, (row) => opOf(row[index] ?? "") !== NONE) > 0.5);
  if (filled.length > 1) throw inputError(`${name}: more than one column holds R and W; say which with --op-column`);
  return filled[0] ?? NONE;
}
