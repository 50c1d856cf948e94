// Runs a pager's file in a process of its own, so that nothing it does, such as using up its heap, ends ours.

import { fork } from "node:child_process";
import type { Failure } from "../../base/errors.js";
import { errorOf, pagerError } from "../../base/errors.js";
import type { CheckReport } from "../../experiments/check/check.js";
import type { Result } from "../../experiments/runs/run-result.js";
import type { CompareOptions } from "../../settings/combinations.js";
import type { ReadOptions } from "../../traces/input-info.js";
import { packaged } from "../package.js";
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
  return new Promise((resolve, reject) => {
    let answer: { result: IsolatedResults[Task["kind"]] } | { failure: Failure } | undefined;
    child.on("error", reject).on("message", (message) => {
      answer = message as typeof answer;
    });
    child.on("close", (_, signal) => {
      const cause =
        signal === null
          ? "ended the process; a pager must not call process.exit"
          : `used up its memory or its time, and was ended by ${signal}`;
      if (answer && "result" in answer) resolve(answer.result);
      else reject(answer ? errorOf(answer.failure) : pagerError(`pager ${task.pager} ${cause}`));
    });
  });
}
