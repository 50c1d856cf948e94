// The library's messages name flags. In the lab they name fields, and each piece of advice is a button.

import { flagOf } from "../base/text.js";
import { FORMATS } from "../traces/formats/registry.js";
import { FIELDS, TICKED } from "./fields.js";
import type { LabState } from "./link.js";

interface Control {
  /** Its key in the state, if advice can set it. */
  name?: keyof LabState;
  label: string;
  isSwitch?: boolean;
  lines?: boolean;
}

const CONTROLS = new Map<string, Control>([
  ...FIELDS.map((field) => [flagOf(field.name), field] as const),
  ["--page-table", { name: "start", label: "Memory at the start" }],
  ["--format", { name: "format", label: "Format" }],
  ["--frames", { name: "frames", label: "Frames" }],
  ["--tlb", { name: "tlb", label: "TLB entries" }],
  ["--pager", { label: "Pager" }],
  ["--load-bit", { label: "Load bit" }],
  ["--ref-bits", { label: "Reference bits" }],
]);

const VALUE = String.raw`"[^"\n]*"|'[^'\n]*'(?:\\''[^'\n]*')*|(?:\d[\w:]*|none|${FORMATS.join("|")})(?![\w-])`;
const FLAG = new RegExp(`(?<![\\w"-])(--[a-z][a-z\\d-]*)(?: (${VALUE}))?`, "g");
/** Flags that follow each other are one piece of advice. */
const FLAGS = new RegExp(`(\\badd )?${FLAG.source}(?: ${FLAG.source})*`, "g");

const unquoted = (word: string) => (/^["']/.test(word) ? word.slice(1, -1).replaceAll("'\\''", "'") : word);

export interface Advice {
  label: string;
  change: Partial<LabState>;
}

/** One run of flags in words, and the change that it asks for if that is a change. */
function adviceIn(flags: string, state: LabState): (Advice & { isNew: boolean }) | undefined {
  const change: Record<string, string | number> = {};
  const words: string[] = [];
  for (const [, flag, word] of flags.matchAll(FLAG)) {
    const control = CONTROLS.get(flag);
    if (!control) return undefined;
    const { name, label, isSwitch, lines } = control;
    const value = isSwitch ? TICKED : word && unquoted(word);
    words.push(`“${label}”${word ? `${isSwitch ? "" : ":"} ${unquoted(word)}` : ""}`);
    if (!name || !value) continue;
    const isCount = name === "frames" || name === "tlb";
    change[name] = isCount ? Number.parseInt(value, 10) : lines && change[name] ? `${change[name]}\n${value}` : value;
  }
  const isNew = Object.entries(change).some(([name, value]) => state[name as keyof LabState] !== value);
  // The two kinds of pattern exclude each other.
  const others = change.each ? { record: undefined } : change.record ? { each: undefined } : {};
  return { label: words.join(", "), change: { ...others, ...change }, isNew };
}

export function inLabWords(message: string, state: LabState): { text: string; advice: Advice[] } {
  const advice = new Map<string, Advice>();
  const text = message.replace(FLAGS, (whole, add = "") => {
    const found = adviceIn(whole.slice(add.length), state);
    if (!found) return whole;
    if (found.isNew) advice.set(found.label, { label: found.label, change: found.change });
    return `${add && "use "}${found.label}`;
  });
  return {
    text: text.replace(/\b(add )?(the|that) flag\b/g, (_, add, word) => `${add ? "use " : ""}${word} setting`),
    advice: [...advice.values()],
  };
}
