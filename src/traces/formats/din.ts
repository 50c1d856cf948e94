// Dinero's format: a label (0 read, 1 write, 2 instruction fetch) and a hex address.

import { NONE } from "../../base/arrays.js";
import { highOf, LARGEST, lowOf } from "../../base/uint64.js";
import { Op } from "../../kernel/batch.js";
import type { FormatDefinition } from "../detection/claim.js";
import { soleClaim, Weight } from "../detection/claim.js";
import type { Sample } from "../detection/sample.js";
import { showHex } from "../detection/values.js";
import { afterBlanks, Byte, isBlank, isLineEnd } from "../reading/bytes.js";
import type { ReaderContext } from "../reading/reader.js";
import { LineReader } from "../reading/reader.js";
import { fieldsOf, isMarkedHex, parseValue, withoutComment } from "../reading/tokens.js";

const enum Label {
  Write = 1,
  Fetch = 2,
}

class DinReader extends LineReader {
  constructor(
    context: ReaderContext,
    private readonly dataOnly: boolean,
  ) {
    super(context);
  }

  protected override readCleanLine(bytes: Uint8Array, from: number): number {
    const { scanner } = this;
    const label = bytes[from] - Byte.Zero;
    if (label >>> 0 > Label.Fetch || !isBlank(bytes[from + 1])) return NONE;
    const at = scanner.hex(bytes, afterBlanks(bytes, from + 1));
    if (at === NONE || !isLineEnd(bytes[at])) return NONE;
    this.access(label, scanner.high, scanner.low);
    return at;
  }

  protected readText(line: string): void {
    const [label, digits = "", extra] = fieldsOf(withoutComment(line));
    if (label === undefined) return;
    const address = parseValue(digits, true);
    if (!/^[012]$/.test(label) || address === undefined || address > LARGEST)
      throw this.unexpected(line, "0 (read), 1 (write) or 2 (fetch), and a hex address");
    if (extra !== undefined) this.warnOnce("extra", line, "has a third column, which Dinero's format ignores");
    this.access(Number(label), highOf(address), lowOf(address));
  }

  private access(label: number, high: number, low: number): void {
    if (label !== Label.Fetch || !this.dataOnly)
      this.out.address(label === Label.Write ? Op.Write : Op.Read, high, low);
  }
}

/** The labels could also be pids, unless reads and fetches are both there, beside hex that has no 0x. */
function weightOf({ name, body }: Sample): Weight | undefined {
  const records = body.filter(({ text }) => /^[012]\s+(0x)?[\da-f]+(\s+[\da-f]+)?$/i.test(text));
  if (records.length === 0 || records.length < 0.9 * body.length) return undefined;
  if (/\.din(\.\w+)?$/i.test(name)) return Weight.Plain;
  const addresses = records.map(({ fields }) => fields[1]);
  if (!addresses.some((address) => address.length > 4)) return undefined;
  const has = (label: string) => records.some(({ fields }) => fields[0] === label);
  return has("0") && has("2") && showHex(addresses) && !addresses.some(isMarkedHex) ? Weight.Plain : Weight.Fits;
}

export const din: FormatDefinition<"din"> = {
  names: ["din"],
  claims: (sample) =>
    soleClaim(sample, weightOf(sample), "Dinero's label and hex address", {
      format: "din",
      kind: "hex-address",
      above: sample.titles,
      uses: ["dataOnly"],
      reader: (context) => new DinReader(context, sample.options.dataOnly === true),
    }),
};
