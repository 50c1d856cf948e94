// The files that a command reads and those that it will write. Whichever is heard of second, a file that is both is
// refused before any work is done: a scenario's trace and a pager's imports are known only once they are opened.

import type { Stats } from "node:fs";
import { usageError } from "../base/errors.js";

const inputs = new Set<string>();
const outputs = new Map<string, string>();

const identity = ({ dev, ino }: Stats) => `${dev}/${ino}`;
const clash = (path: string) =>
  usageError(`${path} is the input, or a part of it, and would be overwritten; name another file`);

export function noteInput(stats: Stats): void {
  if (!stats.isFile()) return;
  const output = outputs.get(identity(stats));
  if (output !== undefined) throw clash(output);
  inputs.add(identity(stats));
}

export function noteOutput(path: string, stats: Stats): void {
  if (inputs.has(identity(stats))) throw clash(path);
  outputs.set(identity(stats), path);
}
