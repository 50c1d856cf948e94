import { abridged, counted, flagOf, listed, printable, shellWord } from "../base/text.js";
import type { CheckReport } from "../experiments/check/check.js";
import type { CheckFailure } from "../experiments/check/examiner.js";
import type { Grade } from "../experiments/check/grades.js";
import type { TrialOptions } from "../experiments/check/options.js";
import type { Victim } from "../experiments/check/play.js";
import { TRIAL_TLB } from "../experiments/check/rig.js";
import type { Traits } from "../experiments/check/traits.js";
import { GROUPS, HARDWARE_GROUPS } from "../experiments/check/workloads.js";
import { PROSE_WIDTH } from "./describe.js";
import { scoreText } from "./grades.js";
import { pageStoryText } from "./page-story.js";
import type { Style } from "./table.js";
import { wrapped } from "./table.js";
import { percent } from "./units.js";

const rows = (pairs: string[][]) => pairs.map(([name, text]) => `  ${name.padEnd(18)}${printable(text)}`).join("\n");

/** A longer string is replayed through its group of workloads, as a shell might not take it. */
const MOST_REPLAYED = 4000;
const MOST_SHOWN = 200;

const NOTATION = [
  ["free:", "free:N unmaps page N, which calls release() if it is in memory. --no-frees leaves that out."],
  ["pin:", "pin:N lets a device use page N, which calls release(). unpin:N ends that, and calls admit()."],
  ["+", "A+B is one instruction that needs both pages. After each fault it starts again from A."],
  ["fork", "fork makes a child that shares every page. child:N is its access, and CPU 2 runs it too."],
  ["cpu2:", "cpu2:N is an access by CPU 2."],
  [
    "@",
    "A@Nw:C means that during reference A, CPU 2 writes page N just before the pager's call number C on that page. Without w, it reads.",
  ],
];

/** The commands that replay a finding: in the checker, and where it can be drawn, as a step table. */
export function replayCommands(report: CheckReport, found: CheckFailure, options: TrialOptions): string[] {
  const { pager, against, groups } = report;
  const { refs, frames, loadBit, refBits, rule } = found;
  const flags = (...keys: (keyof TrialOptions)[]) =>
    keys.flatMap((key) => (options[key] === undefined ? [] : [flagOf(key), String(options[key])]));
  const check = [
    "check",
    pager,
    ...(against ? ["--against", against] : []),
    ...(options.strict || found === report.afterFree ? ["--strict"] : []),
    ...(found.hardware ? ["--hardware"] : []),
    ...flags("timeLimit", "tick"),
  ];
  const workload = [
    "--refs",
    refs,
    "--frames",
    String(frames),
    "--load-bit",
    loadBit,
    ...(refBits === "eager" ? [] : ["--ref-bits", refBits]),
  ];
  const group = GROUPS.find((each) => groups[each] === false);
  if (rule === "sees") return [];
  const commands =
    refs.length > MOST_REPLAYED
      ? [[...check, ...(group ? ["--group", group] : []), ...flags("seed", "loadBit", "refBits")]]
      : [
          [...check, ...workload],
          ...(rule === "victim"
            ? [
                [
                  "explain",
                  "--pager",
                  `${pager},${against}`,
                  ...workload,
                  ...(refBits === "cached" ? ["--tlb", String(TRIAL_TLB)] : []),
                  ...flags("tick"),
                ],
              ]
            : []),
        ];
  return commands.map((words) => ["pagelab", ...words].map(shellWord).join(" "));
}

