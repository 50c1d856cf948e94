import { inputError, located, usageError } from "../base/errors.js";
import { LIMITS, limitError } from "../base/limits.js";
import { printable } from "../base/text.js";
import { oneOf } from "../base/validate.js";
import { AddressLayout } from "../hardware/address-layout.js";
import { type BatchSink, Op } from "../kernel/batch.js";
import { type DetectOptions, detect, type Plan } from "./detection/detect.js";
import { describeNonText, utf16Of } from "./encoding.js";
import { FORMATS, formatByName, type InputInfo, isAddress } from "./format.js";
import { OracleGeneralReader } from "./formats/oracle-general.js";
import type { Reader } from "./formats/reader.js";
import { ScenarioTextReader } from "./formats/scenario-text.js";
import type { PageNames } from "./page-names.js";
import { RecordWriter } from "./record-writer.js";

/** What is known of an input once all of it has been read. */
export interface Decoded {
  input: InputInfo;
  names: PageNames;
  /** The page size that addresses were cut with. */
  pageSize: number;
  guessedPages: boolean;
  /** Present if the input is a scenario, which gives no batches. */
  scenarioText?: string;
}

/** Small enough to leave the processor's cache to the machine. A record must fit in one block. */
const BLOCK_BYTES = LIMITS.lineBytes.most;

/**
 * Turns the bytes of any input into batches. The bytes are gathered into blocks of one size before anything looks
 * at them, so nothing depends on how they arrived. The first block decides the encoding and the format.
 */
export class TraceDecoder {
  readonly input: InputInfo;
  private readonly options: DetectOptions;
  private readonly out: RecordWriter;
  /** A few bytes longer than a block, so that readers can look ahead without a check. */
  private readonly block = new Uint8Array(BLOCK_BYTES + 16);
  private length = 0;
  private utf16: TextDecoder | undefined;
  private reader: Reader | undefined;
  private guessedPages = false;
  /** Counted only as far as 2. */
  private references = 0;

  constructor(name: string, options: DetectOptions, sink: BatchSink) {
    this.options = { ...options, format: options.format && oneOf("--format", options.format, FORMATS) };
    this.input = { name, format: "pages", skipped: [], warnings: [] };
    const layout = options.exactAddresses ? new AddressLayout(1) : new AddressLayout(options.pageSize, options.levels);
    this.out = new RecordWriter(layout, (batch) => {
      for (let at = 0; at < batch.length && this.references < 2; at++) if (batch.ops[at] <= Op.Write) this.references++;
      sink(batch);
    });
  }

  /** The names of the pages so far. */
  get names(): PageNames {
    return this.out.names;
  }

  write(chunk: Uint8Array): void {
    const { utf16 } = this;
    const bytes = utf16 ? new TextEncoder().encode(utf16.decode(chunk, { stream: true })) : chunk;
    for (let at = 0; at < bytes.length; ) {
      if (this.length === BLOCK_BYTES) {
        this.readBlock(false);
        // If that block turned out to be UTF-16, so is the rest of this chunk.
        if (this.utf16 !== utf16) return void this.write(bytes.subarray(at));
      }
      const part = bytes.subarray(at, at + BLOCK_BYTES - this.length);
      this.block.set(part, this.length);
      this.length += part.length;
      at += part.length;
    }
  }

  end(): Decoded {
    const { input, out } = this;
    this.convertUtf16();
    if (this.utf16?.decode())
      throw inputError(`${input.name} is truncated: it ends in the middle of a UTF-16 character`);
    this.readBlock(true);
    out.batch.flush();
    const decoded = {
      input,
      names: out.names.toData(),
      pageSize: out.layout.pageSize,
      guessedPages: this.guessedPages,
    };
    if (this.reader instanceof ScenarioTextReader) return { ...decoded, scenarioText: this.reader.text };
    if (this.references === 0)
      throw inputError(`${input.name} holds no references: it is empty, or has only comments and titles`);
    if (this.references === 1 && (out.names.words[0]?.length > 1 || out.names.numbers.length > 0)) {
      input.warnings.push("it holds one reference only; if that is a whole string, put blanks between its pages");
    }
    return decoded;
  }

  private get isBinary(): boolean {
    return (this.options.format ?? formatByName(this.input.name)) === "oracle-general";
  }

  /** If the first block is UTF-16, reads it again as that. */
  private convertUtf16(): boolean {
    const encoding = !this.reader && !this.utf16 && !this.isBinary && utf16Of(this.block.subarray(0, this.length));
    if (!encoding) return false;
    const head = this.block.slice(0, this.length);
    this.utf16 = new TextDecoder(encoding);
    this.length = 0;
    this.write(head);
    return true;
  }

  private readBlock(last: boolean): void {
    if (this.convertUtf16()) return;
    this.reader ??= this.chooseReader(last);
    const used = this.reader.read(this.block, this.length, last);
    if (last) return;
    if (used === 0)
      throw located(
        this.reader.place,
        limitError("lineBytes", "only lists of pages or addresses may have longer lines"),
      );
    this.block.copyWithin(0, used, this.length);
    this.length -= used;
  }

  private chooseReader(whole: boolean): Reader {
    const { input, out, options } = this;
    if (this.isBinary) {
      input.format = "oracle-general";
      return new OracleGeneralReader({ info: input, out, skipLines: 0 });
    }
    const head = this.block.subarray(0, this.length);
    const nonText = describeNonText(head);
    if (nonText) throw inputError(`${input.name} is ${nonText}`);

    const plan = detect(input.name, head, whole, options);
    if (plan === "scenario") {
      input.format = "scenario";
      return new ScenarioTextReader(input.name);
    }
    this.adopt(plan);
    return plan.reader({ info: input, out, skipLines: plan.above.at(-1)?.number ?? 0 });
  }

  private adopt({ format, kind, above, label, warnings = [], guessedPages = false }: Plan): void {
    const { input } = this;
    if (this.options.dataOnly && format !== "lackey") {
      throw usageError(
        `--data-only needs a Lackey trace, which marks its instruction fetches; ${input.name} is ${format}`,
      );
    }
    input.format = format;
    input.skipped = [
      ...above.map(({ text }) => text.replace(/[,;\s]+$/, "").replaceAll("\t", " ")),
      ...(label ? [label] : []),
    ].map(printable);
    input.warnings.push(...warnings);
    this.out.names.fromAddresses = isAddress(kind);
    this.guessedPages = guessedPages;
  }
}
