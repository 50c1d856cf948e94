import { inputError } from "../../base/errors.js";
import { quoted } from "../../base/text.js";
import type { Format, ValueKind } from "../format.js";
import { DECIMAL, HEX, isNumber, PREFIXED_HEX } from "../tokens.js";
import { shareOf } from "./sample.js";

/** What a flag or a header says that the values are. */
export type Meaning = Extract<Format, "pages" | "addresses" | "rw">;

/** What a column's heading says that it holds, if anything. */
export function meaningOfHeading(heading: string): Meaning | undefined {
  const words = heading.toLowerCase().replace(/\(.*\)|[^a-z]/g, "");
  if (/^(virtual|logical|memory|mem|v)?(addr|address|addresses)$|^va$/.test(words)) return "addresses";
  return /^(virtual)?(pages?|block)(no|nr|num|number|id)?$|^(vpn|lba|lbn|key|objid|objectid)$/.test(words)
    ? "pages"
    : undefined;
}

const isBareHex = (value: string) => HEX.test(value) && !isNumber(value);

/** Whether digits beside R and W are plainly hex addresses, and not page numbers. */
export function lookLikeAddresses(values: readonly string[]): boolean {
  const telling = (value: string) =>
    PREFIXED_HEX.test(value) || (isBareHex(value) && value.length > 3) || /^0\d{5,}$/.test(value);
  return values.some(telling) || values.every((value) => value.length >= 8);
}

/** Decides from a sample what the values of a trace are. */
export function kindOfValues(place: string, values: readonly string[], meaning: Meaning | undefined): ValueKind {
  const numbers = shareOf(values, isNumber);
  const bareHex = shareOf(values, isBareHex);
  const sameWidth = values.every((value) => value.length === values[0].length && value.length >= 6);
  if (meaning === "rw") return "hex-address";
  if (meaning === "addresses") return bareHex > 0.5 || (bareHex > 0 && sameWidth) ? "hex-address" : "address";

  const looksNumeric = shareOf(values, (value) => /^[-+.]?\d[\d.e+-]*$/i.test(value) || isNumber(value));
  if (meaning === "pages") return looksNumeric >= 0.5 || values.length === 0 ? "page" : "name";

  const hexExample = values.find((value) => isBareHex(value) && /\d/.test(value) && value.length > 3);
  if (hexExample !== undefined && bareHex >= 0.3 && bareHex * values.length > 1 && numbers + bareHex > 0.9) {
    throw inputError(
      `${place}: ${quoted(hexExample)} could be a hex address or a page's name; add --format addresses or --format pages`,
    );
  }
  const prefixed = shareOf(values, (value) => PREFIXED_HEX.test(value));
  if (prefixed > 0 && prefixed >= shareOf(values, (value) => DECIMAL.test(value))) return "address";
  return values.length === 0 || looksNumeric > 0 || values.some((value) => /^\d/.test(value)) ? "page" : "name";
}