function checkText(report: CheckReport, options: TrialOptions, style: Style): string {
  const {
    pager,
    against,
    workloads,
    failure,
    afterFree,
    traits,
    groups,
    equals = [],
    passesWith,
    compilerWarnings,
  } = report;
  const notes = report.notes.map((note) => wrapped(note, PROSE_WIDTH));
  const victims = options.strict ? `chose the same victims as ${against}` : `chose victims that ${against} allows`;
  const ran = Object.keys(groups);
  const isHardware = (group: string) => HARDWARE_GROUPS.some((each) => each === group);
  const judgesVictims = ran.length === 0 || !ran.every(isHardware);
  const kept = listed([
    "kept the contract",
    ...(judgesVictims ? ["was deterministic", ...(against ? [victims] : [])] : []),
    ...(ran.some(isHardware) ? ["was safe on hardware"] : []),
  ]);
  const passedGroups = GROUPS.filter((group) => groups[group]);
  const excuse = `After a frame is freed, it picks other victims than ${against ?? "it should"}${against ? " does" : ""}. Books and papers never free a frame, so only --strict fails it:`;
  const bitFlags = passesWith && `--load-bit ${passesWith.loadBit} --ref-bits ${passesWith.refBits}`;
  const parts = failure
    ? [
        `${style.red("FAIL")} ${printable(failure.message)}`,
        ...notes,
        equals.length > 0 && printable(`On every workload tried, it has the victims of ${listed(equals)}.`),
        compilerWarnings &&
          `The compiler warned:\n${compilerWarnings.map((line) => `  ${printable(line)}`).join("\n")}`,
        bitFlags && `It would pass with ${bitFlags}. Check what it assumes about the reference bit.`,
        ...(failure.rule === "sees" ? [] : findingText(report, failure, options, style)),
        ran.length > 0 &&
          `Score ${scoreText(report.score)}: the share of workloads that passed.${passedGroups.length > 0 ? ` Groups that passed: ${passedGroups.join(", ")}.` : ""}`,
      ]
    : [
        `${style.green("PASS")} ${printable(`${pager} ${kept} on ${counted(workloads, "workload")}.`)}`,
        ...notes,
        afterFree && `${wrapped(excuse, PROSE_WIDTH)}\n  ${printable(replayCommands(report, afterFree, options)[0])}`,
        traits && traitsText(traits),
      ];
  return parts.filter(Boolean).join("\n\n");
}

function findingText(
  report: CheckReport,
  found: CheckFailure,
  options: TrialOptions,
  style: Style,
): (string | false | undefined)[] {
  const { pager, against } = report;
  const { refs, frames, loadBit, refBits, step, rule, chose, expected, lesson } = found;
  const choice = (victim?: Victim) => (victim ? `page ${victim.page} in frame ${victim.frame}` : "nothing");
  const details: string[][] = [
    ["references", abridged(refs, MOST_SHOWN)],
    ["machine", `${counted(frames, "frame")}, load bit ${loadBit}, ${refBits} reference bits`],
    ["first wrong step", `${step}, at ${refs.split(" ")[step - 1]}`],
    ...(lesson?.before ?? []).map((line, index) => [index === 0 ? "frames before it" : "", line]),
    ...(chose || expected
      ? [
          ["victims", `${pager} evicts ${choice(chose)}`],
          ["", `${rule === "victim" ? against : "the other run"} evicts ${choice(expected)}`],
        ]
      : []),
  ];
  const parted = lesson?.parted;
  return [
    ...(found.story ? pageStoryText(found.story, rule, style) : []),
    rows(details),
    lesson &&
      `${printable(`How ${against} sees that step:`)}\n${lesson.story.map((line) => wrapped(line, PROSE_WIDTH, "  ")).join("\n")}`,
    parted &&
      wrapped(
        `Look earlier: after step ${parted.step}, its ${parted.name} is ${parted.own}, where ${against} has ${parted.expected}.`,
        PROSE_WIDTH,
      ),
    NOTATION.flatMap(([mark, meaning]) => (refs.includes(mark) ? wrapped(meaning, PROSE_WIDTH) : [])).join("\n"),
    `To replay it:\n${replayCommands(report, found, options)
      .map((command) => `  ${printable(command)}`)
      .join("\n")}`,
  ];
}

function traitsText({ scanResistance, faultRateByLoadBit: rates, timesOpt, anomaly }: Traits): string {
  const times = (ratio: number) => `${ratio.toFixed(2)}×`;
  const found =
    anomaly &&
    `${anomaly.faults} faults with ${anomaly.frames} frames but ${anomaly.moreFaults} with ${anomaly.frames + 1}, load bit ${anomaly.loadBit}, on`;
  return rows([
    ["scan resistance", `${percent(scanResistance, 0)} of a hot set survives a long scan`],
    ["load bit", `fault rate ${percent(rates.clear, 1)} with clear, ${percent(rates.set, 1)} with set`],
    [
      "faults over OPT's",
      `${times(timesOpt.skewed)} skewed, ${times(timesOpt.loop)} loop, ${times(timesOpt.mixed)} mixed with a scan`,
    ],
    ["Belady's anomaly", found ?? "none found"],
    ...(anomaly ? [["", anomaly.refs]] : []),
  ]);
}

/** The report of a row, which may be only an error. */
export function gradeText(grade: Grade, options: TrialOptions, style: Style): string {
  if (grade.score === null) return `NOT GRADED ${printable(grade.error ?? "")}`;
  if (grade.error !== undefined) return `${style.red("FAIL")} ${printable(grade.error)}`;
  return checkText({ ...grade, score: grade.score }, options, style);
}
