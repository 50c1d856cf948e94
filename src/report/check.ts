import { counted, printable, shellWord } from "../base/text.js";
import type { CheckFailure, CheckReport } from "../experiments/check/check.js";
import type { Traits } from "../experiments/check/traits.js";
import type { Victim } from "../experiments/check/trial.js";
import type { Style } from "./table.js";
import { percent } from "./units.js";

const rows = (pairs: [string, string][]) =>
  pairs.map(([name, text]) => `  ${name.padEnd(18)}${printable(text)}`).join("\n");

/** The commands that replay a failure: in the checker, and where it can be drawn, as a step table. */
export function replayCommands({ pager, against }: CheckReport, failure: CheckFailure, trialTlb: number): string[] {
  const { refs, frames, loadBit, refBits, rule } = failure;
  const workload = [
    "--refs",
    refs,
    "--frames",
    String(frames),
    "--load-bit",
    loadBit,
    ...(refBits === "eager" ? [] : ["--ref-bits", refBits]),
  ];
  const commands = [["pagelab", "check", pager, ...(against ? ["--against", against] : []), ...workload]];
  if (rule === "victim" && !refs.includes("free")) {
    commands.push([
      "pagelab",
      "explain",
      "--pager",
      `${pager},${against}`,
      ...workload,
      ...(refBits === "cached" ? ["--tlb", String(trialTlb)] : []),
    ]);
  }
  return commands.map((words) => words.map(shellWord).join(" "));
}

export function checkText(report: CheckReport, replay: readonly string[], style: Style): string {
  const { pager, against, workloads, failure, traits } = report;
  if (failure) return failureText(report, failure, replay, style);
  const kept = `kept the contract${against ? `, was deterministic and chose the same victims as ${against}` : " and was deterministic"}`;
  const verdict = `${style.green("PASS")} ${printable(`${pager} ${kept} on ${counted(workloads, "workload")}.`)}`;
  return traits ? `${verdict}\n\n${traitsText(traits)}` : verdict;
}

function failureText(
  { pager, against }: CheckReport,
  failure: CheckFailure,
  replay: readonly string[],
  style: Style,
): string {
  const { message, refs, frames, loadBit, refBits, step, rule, chose, expected } = failure;
  const choice = (victim?: Victim) => (victim ? `page ${victim.page} in frame ${victim.frame}` : "nothing");
  const choices: [string, string][] = [
    ["", `${pager} evicts ${choice(chose)}`],
    ["", `${rule === "victim" ? against : "a second run"} evicts ${choice(expected)}`],
  ];
  const details = rows([
    ["references", refs],
    ["machine", `${counted(frames, "frame")}, load bit ${loadBit}, ${refBits} reference bits`],
    ["first wrong step", `${step}, at ${refs.split(" ")[step - 1]}`],
    ...(chose || expected ? choices : []),
  ]);
  const frees = refs.includes("free")
    ? ["free:N unmaps page N, which calls release() if it is in memory. --no-frees leaves that out."]
    : [];
  return [
    `${style.red("FAIL")} ${printable(message)}`,
    details,
    ...frees,
    `To replay it:\n${replay.map((command) => `  ${printable(command)}`).join("\n")}`,
  ].join("\n\n");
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
    ...(anomaly ? [["", anomaly.refs] as [string, string]] : []),
  ]);
}
