// Advice is a promise. A flag or a pattern is named only after the first lines have been read under it, and what it
// leaves out is found by trial too: a column is left out if changing it changes no record.

import { groupBy, upTo } from "../../base/arrays.js";
import { inputError, PagelabError } from "../../base/errors.js";
import { abridged, counted, listed, quoted } from "../../base/text.js";
import { AddressLayout } from "../../hardware/address-layout.js";
import type { DecodeOptions } from "../format.js";
import { isAddress } from "../format.js";
import { decodeText } from "../reading/encoding.js";
import { type LayoutError, LOOK_AHEAD_BYTES } from "../reading/reader.js";
import { RecordWriter } from "../reading/record-writer.js";
import { baseIn } from "../reading/tokens.js";
import type { Claim } from "./claim.js";
import { detect, Undecided } from "./detect.js";
import { offers } from "./offer.js";
import type { Sample } from "./sample.js";

const MOST_COLUMNS = 16;
const VALUE = /([^\s,;]+)/;

/** Keeps all that it is told, addresses and sizes included. */
class Witness extends RecordWriter {
  readonly seen: (number | string)[] = [];

  constructor({ pageSize }: DecodeOptions) {
    const see = (...values: number[]) => this.seen.push(...values);
    super(
      new AddressLayout(pageSize),
      ({ ops, low, length }) => upTo(length).map((at) => see(ops[at], low[at])),
      false,
      see,
    );
  }

  override extent(op: number, high: number, low: number, size: number): boolean {
    this.seen.push(size);
    return super.extent(op, high, low, Math.min(size, 1));
  }

  override page(op: number, high: number, low: number): void {
    // A wrong reading can make long runs of pages.
    if (this.records < 2 ** 16) super.page(op, high, low);
  }
}

/** Undefined if the bytes cannot be read so. */
function trial({ name, whole }: Sample, head: Uint8Array, options: DecodeOptions) {
  try {
    const { plan } = detect(name, head, whole, options);
    const out = new Witness(options);
    out.base = baseIn(options);
    const block = new Uint8Array(head.length + LOOK_AHEAD_BYTES);
    block.set(head);
    const info = { name, skipped: [], warnings: [], skips: [] };
    plan.reader({ info, out, skipLines: plan.above?.at(-1)?.number ?? 0 }).read(block, head.length, whole);
    out.batch.flush();
    return { kind: plan.kind, outcome: [out.seen, out.names.words, out.names.processes].join() };
  } catch (thrown) {
    if (thrown instanceof PagelabError) return undefined;
    throw thrown;
  }
}

/** The values that a reading leaves out, in words; and how many they are. */
function lossOf(sample: Sample, options: DecodeOptions) {
  const outcomeOf = (lines: readonly string[]) =>
    trial({ ...sample, whole: true }, new TextEncoder().encode(lines.join("\n")), options)?.outcome;
  const lines = sample.all.slice(0, sample.whole ? undefined : -1).map(({ raw }) => raw);
  const outcome = outcomeOf(lines);
  const pieces = lines.map((line) => line.split(VALUE));
  // Lines are of one kind if they have as many values, and the same label in front, if any.
  const shapeOf = (row: string[]) => `${row.length} ${/^\p{L}+:$/u.exec(row[1])}`;
  const shapes = [
    ...groupBy(
      pieces.filter((_, at) => sample.all[at].text !== ""),
      shapeOf,
    ).values(),
  ];
  const [rows = [], ...others] = shapes.sort((a, b) => b.length - a.length);
  const words: string[] = [];
  let count = 0;
  if (outcome === undefined) return { words, count };

  for (let at = 1; at < Math.min(rows[0]?.length ?? 0, 2 * MOST_COLUMNS); at += 2) {
    const values = [...new Set(rows.map((row) => row[at]))];
    const alike = pieces.map((row) => (rows.includes(row) ? row.with(at, values[values.length - 1]) : row).join(""));
    if (values.length < 2 || outcomeOf(alike) !== outcome) continue;
    words.push(`column ${(at + 1) / 2} (${abridged(values.slice(0, 3).map(quoted).join(", "), 40)})`);
    // Times and row numbers are no loss.
    if (!rows.every((row, index) => index === 0 || Number(row[at]) > Number(rows[index - 1][at]))) count += rows.length;
  }
  const idle = others
    .slice(0, MOST_COLUMNS)
    .filter((shape) => outcomeOf(lines.filter((_, at) => !shape.includes(pieces[at]))) === outcome)
    .flat();
  if (idle.length > 0) words.push(`${counted(idle.length, "line")} such as ${quoted(idle[0].join("").trim())}`);
  return {
    words,
    count: count + idle.length,
    isMostly: idle.flat().filter((piece) => /^\d+$/.test(piece)).length > rows.length,
  };
}

