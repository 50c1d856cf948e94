import type { Format } from "./formats/registry.js";

/** How to read an input. Each option has the flag of the same name, and none is needed where the input is clear. */
export interface ReadOptions {
  format?: Format;
  pageSize?: number | string;
  levels?: readonly number[] | string;
  /** The column of pages or addresses: its name in the header, or its number counted from 1. */
  column?: string | number;
  /** The column that says read or write, or "none". */
  opColumn?: string | number;
  /** The column whose values are processes, or "none". */
  pidColumn?: string | number;
  /** The column of sizes in bytes, or "none". */
  sizeColumn?: string | number;
  /** Commas and spaces inside numbers group digits, as in 1,024. */
  thousands?: boolean;
  /** Each digit or letter of a list is a page. */
  digits?: boolean;
  /** Leave out this many values at the start of a list, such as its length. */
  skip?: number;
  /** Leave out instruction fetches. */
  dataOnly?: boolean;
}

/** What pagelab's own callers may add. */
export interface DecodeOptions extends ReadOptions {
  /** Every value is an address, and stands for one byte. */
  exactAddresses?: boolean;
  /** Each line is one page, whatever marks it holds. */
  literal?: boolean;
  /** Hears each address, with the number of its record counted from 0. */
  onAddress?(record: number, high: number, low: number): void;
  /** A size of memory in bytes gives the page size a use too. */
  memory?: unknown;
  /** The page size has a use besides cutting addresses, so it is not idle on page numbers. */
  needsPageSize?: boolean;
}

/** What was read. */
export interface InputInfo {
  name: string;
  format: Format;
  compression?: "gzip" | "zstd" | "xz";
  /** A scenario's own title and description. */
  title?: string;
  description?: string;
  /** Titles, headers, labels and columns that hold no references. */
  skipped: string[];
  /** Each guess that could change a count, with the other reading and its flag. */
  warnings: string[];
  /** The pages of a short input, such as "7 0 1w". */
  readAs?: string;
}

/** What the numbers or words of a trace stand for. Numbers are decimal unless the kind, 0x or H says otherwise. */
export type ValueKind = "page" | "hex-page" | "name" | "address" | "hex-address";

export const isAddress = (kind: ValueKind): boolean => kind === "address" || kind === "hex-address";

export type Radix = 2 | 10 | 16;
