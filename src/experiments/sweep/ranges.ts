import { usageError } from "../../base/errors.js";
import { enforce } from "../../base/limits.js";
import { quoted } from "../../base/text.js";
import { byteSize, listOf, wholeNumber } from "../../base/validate.js";
import { framesInMemory } from "../../kernel/settings.js";

/** Numbers, or text such as "4,8", "1..8", "100..1000+100", "16..4096x2" or "10%..100%+10%". */
export type Range = number | string | readonly (number | string)[];

const AMOUNT = String.raw`(\d+(?:\.\d+)?%|\d+)`;
const ITEM = new RegExp(String.raw`^${AMOUNT}(?:\.\.${AMOUNT}(?:\+${AMOUNT}|[x*](\d+))?)?$`);

/** The whole numbers of a range, in rising order. `whole` gives what percentages are of. */
export function expandRange(flag: string, range: Range, whole?: () => number): number[] {
  const values = new Set<number>();
  for (const item of listOf<number | string>(flag, range).map(String)) {
    const [, from, to = from, step, factor] = ITEM.exec(item) ?? [];
    const percent = item.includes("%");
    const mixed = percent && [from, to, step ?? "%"].some((part) => !part?.endsWith("%"));
    const [first, last, stride] = [from, to, step ?? (percent ? "10" : "1")].map(Number.parseFloat);
    if (
      from === undefined ||
      mixed ||
      (percent && !whole) ||
      first <= 0 ||
      last < first ||
      stride <= 0 ||
      Number(factor) < 2
    ) {
      const percentages = whole ? ", or percentages of the footprint such as 10%..100%+10%" : "";
      throw usageError(
        `${flag} takes numbers from 1 and ranges such as 1..8, 100..1000+100 or 16..4096x2${percentages}; got ${quoted(item)}`,
      );
    }
    enforce("sweepRuns", values.size + (factor ? 0 : (last - first) / stride), `give ${flag} a larger step`);
    for (
      let value = first, count = 1;
      value <= last + 1e-9;
      value = factor ? value * Number(factor) : first + stride * count++
    ) {
      values.add(wholeNumber(flag, percent && whole ? Math.max(1, Math.round((value * whole()) / 100)) : value, 1));
    }
  }
  return [...values].sort((a, b) => a - b);
}

/** Up to this many frames, a default range has every count. */
const FEW_FRAMES = 24;
const MOST_DOUBLINGS = 12;

/** A default range around one frame count. */
export function framesAround(frames: number): Range {
  if (2 * frames <= FEW_FRAMES) return `1..${Math.max(8, 2 * frames)}`;
  return [0.1, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3].map((times) => Math.round(times * frames));
}

/** A default range that ends where the whole footprint fits. */
export function framesUpTo(footprint: number): Range {
  if (footprint <= FEW_FRAMES) return `1..${footprint}`;
  const last = 2 ** (32 - Math.clz32(footprint - 1));
  return `${Math.max(1, last / 2 ** MOST_DOUBLINGS)}..${last}x2`;
}

/** Sizes in bytes, such as "64MiB", "1m..64mx2" or "1m..4m+512k". */
export function expandSizes(flag: string, item: number | string): number[] {
  const inBytes = String(item).replace(/(?<![x*\d])\d+(\.\d+)? ?([kmgt]i?b?|b)/gi, (size) =>
    String(Math.floor(byteSize(flag, size))),
  );
  return expandRange(flag, inBytes);
}

/** The frame counts of a range of --memory. Percentages are of the footprint, as for --frames. */
export function framesOfMemories(range: Range, pageSize: number, footprint: () => number): number[] {
  const counts = listOf<number | string>("--memory", range, /\s*,\s*|\s+(?=\d)/).flatMap((item) => {
    // A plain range of bytes goes up a page at a time.
    const stepped = /\.\.[^+x*]*$/.test(String(item)) ? `${item}+${pageSize}` : item;
    return String(item).includes("%")
      ? expandRange("--memory", item, footprint)
      : expandSizes("--memory", stepped).map((size) => framesInMemory(size, pageSize));
  });
  return [...new Set(counts)].sort((a, b) => a - b);
}
