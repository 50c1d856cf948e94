import { enforce } from "../../base/limits.js";
import type { Settings } from "../../settings/settings.js";
import { HOLDING_REMEDY } from "../../traces/trace.js";
import { Run } from "../runs/run.js";
import type { Result } from "../runs/run-result.js";
import type { Source } from "../workloads/source.js";

export interface FaultLog {
  result: Result;
  /** For each reference: 0, or if it faulted, the frame that its page went to plus one. */
  loads: Int32Array;
}

export function faultLogOf(source: Source, settings: Settings): FaultLog {
  enforce("heldReferences", source.references, HOLDING_REMEDY);
  const loads = new Int32Array(source.references);
  const loaded = (frame: number) => {
    // The pages of a start are loaded before there is a run.
    if (run) loads[run.engine.timer.now - 1] = frame + 1;
  };
  let run: Run | undefined;
  run = new Run(settings, source, { observer: { loaded } });
  return { result: run.complete(), loads };
}

/** The first reference, counted from 1, at which two runs differ; 0 if they never do. */
export function firstDifference(one: FaultLog, other: FaultLog): number {
  return one.loads.findIndex((load, index) => load !== other.loads[index]) + 1;
}
