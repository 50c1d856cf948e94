import { NONE, withRoom } from "../base/arrays.js";
import { enforce } from "../base/limits.js";
import { hex } from "../base/text.js";
import { highOf, joined, lowOf } from "../base/uint64.js";
import { BARE_PID } from "../kernel/engine.js";

/**
 * Page numbers below 2^24 are used as they are. Larger ones are as likely to be hashes as positions, and would
 * cost a chain of page tables each, so they are renumbered densely from 2^24 up.
 */
export const enum Direct {
  Bits = 24,
}

const FIRST_RENUMBERED = 2 ** Direct.Bits;

/** How the machine's page numbers map back to what the input called them. */
export interface PageNames {
  /** Pages cut from addresses are shown in hex, and never renumbered. */
  fromAddresses: boolean;
  /** Page n is words[n], if the input named its pages. */
  words: string[];
  /** The high and low halves of each renumbered page. One below 2^24 stands for that place in `strays`. */
  numbers: Int32Array;
  /** The names of pages in an input that began with numbers. */
  strays: string[];
  /** Pid n is processes[n − 1], if the input named its address spaces. */
  processes: string[];
  /** The names of the files that regions share, by number. */
  files: string[];
}

export const plainNames = (): PageNames => ({
  fromAddresses: false,
  words: [],
  numbers: new Int32Array(),
  strays: [],
  processes: [],
  files: [],
});

/** The name or number that the input used for a page. */
export function originalPage(names: PageNames, high: number, low: number): string | bigint {
  const { fromAddresses, words, numbers, strays } = names;
  if (words.length > 0) return words[low];
  const at = 2 * (low - FIRST_RENUMBERED);
  if (fromAddresses || at < 0 || at >= numbers.length) return joined(high, low);
  return isDirect(numbers[at], numbers[at + 1]) ? strays[numbers[at + 1]] : joined(numbers[at], numbers[at + 1]);
}

const isDirect = (high: number, low: number): boolean => (high | (low >>> Direct.Bits)) === 0;

export const hasNamedPages = ({ words, strays }: PageNames): boolean => words.length + strays.length > 0;

/** For a pager that asks: the input's number for a page, or for a named one the machine's. */
export const originalNumberIn =
  (names: PageNames) =>
  (high: number, low: number): bigint => {
    const page = originalPage(names, high, low);
    return typeof page === "string" ? BigInt(low) : page;
  };

export function pageLabel(names: PageNames, high: number, low: number): string {
  const page = originalPage(names, high, low);
  return names.fromAddresses ? hex(page as bigint) : String(page);
}

/** Gives words and large numbers dense page numbers, in order of first appearance. */
export class Renumbering implements PageNames {
  fromAddresses = false;
  readonly words: string[] = [];
  numbers = new Int32Array(0);
  readonly strays: string[] = [];
  readonly processes: string[] = [];
  readonly files: string[] = [];
  private readonly byWord = new Map<string, number>();
  private characters = 0;
  /** An open-addressed table of (index into `numbers`) + 1, at most half full. */
  private table = new Int32Array(64);
  private count = 0;

  /** Goes on from the names of a finished trace. */
  static from({ fromAddresses, words, numbers, strays, processes, files }: PageNames): Renumbering {
    const names = Object.assign(new Renumbering(), { fromAddresses, processes: [...processes], files });
    for (const word of words) names.ofWord(word);
    for (const word of strays) names.placeAmong(names.strays, word);
    for (let at = 0; at < numbers.length; at += 2) names.ofNumber(numbers[at], numbers[at + 1]);
    return names;
  }

  ofWord(word: string): number {
    return this.placeAmong(this.words, word);
  }

  ofWordAmongNumbers(word: string): number {
    return this.ofNumber(0, this.placeAmong(this.strays, word));
  }

  /** The machine's number for a page that the input has numbered. */
  ofPage(page: bigint): bigint {
    const [high, low] = [highOf(page), lowOf(page)];
    return this.fromAddresses || isDirect(high, low) ? page : BigInt(this.ofNumber(high, low));
  }

  ofNumber(high: number, low: number): number {
    const place = this.placeOf(high, low);
    const known = this.table[place] - 1;
    if (known !== NONE) return FIRST_RENUMBERED + known;

    enforce("renumberedPages", this.count + 1);
    this.numbers = withRoom(this.numbers, 2 * this.count + 2);
    this.numbers[2 * this.count] = high;
    this.numbers[2 * this.count + 1] = low;
    this.table[place] = ++this.count;
    if (2 * this.count > this.table.length) this.rehash();
    return FIRST_RENUMBERED + this.count - 1;
  }

  /** The names alone, as plain data that can go to a worker. */
  toData(): PageNames {
    return {
      fromAddresses: this.fromAddresses,
      words: this.words,
      numbers: this.numbers.subarray(0, 2 * this.count),
      strays: this.strays,
      processes: this.processes,
      files: this.files,
    };
  }

  private placeAmong(words: string[], word: string): number {
    const known = this.byWord.get(word);
    if (known !== undefined) return known;
    this.characters += word.length;
    enforce("pageNames", words.length + 1);
    enforce("pageNameBytes", this.characters);
    // A copy, because a substring would keep its whole line alive.
    const copy = [...word].join("");
    this.byWord.set(copy, words.length);
    return words.push(copy) - 1;
  }

  private placeOf(high: number, low: number): number {
    const { table, numbers } = this;
    let hash = Math.imul(low ^ Math.imul(high ^ (high >>> 16), 0x85ebca6b), 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
    for (let place = hash >>> (Math.clz32(table.length) + 1); ; place = (place + 1) & (table.length - 1)) {
      const at = 2 * (table[place] - 1);
      if (at < 0 || (numbers[at] === high && numbers[at + 1] === low)) return place;
    }
  }

  private rehash(): void {
    this.table = new Int32Array(2 * this.table.length);
    for (let index = 0; index < this.count; index++) {
      this.table[this.placeOf(this.numbers[2 * index], this.numbers[2 * index + 1])] = index + 1;
    }
  }
}

/** The name of each pid, where the input named its address spaces. */
export const processNamesIn = ({ processes }: PageNames): Map<number, string> =>
  new Map(processes.map((name, index) => [index + BARE_PID, name]));
