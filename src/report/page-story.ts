import { upTo } from "../base/arrays.js";
import type { PageStory, StoryStep } from "../experiments/check/page-story.js";
import { PROSE_WIDTH } from "./describe.js";
import type { Column, Style } from "./table.js";
import { textTable, wrapped } from "./table.js";

const TERMS =
  "A TLB is a CPU's own copy of some page-table entries, with a copy of each dirty bit. While it has an entry for a page, the CPU does not look at the table.";

/** The story of a page in two columns, one for each CPU, with the state after each step. */
export function pageStoryText(
  { page, frame, steps, cause, fix }: PageStory,
  rule: string,
  spelt: (text: string) => string,
  style: Style,
): string[] {
  const cpus = upTo(steps.some(({ cpu, tlbs }) => cpu === 2 || tlbs[1] !== "none") ? 2 : 1);
  const columns: Column<StoryStep>[] = [
    { title: "step", cell: (step) => String(steps.indexOf(step) + 1) },
    ...cpus.map((index) => ({
      title: `CPU ${index + 1}`,
      left: true,
      cell: ({ cpu, event }: StoryStep) => (cpu === index + 1 ? spelt(event) : ""),
    })),
    {
      title: "page table",
      left: true,
      cell: ({ present, dirty }) => `${present ? "present" : "absent"}, ${dirty ? "dirty" : "clean"}`,
    },
    ...cpus.map((index) => ({
      title: `TLB ${index + 1}`,
      left: true,
      cell: ({ tlbs }: StoryStep) => (tlbs[index] === "none" ? "-" : tlbs[index]),
    })),
    { title: "frame", left: true, cell: (step) => `v${step.frame}` },
    { title: "disk", left: true, cell: ({ disk }) => `v${disk}` },
  ];
  const last = steps[steps.length - 1];
  const ending =
    rule === "lost-write"
      ? `Now the page leaves, and v${last.frame} is lost: the disk has only v${last.disk}.`
      : "Now the frame is used again.";
  return [
    wrapped(
      `This is what happened to page ${page} in frame ${frame}. Each row shows the state after its step, and each write makes a new version: v1, v2 and so on. ${TERMS}`,
      PROSE_WIDTH,
    ),
    textTable(columns, steps, style),
    wrapped(spelt(`${ending} ${cause}`), PROSE_WIDTH),
    fix && wrapped(spelt(`The fix: ${fix[0].toLowerCase()}${fix.slice(1)}`), PROSE_WIDTH),
  ];
}
