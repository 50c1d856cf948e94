// Unpacking what students hand in. Nothing is ever written outside the folder that is given.

import { on } from "node:events";
import { createWriteStream, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import type { ZipFile } from "yauzl";
import { inputError } from "../../base/errors.js";
import { enforce } from "../../base/limits.js";

export const isArchive = (path: string): boolean => /\.(zip|jar|tar|tgz|tar\.\w+|rar|7z)$/i.test(path);

/** What editors and systems leave behind. */
export const isLitter = (name: string): boolean => /^(\.|__MACOSX$|__pycache__$|node_modules$)/.test(name);

/** How much one submission's archives have held so far. */
export interface Unpacked {
  bytes: number;
  entries: number;
}

/** Unpacks a zip. A link in it becomes a small plain file, so it leads nowhere. */
export async function unzip(path: string, folder: string, total: Unpacked): Promise<void> {
  if (!/\.(zip|jar)$/i.test(path)) throw inputError("pagelab opens only zip archives; unpack it, or hand in a zip");
  const { open } = (await import("yauzl")).default;
  // The library refuses names that are absolute or hold "..", and data longer than its stated size.
  const zip = await new Promise<ZipFile>((resolve, reject) =>
    open(path, { lazyEntries: true }, (error, opened) => (error ? reject(error) : resolve(opened))),
  );
  try {
    total.entries += zip.entryCount;
    enforce("zipEntries", total.entries);
    zip.readEntry();
    for await (const [entry] of on(
      zip.once("end", () => zip.emit("entry")),
      "entry",
    )) {
      if (entry === undefined) break;
      const parts = (entry.fileName as string).split("/").filter((part) => part !== ".");
      if (!entry.fileName.endsWith("/") && !parts.some(isLitter)) {
        total.bytes += entry.uncompressedSize;
        enforce("zipBytes", total.bytes);
        const target = join(folder, ...parts);
        mkdirSync(dirname(target), { recursive: true });
        const data = await promisify(zip.openReadStream.bind(zip))(entry);
        await pipeline(data, createWriteStream(target));
      }
      zip.readEntry();
    }
  } finally {
    zip.close();
  }
}
