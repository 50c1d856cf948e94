// A count is right, or the output says what was assumed. Each format makes its claims on the first block; the
// strongest is taken if it stands alone, and a toss-up is refused with the flags that settle it.

import { inputError } from "../../base/errors.js";
import { listed, quoted } from "../../base/text.js";
import { AddressLayout } from "../../hardware/address-layout.js";
import type { DecodeOptions } from "../format.js";
import { DEFINITIONS } from "../formats/registry.js";
import { foreignFileOf, isBinary } from "../reading/encoding.js";
import { LayoutError, LOOK_AHEAD_BYTES } from "../reading/reader.js";
import { RecordWriter } from "../reading/record-writer.js";
import type { Claim, Reading } from "./claim.js";
import { Weight } from "./claim.js";
import type { Sample } from "./sample.js";
import { sampleOf } from "./sample.js";

/** The comment that opens the traces which we write. */
const OPENING_COMMENT = /^# pagelab (pages|rw|script)\b/;

/** The format that a flag or the file's name states, looking past any compression suffix. */
function statedFormat(name: string, { format, record }: DecodeOptions): string | undefined {
  if ([record ?? []].flat().length > 0) return "record";
  const plain = name.toLowerCase().replace(/\.(gz|zst|zstd|xz)$/, "");
  return format ?? DEFINITIONS.find(({ extension }) => extension?.test(plain))?.names[0];
}

export function isStatedBinary(name: string, options: DecodeOptions): boolean {
  const format = statedFormat(name, options);
  return DEFINITIONS.some(({ names, binary }) => binary && names[0] === format);
}

/** Decides from the first block of an input how to read it. */
export function detect(
  name: string,
  head: Uint8Array,
  whole: boolean,
  options: DecodeOptions,
): Reading & { skips: number[] } {
  const statedBinary = isStatedBinary(name, options);
  const foreign = !statedBinary && foreignFileOf(head);
  if (foreign) throw inputError(`${name} is ${foreign}`);
  const binary = statedBinary || isBinary(head);
  const sample = sampleOf(name, head, whole, binary, options);
  const opening = OPENING_COMMENT.exec(sample.all[0]?.raw ?? "")?.[1];
  const format = statedFormat(name, { ...options, format: options.format ?? opening });
  sample.options = { ...options, format };

  const claims = DEFINITIONS.filter(
    (definition) =>
      (definition.binary ?? false) === binary && (!format || definition.names.some((own) => own === format)),
  ).flatMap((definition) => definition.claims(sample));
  const weight = Math.max(...claims.map((claim) => claim.weight));
  const strongest = claims.filter((claim) => claim.weight === weight);
  const [taken] = strongest;
  if (strongest.length !== 1 || weight === Weight.Fits || !taken.plan)
    throw refusal(
      sample,
      strongest.filter((claim) => couldWork(sample, claim)),
      binary,
    );

  const plan = taken.plan();
  const doubts = weight === Weight.Likely && !format ? claims.filter((claim) => claim !== taken) : [];
  const warnings = doubts.map((other) => {
    const { number, text } = other.at ?? sample.body[0];
    return `read as ${taken.reading} (${taken.flag} confirms that), but ${quoted(text)} on line ${number} could be ${other.reading}; if so, add ${other.flag}`;
  });
  return {
    ...plan,
    warnings: [...warnings, ...(plan.warnings ?? [])],
    skips: doubts.flatMap(({ skip }) => skip ?? []),
  };
}

/** A format is advised only if the first block can be read in it. */
function couldWork({ name, head, whole, options }: Sample, { format }: Claim): boolean {
  if (format === undefined || options.format) return true;
  try {
    const { reader, above } = detect(name, head, whole, { ...options, format });
    const info = { name, skipped: [], warnings: [], skips: [] };
    const out = new RecordWriter(new AddressLayout(), () => {}, false, undefined);
    const block = new Uint8Array(head.length + LOOK_AHEAD_BYTES);
    block.set(head);
    reader({ info, out, skipLines: above?.at(-1)?.number ?? 0 }).read(block, head.length, whole);
    return true;
  } catch (thrown) {
    return !(thrown instanceof LayoutError);
  }
}

function refusal({ name, body }: Sample, rivals: readonly Claim[], binary: boolean): Error {
  const readings = listed(
    rivals.map(({ reading, flag }) => `${reading} (${flag})`),
    "or",
  );
  if (binary) {
    const advice =
      rivals.length > 0 ? `it could be ${readings}; add that flag if it is` : "it is in no format that pagelab knows";
    return inputError(
      `${name} is binary data, not text: ${advice}. For plain page numbers, add --format int32le, int32be, int64le or int64be`,
    );
  }
  const { number, text } = rivals.find(({ at }) => at)?.at ?? body[0];
  if (rivals.length === 0)
    return new LayoutError(`${name}:${number}: ${quoted(text)} is in no format that pagelab knows`);
  const [doubt, remedy] =
    rivals.length > 1
      ? ["could be", "add the flag that fits"]
      : ["does not look like a trace, unless it is", "add that flag if so"];
  return new LayoutError(`${name}:${number}: ${quoted(text)} ${doubt} ${readings}; ${remedy}`);
}
