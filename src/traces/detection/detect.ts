import { inputError } from "../../base/errors.js";
import { quoted } from "../../base/text.js";
import { type Format, formatByName, isAddress, type ReadOptions, type ValueKind } from "../format.js";
import { ArcReader } from "../formats/arc.js";
import { CsvReader } from "../formats/csv.js";
import { LACKEY_RECORD, LackeyReader, VALGRIND_LINE } from "../formats/lackey.js";
import { ambiguousGrouping, type ListLayout, ListReader } from "../formats/list.js";
import type { Reader, ReaderContext } from "../formats/reader.js";
import { RwReader } from "../formats/rw.js";
import { SCRIPT_LINE, ScriptReader } from "../formats/script.js";
import { DECIMAL, fieldsOf, GROUPED_BY_COMMAS, GROUPED_BY_SPACES, HEX, isNumber, markedOf, pairOf } from "../tokens.js";
import { modeOf, type SampleLine, sampleOf, shareOf } from "./sample.js";
import { detectTable } from "./table.js";
import { isWord, labelOf, splitTitles } from "./titles.js";
import { kindOfValues, lookLikeAddresses, type Meaning, meaningOfHeading } from "./values.js";

/** How a text trace is to be read. */
export interface Plan {
  format: Format;
  kind: ValueKind;
  /** The lines to skip, and any label in front of the first values. */
  above: SampleLine[];
  label?: string;
  warnings?: string[];
  /** Whether bare decimals were taken for pages, with nothing to say that they are. */
  guessedPages?: boolean;
  reader(context: ReaderContext): Reader;
}

export interface DetectOptions extends ReadOptions {
  /** Every value is an address, and stands for one byte. */
  exactAddresses?: boolean;
}

/** The comment that opens the traces which we write. */
const FORMAT_COMMENT = /^# pagelab (pages|rw|script)\b/;

/** Decides from the first block of a text input what it is, or throws where two readings are possible. */
export function detect(name: string, head: Uint8Array, whole: boolean, options: DetectOptions): Plan | "scenario" {
  const { lines, firstComment } = sampleOf(head, whole);
  const format = options.format ?? (FORMAT_COMMENT.exec(firstComment)?.[1] as Format | undefined) ?? formatByName(name);
  if (format === "scenario" || (!format && looksLikeScenario(lines))) return "scenario";

  const { titles, body } = splitTitles(lines);
  const most = (test: (line: SampleLine) => unknown) =>
    !format && options.column === undefined && shareOf(body, test) >= 0.5;
  const hasValgrindLines = !format && lines.some((line) => VALGRIND_LINE.test(line.raw));
  if (
    format === "lackey" ||
    hasValgrindLines ||
    most((line) => LACKEY_RECORD.test(line.raw) && /\w{6}/.test(line.raw))
  ) {
    const lackey = { dataOnly: options.dataOnly === true, straddles: !options.exactAddresses };
    return { format: "lackey", kind: "hex-address", above: [], reader: (context) => new LackeyReader(context, lackey) };
  }
  const hasMap = !format && body.some((line) => /^\d+ map \w+ \w+/i.test(line.fields.join(" ")));
  if (
    format === "script" ||
    hasMap ||
    (titles.length === 0 && most((line) => SCRIPT_LINE.test(line.fields.join(" "))))
  ) {
    return { format: "script", kind: "address", above: titles, reader: (context) => new ScriptReader(context) };
  }
  if (format === "arc") return { format, kind: "page", above: titles, reader: (context) => new ArcReader(context) };

  const stated = format === "pages" || format === "addresses" || format === "rw" ? format : undefined;
  const table = detectTable(
    name,
    lines,
    options,
    stated ?? (options.exactAddresses && options.column ? "addresses" : undefined),
  );
  if (table)
    return {
      format: "csv",
      kind: table.layout.kind,
      ...table,
      reader: (context) => new CsvReader(context, table.layout),
    };

  const heading = titles.at(-1)?.fields.map(meaningOfHeading).find(Boolean);
  const isHeader = (titles.at(-1)?.fields.length ?? 0) <= 2;
  const hint = (isHeader ? heading : undefined) ?? (options.exactAddresses ? "addresses" : undefined);
  return pairPlan(name, titles, body, stated, hint) ?? listPlan(name, titles, body, stated, hint, options);
}

