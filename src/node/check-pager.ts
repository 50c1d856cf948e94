import { Worker } from "node:worker_threads";
import { messageOf, PagelabError } from "../base/errors.js";
import type { CheckReport } from "../experiments/check/check.js";
import type { PagerOption } from "../pagers/choice.js";
import type { CheckOptions } from "./check-here.js";
import { type Crossing, unpack } from "./crossing.js";
import { packaged } from "./package.js";

const LOADING_SECONDS = 10;
/** For the whole check, as a multiple of the limit for one workload. */
const TIME_LIMITS_IN_ALL = 60;
const HEAP_MEGABYTES = 1024;

/**
 * Checks a pager: its contract, its determinism and, with `against`, each of its victims. A name or a path is checked
 * in a worker thread, and a definition on this one; a workload that runs too long is stopped either way.
 */
export async function checkPager(pager: PagerOption, options: CheckOptions = {}): Promise<CheckReport> {
  if (typeof pager !== "string" || typeof options.against === "object")
    return (await import("./check-here.js")).checkHere(pager, options);

  const worker = new Worker(packaged("dist/check-worker.cjs"), {
    workerData: { pager, options },
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES },
    execArgv: [],
    stdout: true,
  });
  // What a pager prints must not get into a report on standard output.
  worker.stdout.on("data", (chunk) => process.stderr.write(chunk));
  let timer: NodeJS.Timeout | undefined;
  try {
    return unpack(
      await new Promise<Crossing<CheckReport>>((resolve, reject) => {
        const fail = (problem: string) => reject(new PagelabError("pager", `pager ${pager} ${problem}`));
        const allow = (seconds: number, problem: string) => {
          clearTimeout(timer);
          timer = setTimeout(() => fail(`${problem} within ${seconds} s`), 1000 * seconds);
        };
        allow(LOADING_SECONDS, "did not finish loading");
        worker.on("message", (message) => {
          if (message !== "loaded") resolve(message);
          else
            allow(
              Math.max(120, (TIME_LIMITS_IN_ALL * (Number(options.timeLimit) || 0)) / 1000),
              "is too slow: its check did not finish",
            );
        });
        worker.on("error", (error) => fail(`stopped the check: ${messageOf(error)}`));
        worker.on("exit", () => fail("ended the process; a pager must not call process.exit"));
      }),
    );
  } finally {
    clearTimeout(timer);
    await worker.terminate();
  }
}
