export const FORMATS = [
  "pages",
  "addresses",
  "rw",
  "lackey",
  "arc",
  "oracle-general",
  "csv",
  "script",
  "scenario",
] as const;

export type Format = (typeof FORMATS)[number];

/** How to read an input. Each option has the flag of the same name, and none is needed where the input is clear. */
export interface ReadOptions {
  format?: Format;
  pageSize?: number | string;
  levels?: readonly number[] | string;
  /** The column of pages or addresses: its name in the header, or its number counted from 1. */
  column?: string | number;
  /** The column that says read or write. */
  opColumn?: string | number;
  /** Commas and spaces inside numbers group digits, as in 1,024. */
  thousands?: boolean;
  /** Leave out Lackey's instruction fetches. */
  dataOnly?: boolean;
}

/** What was read. */
export interface InputInfo {
  name: string;
  format: Format;
  compression?: "gzip" | "zstd" | "xz";
  /** A scenario's own title and description. */
  title?: string;
  description?: string;
  /** Titles, headers and labels above the first record. */
  skipped: string[];
  warnings: string[];
}

/** What the numbers or words of a trace stand for. Addresses are decimal unless they start with 0x. */
export type ValueKind = "page" | "name" | "address" | "hex-address";

export const isAddress = (kind: ValueKind): boolean => kind === "address" || kind === "hex-address";

/** The format that a file name implies, looking past any compression suffix. */
export function formatByName(name: string): Format | undefined {
  const plain = name.toLowerCase().replace(/\.(gz|zst|zstd|xz)$/, "");
  if (/\.oraclegeneral(\.bin)?$/.test(plain)) return "oracle-general";
  if (/\.ya?ml$/.test(plain)) return "scenario";
  if (plain.endsWith(".lis")) return "arc";
  if (plain.endsWith(".vm")) return "script";
  if (plain.endsWith(".lackey")) return "lackey";
  return undefined;
}
