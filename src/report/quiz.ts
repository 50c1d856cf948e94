import { counted, hex } from "../base/text.js";
import type { Problem, ReplacementProblem, TranslationProblem } from "../experiments/quiz.js";
import { PROSE_WIDTH } from "./describe.js";
import { stepsMarkdown, stepsText } from "./steps.js";
import { markdownTable, markdownText, type Style, textTable, wrapped } from "./table.js";

export interface QuizView {
  seed: number;
  answers?: boolean;
  markdown?: boolean;
  width: number;
}

/** The few kinds of block that a problem is made of, in text or in Markdown. */
function blocksFor({ markdown, width }: QuizView, style: Style) {
  return {
    heading: (text: string, level: number) => (markdown ? `${"#".repeat(level)} ${text}` : style.bold(text)),
    prose: (text: string) => (markdown ? markdownText(text) : wrapped(text, Math.min(width, PROSE_WIDTH))),
    table: ([header, ...rows]: string[][]) =>
      markdown
        ? markdownTable([header, ...rows])
        : textTable(
            header.map((title, index) => ({ title, left: index === 0, cell: (row: string[]) => row[index] })),
            rows,
            style,
          ),
  };
}

export function quizText(problems: readonly Problem[], view: QuizView, style: Style): string {
  const { heading, prose, table } = blocksFor(view, style);

  function replacement({ references, answer }: ReplacementProblem): string[] {
    const { pager, frames, loadBit, sees, tick } = answer;
    const model = `Bit model: load bit ${loadBit}, so a page's reference bit is ${loadBit === "set" ? 1 : 0} just after it is loaded; each hit sets the bit.`;
    const ignores = sees !== "bits" || answer.bitsRead === 0 ? " This pager does not look at the bits." : "";
    const ties = sees === "future" ? " Among pages never used again, evict the one loaded first." : "";
    const timer = tick === undefined ? "" : ` The timer ticks after every ${counted(tick, "reference")}.`;
    return [
      prose(
        `Memory has ${counted(frames, "frame")}, empty at first and filled lowest first. The pager is ${pager}.${ties}${timer} Show the frames after each reference, and count the faults.`,
      ),
      `    ${references}`,
      prose(model + ignores),
      ...(view.answers
        ? [
            heading("Answer", 3),
            view.markdown
              ? stepsMarkdown(answer, true)
              : stepsText(answer, { width: view.width, verbose: true }, style),
          ]
        : []),
    ];
  }

  function translation({ pageSize, addressBits, table: frames, answer }: TranslationProblem): string[] {
    const worked = answer.map(({ address, page, offset, outcome, frame, physicalAddress = 0n }) => [
      hex(address),
      String(page),
      hex(offset),
      ...(outcome === "fault" ? ["-", "page fault"] : [String(frame), hex(physicalAddress)]),
    ]);
    return [
      prose(
        `Addresses have ${addressBits} bits and pages have ${pageSize} bytes. This is the page table; a dash marks a page that is not present. There is no TLB, and the reference bits play no part.`,
      ),
      table([
        ["page", ...frames.map((_, page) => String(page))],
        ["frame", ...frames.map((frame) => String(frame ?? "-"))],
      ]),
      prose("Give the page, offset and physical address of each address, or say that it faults."),
      `    ${answer.map(({ address }) => hex(address)).join("  ")}`,
      ...(view.answers
        ? [heading("Answer", 3), table([["address", "page", "offset", "frame", "physical address"], ...worked])]
        : []),
    ];
  }

  return [
    heading(`Paging quiz, seed ${view.seed}${view.answers ? ", with answers" : ""}`, 1),
    ...problems.flatMap((problem, index) => [
      heading(`Problem ${index + 1}`, 2),
      ...(problem.kind === "replacement" ? replacement(problem) : translation(problem)),
    ]),
  ].join("\n\n");
}