function looksLikeScenario(lines: readonly SampleLine[]): boolean {
  return lines.some(({ raw }) => /^processes\s*:\s*($|[[#])/.test(raw)) || /^\{\s*("|$)/.test(lines[0]?.text ?? "");
}

function pairPlan(
  name: string,
  above: SampleLine[],
  body: SampleLine[],
  stated?: Meaning,
  hint?: Meaning,
): Plan | undefined {
  const pairs = body.map((line) => pairOf(line.fields));
  const values = pairs.flatMap((pair) => pair?.value ?? []);
  const arePairs =
    values.length >= body.length / 2 &&
    (stated ? body.length > 1 || body[0]?.fields.length === 2 : shareOf(values, (value) => HEX.test(value)) >= 0.5);
  if (stated !== "rw" && (!arePairs || values.length === 0)) return undefined;

  const loadsAndStores = body.some(({ fields }) => /^(l|s|load|store)$/i.test(fields[0]) && /\d/.test(fields[1] ?? ""));
  const meaning = stated ?? (hint === "pages" ? hint : lookLikeAddresses(values) || loadsAndStores ? "rw" : undefined);
  if (!meaning) {
    const line = body[pairs.findIndex(Boolean)];
    const remedy =
      "add --format pages for page numbers, --format rw for hex addresses or --format addresses for decimal ones";
    throw inputError(`${name}:${line.number}: ${quoted(line.text)} could name a page or an address; ${remedy}`);
  }
  const kind = kindOfValues(name, values, meaning);
  return { format: meaning, kind, above, reader: (context) => new RwReader(context, kind) };
}

function listPlan(
  name: string,
  titles: SampleLine[],
  lines: SampleLine[],
  stated: Meaning | undefined,
  hint: Meaning | undefined,
  { thousands, exactAddresses }: DetectOptions,
): Plan {
  // A heading above a column of words looks like one more of them, unless we know it.
  const headed =
    titles.length === 0 && lines[0]?.fields.length === 1 && meaningOfHeading(lines[0].fields[0]) !== undefined;
  const above = headed ? [...titles, lines[0]] : titles;
  const [first, ...rest] = headed ? lines.slice(1) : lines;
  const label = first ? labelOf(first, rest.length === 0) : "";
  const body = first ? [{ ...first, text: first.text.slice(label.length).trim() }, ...rest] : [];
  const rows = body.map(({ text }) => fieldsOf(text.replace(/[[\](){}]|\.$/g, " ")));

  const kind = kindOfValues(
    name,
    rows.flat().map((token) => markedOf(token).value),
    stated ?? (headed ? "pages" : hint),
  );
  const commas = thousands ? "group" : stated ? "separate" : commasOf(name, body);
  if (!stated && !thousands) refuseColumns(name, body, rows);
  if (kind === "name" && !stated && !headed) refuseProse(name, body, rows);

  const layout: ListLayout = { kind, commas, label, stated: stated !== undefined };
  return {
    format: isAddress(kind) ? "addresses" : "pages",
    kind,
    above,
    label,
    warnings: kind === "hex-address" ? ["the addresses hold the letters a to f, so all are read as hex"] : [],
    guessedPages: kind === "page" && !stated && !hint && !exactAddresses,
    reader: (context) =>
      new ListReader({ ...context, skipLines: Math.max(context.skipLines, label ? first.number - 1 : 0) }, layout),
  };
}

/** Commas between digits separate values once any of them cannot be a thousands separator. */
function commasOf(name: string, body: readonly SampleLine[]): ListLayout["commas"] {
  const spaced = body.filter(({ fields }) => fields.length > 1);
  if (
    body.length > 1 &&
    spaced.length > 0 &&
    spaced.every(({ text }) => GROUPED_BY_SPACES.test(text.replaceAll('"', "")))
  ) {
    const sameWidth = spaced.length === body.length && body.every(({ fields }) => fields.length > 3);
    if (!sameWidth) throw ambiguousGrouping(`${name}:${spaced[0].number}`, spaced[0].text);
  }
  const runs = body.flatMap((line) => (line.text.match(/\d+(,\d+)+/g) ?? []).map((run) => ({ run, line })));
  if (runs.length === 0) return "unknown";
  if (runs.some(({ run }) => GROUPED_BY_COMMAS.exec(run)?.[0] !== run)) return "separate";
  // Nobody traces a single reference, so one run on its own is a list; unless it has a group such as 024.
  const [{ run, line }] = runs;
  const alone = body.length === 1 && fieldsOf(line.text).length === run.split(",").length;
  if (alone && run.split(",").length > 2 && !/,0/.test(run)) return "separate";
  throw ambiguousGrouping(`${name}:${line.number}`, run);
}

/** Rows of equal width may be a table, of which only one column is the trace. */
function refuseColumns(name: string, body: readonly SampleLine[], rows: readonly string[][]): void {
  const width = modeOf(rows.map((row) => row.length));
  const even = shareOf(rows, (row) => row.length === width && row.some(isNumber)) >= 0.9;
  if (!even || width < 2 || /^[[({]/.test(body[0].text) || /,$/.test(body[0].text)) return;
  const place = `${name}:${body[0].number}`;
  if (width === 4 && rows.length > 1 && rows[0].every((field) => DECIMAL.test(field))) {
    const remedy =
      "add --format arc if each is a first page and a count, --format pages if all are pages, or --column N";
    throw inputError(`${place}: rows of four numbers can be read in several ways; ${remedy}`);
  }
  const delimited = /\S[,;\t]\S/.test(body[0].text);
  if (rows.length >= (width <= 3 ? 3 : delimited ? 4 : 50)) {
    throw inputError(
      `${place}: every row has ${width} fields; add --column N to read one column, or --format pages (or addresses) to read all`,
    );
  }
}

/** Words are page names only where they stand in one list or one column. */
function refuseProse(name: string, body: readonly SampleLine[], rows: readonly string[][]): void {
  const isList = rows.length === 1 || rows.every((row) => row.length <= 1) || /^[[({]/.test(body[0].text);
  const word = rows.flat().find(isWord);
  const letters = shareOf(rows.flat(), (token) => !isWord(token));
  if (word === undefined || (isList && letters < 0.75)) return;
  const line = body[rows.findIndex((row) => row.includes(word))];
  throw inputError(
    `${name}:${line.number}: ${quoted(line.text)} does not look like a trace; if its words are page names, add --format pages`,
  );
}
