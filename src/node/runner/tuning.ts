import { createRequire } from "node:module";

const FLAGS = [
  // By default V8 stops inlining a third of the way down the path of a fault.
  "--max-inlined-bytecode-size-cumulative=6000",
  "--max-inlined-bytecode-size-absolute=9000",
  // Each of these would compile that large loop a second time. Our loops run a batch at a time, and need neither.
  "--no-use-osr",
  "--no-turbo-loop-peeling",
];

let state: "forbidden" | "allowed" | "done" = "forbidden";

/** Only the command calls this: a library has no business with its host's flags. */
export function allowTuning(): void {
  state = "allowed";
}

export const mayTune = (): boolean => state !== "forbidden";

/** Sets V8 up for the engine's loop, as late as can be: code that is loaded afterwards cannot come from a cache. */
export function tuneForLongRun(): void {
  if (state !== "allowed") return;
  state = "done";
  createRequire(import.meta.url)("node:v8").setFlagsFromString(FLAGS.join(" "));
}
