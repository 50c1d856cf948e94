// The options that say how to read an input, and their flags.

import type { Flag } from "./declaration.js";

export type Base = 2 | 8 | 10 | 16;

/** The options that only some formats have a use for. */
export interface FormatOptions {
  /** What a line holds, such as "{pid} {op} {address:x}". Of several patterns, the first that matches counts. */
  record?: string | readonly string[];
  /** The same for records that share a line or span several. They are looked for all through the text. */
  each?: string | readonly string[];
  /** The base of numbers that have no 0x: 2, 8, 10 or 16. */
  base?: number | string;
  /** The bytes that 1 stands for in a pattern's {address} and {size}, such as 512 for sectors. */
  unit?: number | string;
  /** The column of pages or addresses: its name in the header, or its number counted from 1. */
  column?: string | number;
  /** The column that says read or write, or "none". */
  opColumn?: string | number;
  /** The column whose values are processes, or "none". */
  pidColumn?: string | number;
  /** The column of sizes in bytes, or "none". */
  sizeColumn?: string | number;
  /** Each digit or letter of a list is a page. */
  digits?: boolean;
  /** Leave out this many values at the start of a list, such as its length. */
  skip?: number;
  /** Commas and spaces inside numbers group digits, as in 1,024. */
  thousands?: boolean;
  /** Leave out instruction fetches. */
  dataOnly?: boolean;
}

export const FORMAT_FLAGS: Record<keyof FormatOptions, Flag> = {
  record: ["<pattern>", 'what a line holds, such as "{pid} {op} {address:x}"; repeat it for other kinds of line'],
  each: ["<pattern>", "like --record, for records that share a line or span several, such as pairs or JSON"],
  base: ["<n>", "read bare numbers in base 2, 8 or 16"],
  unit: ["<size>", "bytes in one unit of a pattern's {address} and {size}, such as 512 for sectors"],
  column: ["<name|n>", "a table's column of pages or addresses"],
  opColumn: ["<name|n>", "a table's column of R and W, or none"],
  pidColumn: ["<name|n>", "a table's column of processes, each with its own pages"],
  sizeColumn: ["<name|n>", "a table's column of sizes in bytes: a row uses every page that it covers"],
  digits: ["", "read each digit as a page: 0172 is four references"],
  skip: ["<n>", "leave out the first n values of a list, such as its length"],
  thousands: ["", "read 1,024 as one number"],
  dataOnly: ["", "leave out instruction fetches"],
};

export const FORMAT_OPTIONS = Object.keys(FORMAT_FLAGS) as (keyof FormatOptions)[];
