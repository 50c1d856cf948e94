// Options whose values may name files.

import { enforce } from "../base/limits.js";
import type { PagerOption } from "../pagers/choice.js";
import { decodeFile, decodeLine } from "../traces/reading/encoding.js";
import type { Guard } from "./files.js";
import { chunksOf } from "./files.js";
import { loadPagers } from "./pager-list.js";

interface WithFiles {
  pager?: PagerOption | readonly PagerOption[];
  startTable?: string;
}

async function textOf(path: string, guard?: Guard): Promise<string> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunksOf(path, undefined, guard)) {
    length += chunk.length;
    enforce("startTableBytes", length);
    chunks.push(Uint8Array.from(chunk));
  }
  const lines = decodeFile(Buffer.concat(chunks)).split(/\r\n?|\n/);
  return `${lines.map((line) => decodeLine(new TextEncoder().encode(line))).join("\n")}\n`;
}

/** The options, with every file that they name loaded. */
export async function withFilesLoaded<Options extends WithFiles>(options: Options, guard?: Guard): Promise<Options> {
  const { pager, startTable } = options;
  const namesFile = typeof startTable === "string" && startTable !== "" && !/[;\r\n]/.test(startTable);
  return {
    ...options,
    ...(pager !== undefined && { pager: await loadPagers(pager) }),
    ...(namesFile && { startTable: await textOf(startTable, guard) }),
  };
}
