// The format `record`: the user's patterns say what each line holds, so nothing is guessed.

import { NONE } from "../../../base/arrays.js";
import { inputError } from "../../../base/errors.js";
import { counted, listed, printable, quoted } from "../../../base/text.js";
import { joined } from "../../../base/uint64.js";
import { byteSize, wholeNumber } from "../../../base/validate.js";
import { Op } from "../../../kernel/batch.js";
import type { FormatDefinition } from "../../detection/claim.js";
import { soleClaim, Weight } from "../../detection/claim.js";
import type { Sample } from "../../detection/sample.js";
import { afterBlanks, Byte, isBlank, isLineEnd } from "../../reading/bytes.js";
import { decodeLine, decodeText } from "../../reading/encoding.js";
import type { ReaderContext } from "../../reading/reader.js";
import { LineReader } from "../../reading/reader.js";
import { EXPECTED_VALUE } from "../../reading/record-writer.js";
import { Scanner } from "../../reading/scanner.js";
import { SpaceKey } from "../../reading/space-key.js";
import type { Step } from "./matcher.js";
import { Matcher } from "./matcher.js";
import type { RecordPattern } from "./pattern.js";
import { parsePatterns } from "./pattern.js";

const LIST_OF_NUMBERS = /^\d+[,;][\d,;]*$/;

class RecordReader extends LineReader {
  private readonly matchers: Matcher[];
  /** For each pattern, the lines that it has skipped. */
  private readonly skipped: number[];
  private readonly space = new SpaceKey(this.out);
  /** Unless a pattern has a # of its own, that starts a comment. */
  private readonly hasComments: boolean;

  constructor(
    context: ReaderContext,
    patterns: readonly RecordPattern[],
    private readonly layout: { namesPages: boolean; unit: number; dataOnly: boolean },
  ) {
    super(context);
    this.matchers = patterns.map((pattern) => new Matcher(pattern));
    this.skipped = patterns.map(() => 0);
    this.hasComments = !patterns.some(({ text }) => text.includes("#"));
  }

  protected override readCleanLine(bytes: Uint8Array, from: number): number {
    let stop = from;
    // Blanks, and the printable characters other than #.
    for (let byte = bytes[stop]; (byte - Byte.Space) >>> 0 < 95 ? byte !== Byte.Hash : byte === Byte.Tab; )
      byte = bytes[++stop];
    return isLineEnd(bytes[stop]) && this.readRecord(bytes, from, stop) ? stop : NONE;
  }

