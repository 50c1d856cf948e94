import { printable } from "../base/text.js";

/** The version of the JSON that commands print. Keys may be added within it, but none changes or goes. */
const SCHEMA = 1;

/** A command's JSON document. Numbers that may need 64 bits are decimal strings. */
export function json(content: object): string {
  const text = JSON.stringify(
    { schema: SCHEMA, ...content },
    (_, value) => (typeof value === "bigint" ? String(value) : value),
    2,
  );
  return text.replace(
    /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** A row for each record, and a column for each key that holds a plain value in any of them. */
export function csv(records: readonly object[]): string {
  const entries = records.map(
    (record) => new Map(Object.entries(record).filter(([, value]) => typeof value !== "object" && value !== undefined)),
  );
  const keys = [...new Set(entries.flatMap((entry) => [...entry.keys()]))];
  return [keys, ...entries.map((entry) => keys.map((key) => entry.get(key) ?? ""))]
    .map((row) => row.map(csvCell).join(","))
    .join("\n");
}

function csvCell(value: unknown): string {
  if (typeof value !== "string") return String(value);
  // A spreadsheet would take such a cell for a formula.
  const text = printable(/^\s*[=+\-@]/.test(value) ? `'${value}` : value);
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
