// The format of the ARC paper's traces: first page, page count, and two fields that are ignored.

import { NONE, shareOf } from "../../base/arrays.js";
import { located } from "../../base/errors.js";
import { LIMITS, limitError } from "../../base/limits.js";
import { highOf, LARGEST, lowOf } from "../../base/uint64.js";
import { Op } from "../../kernel/batch.js";
import type { FormatDefinition } from "../detection/claim.js";
import { soleClaim, Weight } from "../detection/claim.js";
import { afterBlanks, isLineEnd } from "../reading/bytes.js";
import { LineReader } from "../reading/reader.js";
import { DECIMAL, fieldsOf, withoutComment } from "../reading/tokens.js";

const EXPECTED = "four whole numbers: the first page, a count of 1 or more, and two that are ignored";

class ArcReader extends LineReader {
  protected override readCleanLine(bytes: Uint8Array, from: number): number {
    const { scanner } = this;
    let first = 0;
    let count = 0;
    let at = from;
    for (let field = 0; field < 4; field++) {
      at = scanner.decimal(bytes, afterBlanks(bytes, at));
      if (at === NONE || (field < 2 && scanner.high !== 0)) return NONE;
      if (field === 0) first = scanner.low;
      if (field === 1) count = scanner.low;
    }
    if (!isLineEnd(bytes[at]) || count < 1 || count > LIMITS.runPages.most) return NONE;
    this.run(0, first, count);
    return at;
  }

  protected readText(line: string): void {
    const fields = fieldsOf(withoutComment(line));
    if (fields.length === 0) return;
    if (fields.length !== 4 || !fields.every((field) => DECIMAL.test(field))) throw this.unexpected(line, EXPECTED);
    const [first, count] = fields.map(BigInt);
    if (count > LIMITS.runPages.most) throw located(this.place, limitError("runPages", "check the second field"));
    if (count === 0n || first + count - 1n > LARGEST) throw this.unexpected(line, EXPECTED);
    this.run(highOf(first), lowOf(first), Number(count));
  }

  private run(firstHigh: number, firstLow: number, count: number): void {
    let high = firstHigh;
    let low = firstLow;
    for (let left = count; left > 0; left--) {
      this.out.page(Op.Read, high, low);
      low = (low + 1) | 0;
      if (low === 0) high = (high + 1) | 0;
    }
  }
}

export const arcRuns: FormatDefinition<"arc"> = {
  names: ["arc"],
  extension: /\.lis$/,
  claims(sample) {
    const fits = sample.body.length > 1 && shareOf(sample.body, ({ text }) => /^\d+(\s+\d+){3}$/.test(text)) >= 0.9;
    return soleClaim(sample, fits ? Weight.Fits : undefined, "a first page and a count", {
      format: "arc",
      kind: "page",
      above: sample.titles,
      reader: (context) => new ArcReader(context),
    });
  },
};