  protected readText(line: string): void {
    const text = this.hasComments ? line.replace(/(^|\s)#.*/, "") : line;
    const bytes = new TextEncoder().encode(`${text}\n`);
    if (this.readRecord(bytes, 0, bytes.length - 1) || /^\s*#/.test(line)) return;
    const patterns = listed(
      this.matchers.map(({ pattern }) => quoted(pattern.text)),
      "or",
    );
    throw inputError(
      `${this.place}: ${quoted(line.trim())} does not match ${patterns}; add a --record for lines like it, or a last --record "..." to skip all other lines`,
    );
  }

  protected override finish(): void {
    for (const [index, { pattern }] of this.matchers.entries()) {
      if (this.skipped[index] > 0)
        this.info.skipped.push(`${counted(this.skipped[index], "line")} matching ${printable(pattern.text)}`);
    }
    if (this.out.records === 0 && this.skipped.some(Boolean))
      throw inputError(`${this.info.name}: every line is skipped; none matches a --record with {page} or {address}`);
  }

  /** Returns whether the line is blank or matches a pattern. */
  private readRecord(bytes: Uint8Array, start: number, stop: number): boolean {
    const { matchers } = this;
    const from = afterBlanks(bytes, start);
    let end = stop;
    while (end > from && isBlank(bytes[end - 1])) end--;
    if (from >= end) return true;
    for (let index = 0; index < matchers.length; index++) {
      const matcher = matchers[index];
      if (!matcher.matches(bytes, from, end)) continue;
      const { page, address, pid, exit } = matcher.fields;
      if (page === undefined && address === undefined) {
        if (exit === undefined) this.skipped[index]++;
      } else if (!(matcher.op === Op.Fetch && this.layout.dataOnly)) {
        if (pid !== undefined) this.space.enter(bytes, pid.from, pid.to);
        else this.out.resume();
        if (address !== undefined) this.writeAddress(matcher.op, address, matcher.fields.size);
        else this.writePage(matcher.op, page as Step, bytes);
      }
      if (exit !== undefined) this.space.exit(decodeLine(bytes.subarray(exit.from, exit.to)));
      return true;
    }
    return false;
  }

  private writeAddress(op: number, address: Step, size: Step | undefined): void {
    const { unit } = this.layout;
    let { high, low } = address;
    let fits = true;
    if (unit !== 1) {
      const wide = (low >>> 0) * unit;
      const top = (high >>> 0) * unit + Math.floor(wide / 2 ** 32);
      fits = top < 2 ** 32;
      high = top | 0;
      low = wide | 0;
    }
    if (fits && size === undefined) this.out.address(op, high, low);
    else if (
      !fits ||
      !this.out.extent(op, high, low, (((size as Step).high >>> 0) * 2 ** 32 + ((size as Step).low >>> 0)) * unit)
    )
      throw inputError(`${this.place}: the address needs more than 64 bits`);
  }

  /** A number is the same page however it is written. Anything else is a name. */
  private writePage(op: number, page: Step, bytes: Uint8Array): void {
    const { scanner, out, layout } = this;
    const { from, to } = page;
    const isNumber = (page.hex ? scanner.hex(bytes, from) : scanner.number(bytes, from)) === to;
    if (isNumber && !layout.namesPages) {
      out.page(op, scanner.high, scanner.low);
      return;
    }
    const name = isNumber ? String(joined(scanner.high, scanner.low)) : decodeText(bytes.subarray(from, to));
    if (printable(name) !== name) throw this.unexpected(name, EXPECTED_VALUE.name);
    if (layout.namesPages) out.text("name", op, name);
    else out.stray(op, name);
    if (LIST_OF_NUMBERS.test(name))
      this.warnOnce(
        "list",
        name,
        "is read as the name of one page; if it is several values, add the comma to --record",
      );
  }
}

/** Whether the first lines have a page that is no number. */
function holdsNames({ all }: Sample, patterns: readonly RecordPattern[]): boolean {
  const matchers = patterns.map((pattern) => new Matcher(pattern));
  return all.some(({ text }) => {
    const bytes = new TextEncoder().encode(`${text}\n`);
    const page = text && matchers.find((matcher) => matcher.matches(bytes, 0, bytes.length - 1))?.fields.page;
    return page && !page.hex && new Scanner().number(bytes, page.from) !== page.to;
  });
}

export const record: FormatDefinition<"record"> = {
  names: ["record"],
  claims(sample) {
    const { options } = sample;
    if (options.format !== "record") return [];
    const patterns = parsePatterns(options.record);
    const unit = wholeNumber("--unit", byteSize("--unit", options.unit ?? 1), 1, MOST_UNIT);
    const ofAddresses = patterns.some(({ fields }) => fields.has("address"));
    const namesPages = !ofAddresses && holdsNames(sample, patterns);
    const isHex = patterns.some(({ parts }) => parts.some((part) => part.kind === "value" && part.hex));
    return soleClaim(sample, Weight.Declared, "the lines of --record", {
      format: "record",
      kind: ofAddresses ? "address" : namesPages ? "name" : "page",
      radix: isHex || sample.lines.some(({ text }) => /\b0x/.test(text)) ? 16 : 10,
      uses: ["record", "dataOnly", ...(ofAddresses ? (["unit"] as const) : [])],
      reader: (context) =>
        new RecordReader(context, patterns, { namesPages, unit, dataOnly: options.dataOnly === true }),
    });
  },
};

/** Keeps a unit times 32 bits exact in a double. */
const MOST_UNIT = 2 ** 21;