const isPattern = ({ options }: Claim) => options?.record !== undefined || options?.each !== undefined;

/** The claims that can be followed and lose no more than a pattern would, least loss first, each with what it leaves out. */
function tried(sample: Sample, claims: readonly Claim[]): (Claim & { loss: string })[] {
  const stated = sample.options;
  const wantsAddresses = stated.pageSize !== undefined && stated.memory === undefined && !stated.needsPageSize;
  const results = claims.flatMap((claim) => {
    if (!claim.options) return { claim, count: Infinity, contradicts: false, loss: "" };
    const options = { ...stated, ...claim.options };
    const read = trial(sample, sample.head, options);
    if (!read) return [];
    const { words, count, isMostly } = lossOf(sample, options);
    const loss = words.length > 0 ? `leaves out ${listed(words)}` : "";
    return isMostly ? [] : { claim, count, contradicts: wantsAddresses && !isAddress(read.kind), loss };
  });
  const fitting = results.filter(
    ({ contradicts }) => !contradicts || !results.some((each) => each.claim.options && !each.contradicts),
  );
  const least = Math.min(...fitting.filter(({ claim }) => isPattern(claim)).map(({ count }) => count));
  return fitting
    .filter(({ count }) => count <= least || count === Infinity)
    .sort((a, b) => Number(a.count > b.count) - Number(a.count < b.count))
    .map(({ claim, loss }) => ({ ...claim, loss }));
}

/** A warning for each other reading that works, and the values of --skip among them. */
export function warningsOf({ sample, taken, doubts }: ReturnType<typeof detect>) {
  const working = tried(sample, doubts);
  const warnings = working.map(({ at = sample.body[0], reading, flag, loss }) => {
    const remedy = `if so, add ${flag}${loss && !flag.startsWith("--skip") ? `, which ${loss}` : ""}`;
    return `read as ${taken.reading} (${taken.flag} confirms that), but ${quoted(at.text)} on line ${at.number} could be ${reading}; ${remedy}`;
  });
  return { warnings, skips: working.flatMap(({ options }) => options?.skip ?? []) };
}

/**
 * The error for lines that could not be read, with whatever would read them.
 * @param later The block that has the bad line, if that is not the first.
 */
export function advised(error: LayoutError, sample: Sample, offersPatterns: boolean, later = new Uint8Array()): Error {
  const text = [sample.head, later].map((block) => decodeText(block).replace(/\r\n?/g, "\n"));
  const lines = text.flatMap((block) =>
    block.split("\n").slice(0, sample.whole || !block.includes("\n") ? undefined : -1),
  );
  const isUndecided = error instanceof Undecided;
  const patterns = offersPatterns && !(isUndecided && error.binary) ? offers(lines, sample.options) : [];
  const working = tried(sample, [...(isUndecided ? error.rivals : []), ...patterns]);
  const offer = working.find(isPattern);
  const message = isUndecided
    ? refusal(
        error,
        working.filter((claim) => !isPattern(claim)),
      )
    : error.message;
  if (!offer) return inputError(message + error.otherwise);
  return inputError(
    `${message}\n  Or say what each record holds. This guess reads the first lines${offer.loss && `, but ${offer.loss}`}; check it before you use it:\n  ${offer.flag}`,
  );
}

function refusal({ sample: { name, body }, binary }: Undecided, rivals: ReturnType<typeof tried>): string {
  const readings = listed(
    rivals.map(({ reading, flag, loss }) => `${reading} (${flag}${loss && `, which ${loss}`})`),
    "or",
  );
  if (binary) {
    const advice =
      rivals.length > 0 ? `it could be ${readings}; add that flag if it is` : "it is in no format that pagelab knows";
    return `${name} is binary data, not text: ${advice}. For plain page numbers, add --format int32le, int32be, int64le or int64be`;
  }
  const { number, text } = rivals.find(({ at }) => at)?.at ?? body[0];
  const place = `${name}:${number}: ${quoted(text)}`;
  if (rivals.length === 0) return `${place} is in no format that pagelab knows`;
  return rivals.length > 1
    ? `${place} could be ${readings}; add the flag that fits`
    : `${place} does not look like a trace, unless it is ${readings}; add that flag if so`;
}
