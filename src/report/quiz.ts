import { counted, grouped, hex, rounded } from "../base/text.js";
import type { AccessTimeProblem, ReplacementProblem, TranslationProblem } from "../experiments/quiz/problems.js";
import type { Problem, Sheet } from "../experiments/quiz/quiz.js";
import type { Worded } from "./book-problems.js";
import { tableSizeWords, tableWords, tlbWords } from "./book-problems.js";
import { PROSE_WIDTH } from "./describe.js";
import { stepsMarkdown, stepsText } from "./steps.js";
import { markdownTable, markdownText, type Style, textTable, wrapped } from "./table.js";
import { duration } from "./units.js";

export interface QuizView {
  key?: boolean;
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

export function quizText(sheets: readonly Sheet[], view: QuizView, style: Style): string {
  const { heading, prose, table } = blocksFor(view, style);

  function replacement({ references, rules, answer }: ReplacementProblem): string[] {
    const { pager, frames, loadBit, sees, tick, start } = answer;
    const model = `Bit model: load bit ${loadBit}, so a page's reference bit is ${loadBit === "clear" ? 0 : 1} just after it is loaded${loadBit === "deferred" ? ", and is cleared at the start of the next fault" : ""}; each hit sets the bit.`;
    const ignores = sees !== "bits" || answer.bitsRead === 0 ? " This pager does not look at the bits." : "";
    const timer = tick === undefined ? "" : ` The timer ticks after every ${counted(tick, "reference")}.`;
    const writes = references.includes("w")
      ? " A w marks a write, which makes the page dirty until it is written back."
      : "";
    const memory = start
      ? `Memory has ${counted(frames, "frame")}, which hold ${start} from frame 0 on${start.includes("*") ? "; * is a set reference bit" : ""}. Each was loaded and used once, in order from the one marked >, and these loads are not counted.`
      : `Memory has ${counted(frames, "frame")}, empty at first and filled lowest first; those faults count too.`;
    return [
      prose(
        `${memory} The pager is ${pager}. ${rules}${timer}${writes} Show the frames after each reference, and count the faults.`,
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

  function accessTime({
    levels,
    memory,
    fault,
    tlbHitPercent,
    referencesPerFault,
    answer,
  }: AccessTimeProblem): string[] {
    const working = `${memory} + ${(100 - tlbHitPercent) / 100} × ${levels} × ${memory} + ${grouped(fault)} / ${grouped(referencesPerFault)} = ${rounded(answer)} ns`;
    return [
      prose(
        `An access to memory takes ${memory} ns. The TLB hits on ${tlbHitPercent}% of references and takes no time. On a miss, the walk reads memory once for each level of a ${levels}-level page table. One reference in ${grouped(referencesPerFault)} faults, which adds ${duration(fault)} in all, the restart included. Give the effective access time in ns.`,
      ),
      ...(view.answers ? [heading("Answer", 3), prose(working)] : []),
    ];
  }

  function textOf(problem: Problem): string[] {
    const shown = ({ question, answer }: Worded) => [
      ...question,
      ...(view.answers ? [heading("Answer", 3), ...answer] : []),
    ];
    if (problem.kind === "table") return shown(tableWords(problem, { prose, table }));
    if (problem.kind === "tlb") return shown(tlbWords(problem, { prose, table }));
    if (problem.kind === "table-size") return shown(tableSizeWords(problem, { prose, table }));
    if (problem.kind === "replacement") return replacement(problem);
    return problem.kind === "translation" ? translation(problem) : accessTime(problem);
  }

  const pages = sheets.map(({ seed, problems }) =>
    [
      heading(`Paging quiz, seed ${seed}${view.answers ? ", with answers" : ""}`, 1),
      ...problems.flatMap((problem, index) => [heading(`Problem ${index + 1}`, 2), ...textOf(problem)]),
    ].join("\n\n"),
  );
  const rows = answerRows(sheets);
  const key = `${heading("Answers", 1)}\n\n${table([Object.keys(rows[0]), ...rows.map((row) => Object.values(row).map(String))])}`;
  return (view.key ? [key] : [...pages, ...(view.answers && sheets.length > 1 ? [key] : [])]).join(
    view.markdown ? "\n\n---\n\n" : "\n\f\n",
  );
}

function shortAnswer(problem: Problem): string {
  if (problem.kind === "replacement") return counted(problem.answer.faults, "fault");
  if (problem.kind === "access-time") return `${rounded(problem.answer)} ns`;
  if (problem.kind === "table-size") return counted(problem.answer, "byte");
  if (problem.kind === "table") return problem.answer.map(({ pager, victim }) => `${pager} ${victim}`).join(", ");
  if (problem.kind === "tlb")
    return problem.answer
      .map(({ tlb, physicalAddress }) => (physicalAddress === undefined ? "invalid" : `${tlb} ${hex(physicalAddress)}`))
      .join(", ");
  return problem.answer
    .map(({ outcome, physicalAddress = 0n }) => (outcome === "fault" ? "fault" : hex(physicalAddress)))
    .join(" ");
}

/** A row for each sheet, with a column for each problem. */
export const answerRows = (sheets: readonly Sheet[]): object[] =>
  sheets.map(({ seed, problems }) => ({
    seed,
    ...Object.fromEntries(problems.map((problem, index) => [`problem ${index + 1}`, shortAnswer(problem)])),
  }));

/** The sheets as plain data: each problem with its short answer, and without its steps. */
export const sheetsData = (sheets: readonly Sheet[]): object[] =>
  sheets.map(({ seed, problems }) => ({
    seed,
    problems: problems.map((problem) => {
      if (problem.kind === "translation" || problem.kind === "tlb")
        return {
          ...problem,
          addresses: problem.answer.map(({ address }) => hex(address)),
          answer: shortAnswer(problem),
        };
      if (problem.kind !== "replacement") return problem;
      const { pager, frames, loadBit, start, tick, faults, steps } = problem.answer;
      return {
        ...problem,
        pager,
        frames,
        loadBit,
        start,
        tick,
        answer: faults,
        victims: steps.flatMap(({ victim }) => victim?.page ?? []),
      };
    }),
  }));
