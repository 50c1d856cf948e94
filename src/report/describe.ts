import { counted, grouped, printable, quoted } from "../base/text.js";
import type { Result, RunIdentity } from "../experiments/runs/run-result.js";
import type { LoadBit } from "../hardware/mmu.js";
import type { InputInfo } from "../traces/format.js";
import { type Style, wrapped } from "./table.js";
import { bytes } from "./units.js";

export const PROSE_WIDTH = 88;

/** Names the input, its format and whatever was skipped in it. */
export function inputHeading(input: InputInfo, facts: readonly string[], style: Style): string {
  const format = [`format ${input.format}`, ...(input.compression ? [input.compression] : []), ...facts].join(", ");
  return [
    ...(input.title ? [style.bold(printable(input.title))] : []),
    ...(input.description ? [wrapped(input.description, PROSE_WIDTH), ""] : []),
    `${style.bold(printable(input.name))}: ${format}`,
    ...skippedNotes(input),
  ].join("\n");
}

export const skippedNotes = ({ skipped }: InputInfo): string[] =>
  skipped.map((text) => `Skipped as a title, header or spare column: ${quoted(text)}`);

export const workloadFacts = ({ references, warmup, pages }: Result): string[] => [
  counted(references + warmup, "reference"),
  counted(pages, "page"),
];

/** The settings that all the results share, in words. */
export function machineFacts(results: readonly Result[]): string {
  const [{ frames, pageSize, tlb, allocation, warmup, start }] = results;
  const tick = results.find((result) => result.tick !== undefined)?.tick;
  return [
    `${counted(frames, "frame")} of ${bytes(pageSize)}`,
    ...sharedModels(results),
    ...(start ? [`starting with ${printable(start)}`] : []),
    ...(tlb ? [`TLB ${tlb}`] : []),
    ...(tick ? [`a tick every ${counted(tick, "reference")}`] : []),
    ...(allocation === "global" ? [] : [`local replacement in ${allocation} shares`]),
    ...(warmup > 0 ? [`counted after a warm-up of ${grouped(warmup)}`] : []),
  ].join(", ");
}

export const varies = <T>(items: readonly T[], key: keyof T): boolean =>
  items.some((item) => item[key] !== items[0][key]);

export function sharedModels(runs: readonly RunIdentity[]): string[] {
  return [
    ...(varies(runs, "loadBit") ? [] : [`load bit ${runs[0].loadBit}`]),
    ...(varies(runs, "refBits") ? [] : [`${runs[0].refBits} reference bits`]),
  ];
}

type Named = Pick<RunIdentity, "pager" | "loadBit" | "refBits">;

/** Returns a function that names a run by its pager and by whichever bit models differ among these runs. */
export function runNamer(runs: readonly Named[]): (run: Named) => string {
  const differing = (["loadBit", "refBits"] as const).filter((key) => varies(runs, key));
  return (run) =>
    printable(differing.length === 0 ? run.pager : `${run.pager} (${differing.map((key) => run[key]).join(", ")})`);
}

/** A short input as it was read, so that a wrong reading can be seen at a glance. */
export const readAsLines = ({ readAs }: InputInfo): string[] =>
  readAs === undefined ? [] : [wrapped(`Pages as read: ${readAs}`, PROSE_WIDTH)];

/** The start of a sentence about the load bit that was not used. */
export const underOtherLoadBit = (used: LoadBit): string =>
  used === "set"
    ? "With --load-bit clear, where a new page starts with its bit clear,"
    : "With --load-bit set, where a new page starts with its bit set as in most courses,";
