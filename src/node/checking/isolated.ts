// Runs a pager's file in a process of its own, so that nothing it does, such as using up its heap, ends ours.

import { fork } from "node:child_process";
import { pagerError } from "../../base/errors.js";
import type { CheckReport } from "../../experiments/check/check.js";
import type { CompareOptions } from "../../experiments/runs/run-options.js";
import type { Result } from "../../experiments/runs/run-result.js";
import type { ReadOptions } from "../../traces/format.js";
import { packaged } from "../package.js";
import type { Crossing } from "../runner/crossing.js";
import { unpack } from "../runner/crossing.js";
import type { CheckOptions } from "./check-here.js";

export type IsolatedTask =
  | { kind: "check"; pager: string; options: CheckOptions }
  | { kind: "contest"; pager: string; traces: string[]; options: CompareOptions & ReadOptions };

export interface IsolatedResults {
  check: CheckReport;
  contest: Result[];
}

const HEAP_MEGABYTES = 1024;
/** Every loop of a pager has a limit of its own, in processor time. This one is for a process that hangs idle. */
const LAST_RESORT_MINUTES = 30;

/** @param quiet Whether what the pager prints is dropped. Otherwise it goes to standard error. */
export function isolated<Task extends IsolatedTask>(task: Task, quiet = false): Promise<IsolatedResults[Task["kind"]]> {
  const output = quiet ? "ignore" : 2;
  const child = fork(packaged("dist/isolated-main.cjs"), {
    execArgv: [`--max-old-space-size=${HEAP_MEGABYTES}`],
    stdio: ["ignore", output, output, "ipc"],
    timeout: 60_000 * LAST_RESORT_MINUTES,
    killSignal: "SIGKILL",
  });
  child.send(task);
  return new Promise<Crossing<IsolatedResults[Task["kind"]]>>((resolve, reject) => {
    let answer: Crossing<IsolatedResults[Task["kind"]]> | undefined;
    child.on("error", reject).on("message", (message) => {
      answer = message as typeof answer;
    });
    child.on("close", (_, signal) => {
      const cause =
        signal === null
          ? "ended the process; a pager must not call process.exit"
          : `used up its memory or its time, and was ended by ${signal}`;
      if (answer) resolve(answer);
      else reject(pagerError(`pager ${task.pager} ${cause}`));
    });
  }).then(unpack);
}
