import { resolve } from "node:path";
import { usageError } from "../base/errors.js";
import { shellWord } from "../base/text.js";
import type { Parts } from "../node/output-file.js";
import { reserveOutput, writeWhole } from "../node/output-file.js";
import { tell } from "./terminal.js";

/** Refuses, before any work is done, outputs that cannot be written or would destroy something. */
export function checkOutputs(...outputs: (string | undefined)[]): void {
  const paths = outputs.filter((path) => path !== undefined);
  paths.forEach(reserveOutput);
  if (new Set(paths.map((path) => resolve(path))).size < paths.length)
    throw usageError(`${paths[0]} is named for two outputs; give each its own file`);
}

export async function save(path: string, parts: Parts): Promise<void> {
  await writeWhole(path, parts);
  tell(`Wrote ${path}`);
}

export const thisCommand = (): string => ["pagelab", ...process.argv.slice(2)].map(shellWord).join(" ");
