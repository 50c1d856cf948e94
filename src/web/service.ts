// What the lab asks of the engine. It runs in a worker, so that the page never waits for it.

import { inputError, messageOf, PagelabError } from "../base/errors.js";
import { prepareOne } from "../experiments/compare.js";
import { faultLogOf } from "../experiments/explain/faults.js";
import { recordSteps } from "../experiments/explain/recorder.js";
import { reviewedInput } from "../experiments/hints.js";
import { framesAround } from "../experiments/sweep/ranges.js";
import { sweep } from "../experiments/sweep/sweep.js";
import { parseScenario } from "../synthetic/parse.js";
import type { Scenario } from "../synthetic/scenario.js";
import { compressionOf, MAGIC_BYTES } from "../traces/compression.js";
import { TraceDecoder } from "../traces/decoder.js";
import type { Format } from "../traces/formats/registry.js";
import { type Trace, TraceBuilder } from "../traces/trace.js";
import type { Side } from "./link.js";

/** A workload and the machines that run it. */
export interface Setup {
  /** Changes whenever the content or its format does. */
  inputKey: string;
  name: string;
  content: string | Blob;
  format?: Format;
  frames: number;
  tlb: number;
  sides: Side[];
}

async function read({ name, content, format }: Setup): Promise<Trace | Scenario> {
  const builder = new TraceBuilder();
  const decoder = new TraceDecoder(name, { format }, builder.add);
  const blob = typeof content === "string" ? new Blob([content]) : content;
  const compression = compressionOf(new Uint8Array(await blob.slice(0, MAGIC_BYTES).arrayBuffer()));
  if (compression && compression !== "gzip")
    throw inputError(
      `${name} is compressed with ${compression}; the lab opens plain and gzip files, so unpack it first`,
    );

  const reader = (
    compression ? blob.stream().pipeThrough(new DecompressionStream(compression)) : blob.stream()
  ).getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) decoder.write(next.value);
  } catch (thrown) {
    throw thrown instanceof PagelabError
      ? thrown
      : inputError(`${name} is truncated, corrupt or unreadable (${messageOf(thrown)})`);
  }
  const decoded = decoder.end();
  if (decoded.scenarioText !== undefined) return parseScenario(decoded.scenarioText, { name });
  return builder.finish(decoded);
}

/** Remembers the result for the last key. */
function lastOnly<Result>(
  keyOf: (setup: Setup) => string,
  compute: (setup: Setup) => Result,
): (setup: Setup) => Result {
  let last: { key: string; result: Result } | undefined;
  return (setup) => {
    const key = keyOf(setup);
    if (last?.key !== key) last = { key, result: compute(setup) };
    return last.result;
  };
}

const workloadOf = lastOnly(({ inputKey }) => inputKey, read);
const tlbOf = ({ tlb }: Setup) => (tlb === 0 ? undefined : tlb);

const runsOf = lastOnly(
  ({ content: _, ...rest }) => JSON.stringify(rest),
  async (setup) => {
    const workload = await workloadOf(setup);
    return setup.sides.map((side) => prepareOne(workload, { ...side, frames: setup.frames, tlb: tlbOf(setup) }));
  },
);

export const service = {
  /** The totals of each side, and where it faulted. */
  async overview(setup: Setup) {
    const logs = (await runsOf(setup)).map(({ source, settings }) => faultLogOf(source, settings));
    return { input: reviewedInput(await workloadOf(setup), setup.name, {}), logs };
  },

  /** Each side's steps within a window. */
  async steps(setup: Setup, from: number, to: number) {
    return {
      from,
      sides: (await runsOf(setup)).map(({ source, settings }) => recordSteps(source, settings, from, to)),
    };
  },

  /** Each side's fault-rate curve, and OPT's where it can run. */
  async curves(setup: Setup) {
    const workload = await workloadOf(setup);
    const [{ source }] = await runsOf(setup);
    const withOpt = source.diskLatency === undefined && !setup.sides.some(({ pager }) => pager === "opt");
    const lines = new Map(
      [...setup.sides, ...(withOpt ? [{ ...setup.sides[0], pager: "opt" }] : [])].map((side) => [
        JSON.stringify(side),
        side,
      ]),
    );
    const frames = framesAround(setup.frames);
    const sweeps = [...lines.values()].map((side) =>
      sweep(workload, { ...side, frames, tlb: tlbOf(setup), allocation: "global" }),
    );
    return {
      results: sweeps.flatMap(({ results }) => results),
      anomalies: sweeps.flatMap(({ anomalies }) => anomalies),
    };
  },
};

export type Service = typeof service;
export type Answer<Method extends keyof Service> = Awaited<ReturnType<Service[Method]>>;
