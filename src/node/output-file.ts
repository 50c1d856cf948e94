import { closeSync, fsyncSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { fileError } from "./files.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Throws now if the file could not be written later, so that a long run is not lost at its end. */
export function checkWritable(path: string): void {
  try {
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw Object.assign(new Error(), { code: "EISDIR" });
    statSync(dirname(path));
  } catch (thrown) {
    throw fileError("write", path, thrown);
  }
}

export function isSameFile(one: string, other: string): boolean {
  try {
    const [a, b] = [statSync(one), statSync(other)];
    return a.isFile() && a.ino === b.ino && a.dev === b.dev;
  } catch {
    return false;
  }
}

/**
 * Writes a file whole or not at all: the text goes to a temporary file beside it, which takes its place only at the
 * end, and is removed on an error or a signal.
 */
export async function writeWhole(path: string, parts: Iterable<string> | AsyncIterable<string>): Promise<void> {
  checkWritable(path);
  const writing = <Result>(action: () => Result): Result => {
    try {
      return action();
    } catch (thrown) {
      throw fileError("write", path, thrown);
    }
  };
  const existing = statSync(path, { throwIfNoEntry: false });
  // A device or a pipe, such as /dev/stdout, cannot be replaced.
  const inPlace = existing !== undefined && !existing.isFile();
  const target = existing && !inPlace ? realpathSync(path) : path;
  const temporary = inPlace ? path : join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
  const discard = () => inPlace || rmSync(temporary, { force: true });
  const onSignal = (signal: NodeJS.Signals) => {
    discard();
    process.kill(process.pid, signal);
  };

  for (const signal of SIGNALS) process.once(signal, onSignal);
  try {
    const descriptor = writing(() => openSync(temporary, "w", existing?.mode));
    try {
      for await (const part of parts) {
        writing(() => writeFileSync(descriptor, part));
        await setImmediate(); // Lets a signal in.
      }
      if (!inPlace) writing(() => fsyncSync(descriptor));
    } finally {
      closeSync(descriptor);
    }
    if (!inPlace) writing(() => renameSync(temporary, target));
  } finally {
    discard();
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
