import { closeSync, openSync, readFileSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { defineScenario, type Pattern, patterns, type Scenario } from "pagelab";
import { execute, here, pagelab } from "./measure.js";

export const FRAMES = 32_768;

export const scenarioOf = (pattern: Pattern, references: number): Scenario =>
  defineScenario({ processes: [{ references, pattern }] });

export const storageLike = (references: number) =>
  scenarioOf(patterns.storage({ pages: 800_000, scanLength: 64, scanShare: 0.7, exponent: 0.9 }), references);

/** Writes a trace or scenario out as one bare page number a line, and returns the file. */
export function asText(input: string | Scenario, folder: string, name: string): string {
  const source = typeof input === "string" ? input : join(folder, `${name}.json`);
  const path = join(folder, `${name}.txt`);
  if (typeof input !== "string") writeFileSync(source, JSON.stringify(input));
  execute(pagelab("convert", source, "--as", "pages", "--out", path));
  writeFileSync(
    path,
    readFileSync(path, "latin1")
      .replace(/^(#.*\n)+/, "")
      .replaceAll("w", ""),
    "latin1",
  );
  return path;
}

export function pagesIn(text: string): Int32Array {
  const bytes = readFileSync(text);
  const pages = new Int32Array(bytes.reduce((lines, byte) => lines + Number(byte === 10), 0));
  for (let at = 0, line = 0; at < bytes.length; at++) {
    if (bytes[at] === 10) line++;
    else pages[line] = 10 * pages[line] + bytes[at] - 48;
  }
  return pages;
}

/** The same references as oracleGeneral records, for peers that read those fastest. Ids start at 1. */
function asBinary(text: string): string {
  const path = text.replace(/txt$/, "oracleGeneral.bin");
  const pages = pagesIn(text);
  const descriptor = openSync(path, "w");
  for (let from = 0; from < pages.length; from += 2 ** 16) {
    const part = pages.subarray(from, from + 2 ** 16);
    const words = new Int32Array(6 * part.length);
    for (const [index, page] of part.entries()) words.set([from + index, page + 1, 0, 1, -1, -1], 6 * index);
    writeSync(descriptor, words);
  }
  closeSync(descriptor);
  return path;
}

/** The records of a Lackey trace, plain or gzipped, without its other lines; by default, those of the bundled one. */
export function lackeyRecords(path = here("../../workloads/sort.lackey")): { text: string; records: number } {
  const bytes = readFileSync(path);
  const lines =
    (path.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString("latin1").match(/^(I | [LSM]) .*\n/gm) ?? [];
  return { text: lines.join(""), records: lines.length };
}

/** A peer's command line, with its blanks filled in. */
export function peerCommand(line: string, text: string): string[] {
  const binary = line.includes("{binary}") ? asBinary(text) : "";
  return line
    .split(" ")
    .map((word) => word.replace("{text}", text).replace("{binary}", binary).replace("{frames}", String(FRAMES)));
}
