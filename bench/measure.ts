import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const median = (values: readonly number[]): number => [...values].sort((a, b) => a - b)[values.length >> 1];

export const here = (file: string): string => fileURLToPath(new URL(file, import.meta.url));

/** A command line that runs pagelab. */
export const pagelab = (...args: (string | number)[]): string[] => [
  process.execPath,
  here("../../dist/cli.cjs"),
  ...args.map(String),
];

/** Extra certificates would be loaded at every start of Node, and flatter each ratio against it. */
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

export function execute(
  [program, ...args]: readonly string[],
  cwd?: string,
): { stdout: string; stderr: string; ms: number } {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    encoding: "utf8",
    env,
    cwd,
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed: ${error?.message ?? stderr}`);
  return { stdout, stderr, ms: performance.now() - start };
}

/** The median of each measurement. They take turns, so that a slow spell of the machine hits them all alike. */
export function medians(rounds: number, ...measurements: (() => number)[]): number[] {
  const samples = Array.from({ length: rounds }, () => measurements.map((measure) => measure()));
  return measurements.map((_, index) => median(samples.map((round) => round[index])));
}

export const timeOf = (command: readonly string[], cwd?: string) => () => execute(command, cwd).ms;

/** The peak resident memory of a Node command, in MB. */
export function megabytesOf([node, ...args]: readonly string[]): number {
  const report = "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";
  return Number(/peak (\d+)/.exec(execute([node, "--import", report, ...args]).stderr)?.[1]) / 1000;
}

/** Prints one figure beside its target. */
export function report(
  what: string,
  value: number,
  unit: string,
  target?: { atMost?: number; atLeast?: number },
  detail = "",
): void {
  const { atMost = Infinity, atLeast = -Infinity } = target ?? {};
  const bound = atMost < Infinity ? `≤ ${atMost}` : `≥ ${atLeast}`;
  const verdict = target ? `${value <= atMost && value >= atLeast ? "met   " : "MISSED"} ${bound}` : "";
  console.log(
    `${what.padEnd(52)}${`${value.toFixed(unit === "×" ? 2 : 0)} ${unit}`.padStart(9)}  ${verdict.padEnd(14)}${detail}`,
  );
}

export const against = (one: number, other: number): string => `${one.toFixed(0)} ms against ${other.toFixed(0)} ms`;
