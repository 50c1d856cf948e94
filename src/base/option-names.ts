import { distance } from "fastest-levenshtein";
import { quoted } from "./text.js";

/** The options of a run, each of which is a flag too. */
export const RUN_OPTIONS = [
  "frames",
  "memory",
  "pager",
  "pageSize",
  "levels",
  "loadBit",
  "refBits",
  "tlb",
  "tick",
  "seed",
  "warmup",
  "allocation",
  "copies",
  "start",
  "pageTable",
  "costs",
] as const;

/** The options that only some formats have a use for. */
export const FORMAT_OPTIONS = [
  "column",
  "opColumn",
  "pidColumn",
  "sizeColumn",
  "thousands",
  "digits",
  "skip",
  "dataOnly",
] as const;

/** Those of every function, since one object often serves several. */
const KNOWN = [
  ...RUN_OPTIONS,
  ...FORMAT_OPTIONS,
  ...["format", "name", "from", "to", "seeds", "workers", "onProgress", "window", "faultRate", "backingStore"],
  ...["against", "strict", "frees", "timeLimit", "group", "refs"],
];

const warned = new Set<string>();

/** Says once for each option that no function takes which one is nearest. It does not throw: programs may pass their own. */
export function warnOfUnknown(options: object): void {
  for (const key of Object.keys(options ?? {})) {
    if (KNOWN.includes(key) || warned.has(key)) continue;
    warned.add(key);
    const gap = (known: string) => distance(key.toLowerCase(), known.toLowerCase());
    const nearest = /^param/.test(key)
      ? '"pager", which takes parameters as in "lru-k:k=3"'
      : `"${KNOWN.toSorted((a, b) => gap(a) - gap(b))[0]}"`;
    console.warn(`pagelab: the option ${quoted(key)} is unknown, and is ignored; the nearest is ${nearest}`);
  }
}
