// What the lab asks of the engine. It runs in a worker, so that the page never waits for it.

import { withRoom } from "../base/arrays.js";
import { inputError, messageOf } from "../base/errors.js";
import { expandRange } from "../base/ranges.js";
import { hex } from "../base/text.js";
import { joined } from "../base/uint64.js";
import { given } from "../base/validate.js";
import type { FaultLog } from "../experiments/explain/faults.js";
import { faultLogOf } from "../experiments/explain/faults.js";
import { recordSteps } from "../experiments/explain/recorder.js";
import type { Step } from "../experiments/explain/step.js";
import { reviewedInput } from "../experiments/pages/doubts.js";
import { forEachPage } from "../experiments/pages/page-census.js";
import type { PagePicture } from "../experiments/profile/page-picture.js";
import { PagePainter } from "../experiments/profile/page-picture.js";
import { prepareOne } from "../experiments/runs/compare.js";
import { framesAround } from "../experiments/sweep/ranges.js";
import { sweep } from "../experiments/sweep/sweep.js";
import { type Chunks, feed } from "../experiments/workloads/feed.js";
import type { Source } from "../experiments/workloads/source.js";
import { isScenario } from "../experiments/workloads/workload.js";
import type { AddressLayout } from "../hardware/address-layout.js";
import { Op } from "../kernel/batch.js";
import { leastFramesOf, withoutStart } from "../settings/lookup.js";
import type { SimulateOptions } from "../settings/settings.js";
import { parseScenario } from "../synthetic/parse.js";
import type { Scenario } from "../synthetic/scenario.js";
import { TraceDecoder } from "../traces/decoder.js";
import type { Format } from "../traces/formats/registry.js";
import type { ReadOptions } from "../traces/input-info.js";
import { type Trace, TraceBuilder } from "../traces/trace.js";
import type { FieldValues, Side } from "./link.js";
import { fieldValuesIn } from "./link.js";

/** A workload and the machines that run it. */
export interface Setup extends FieldValues {
  /** Changes whenever the content or its format does. */
  inputKey: string;
  name: string;
  content: string | Blob;
  format?: Format;
  frames: number;
  tlb: number;
  sides: Side[];
}

/** A step, and for a trace of addresses, its address cut into fields. */
export interface LabStep extends Step {
  address?: { virtual: string; physical?: string; offset: string; indices: { index: number; bits: number }[] };
}

/** Addresses are kept for this many records of a trace. */
const MOST_ADDRESSES = 2 ** 22;
/** A run longer than this gets a strip. */
const LONG_RUN = 200;
const SHORT_BYTES = 2 ** 16;

/** One field takes memory at the start in both forms. */
const isPageTable = (start: string | undefined) => start?.includes(":") === true;

async function* chunksIn(name: string, stream: ReadableStream<Uint8Array>): Chunks {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } catch (thrown) {
    throw inputError(`${name} is truncated, corrupt or unreadable (${messageOf(thrown)})`);
  }
}

/** The lab's box of patterns, as options. A line may also be a flag, as a message gives it. */
function readingIn(box = ""): Pick<ReadOptions, "record" | "each" | "base" | "skip"> {
  const lines = box.split("\n").filter((line) => line.trim());
  const flagged = (name: string) =>
    lines.flatMap((line) => new RegExp(`^--${name} +(["']?)(.*)\\1$`).exec(line.trim())?.[2] ?? []);
  const record = lines.filter((line) => !/^\s*--(each|base|skip) /.test(line));
  const [skip] = flagged("skip").map(Number);
  return given({
    record: record.length > 0 ? record : undefined,
    each: flagged("each").length > 0 ? flagged("each") : undefined,
    base: flagged("base")[0],
    skip,
  });
}

/** @returns With the workload, the two halves of the address of each record. */
async function read({
  name,
  content,
  format,
  pageSize,
  levels,
  record: patterns,
  unit,
  start,
  frames,
}: Setup): Promise<{ workload: Trace | Scenario; addresses: Int32Array }> {
  let addresses = new Int32Array();
  const onAddress = (record: number, high: number, low: number) => {
    if (record >= MOST_ADDRESSES) return;
    addresses = withRoom(addresses, 2 * record + 2);
    addresses.set([high, low], 2 * record);
  };
  const builder = new TraceBuilder();
  const decoder = new TraceDecoder(
    name,
    {
      format,
      pageSize,
      levels,
      onAddress,
      unit,
      frames,
      ...readingIn(patterns),
      pageTable: isPageTable(start) ? start : undefined,
    },
    builder.add,
  );
  const blob = typeof content === "string" ? new Blob([content]) : content;
  const decoded = await feed(chunksIn(name, blob.stream()), decoder, (compression) => {
    if (compression === "gzip") return chunksIn(name, blob.stream().pipeThrough(new DecompressionStream(compression)));
    throw inputError(
      `${name} is compressed with ${compression}; the lab opens plain and gzip files, so unpack it first`,
    );
  });
  const { scenarioText } = decoded;
  return {
    workload: scenarioText === undefined ? builder.finish(decoded) : parseScenario(scenarioText, { name }),
    addresses,
  };
}

/** The steps with their addresses. A record that only continues an access on its next page starts at that page. */
function withAddresses(steps: Step[], trace: Trace, addresses: Int32Array, layout: AddressLayout): LabStep[] {
  const size = BigInt(layout.pageSize);
  const shown = (value: bigint) => (trace.radix === 10 && trace.input.format !== "script" ? String(value) : hex(value));
  const found: LabStep[] = [...steps];
  let record = 0;
  let index = -steps[0].reference;
  for (const { ops, high, low, length } of trace.batches) {
    for (let at = 0; at < length && index + 1 < steps.length && record < MOST_ADDRESSES; at++, record++) {
      if (ops[at] > Op.Fetch || ++index < 0) continue;
      const offset = joined(addresses[2 * record] ?? 0, addresses[2 * record + 1] ?? 0) % size;
      const { frame } = steps[index];
      const address = {
        virtual: shown(joined(high[at], low[at]) * size + offset),
        physical: frame === undefined ? undefined : shown(BigInt(frame) * size + offset),
        offset: shown(offset),
        indices: layout.levels.map((bits, level) => ({ bits, index: layout.index(level, high[at], low[at]) })),
      };
      found[index] = { ...steps[index], address };
    }
  }
  return found;
}

function pictureOf(source: Source, layout: AddressLayout, { loads }: FaultLog): PagePicture {
  const painter = new PagePainter();
  painter.scaleTo(source.references);
  let now = 0;
  forEachPage(source, layout, (page) => painter.paint(page, loads[now++] !== 0), {
    identified: (page, pid, high, low) => painter.identified(page, pid, high, low),
  });
  return painter.finish(source.names);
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

const readOnce = lastOnly(
  ({ inputKey, pageSize, levels, record, unit, start, frames, content }) =>
    // Only the warnings depend on the machine, and a long file is not read again for their sake.
    JSON.stringify([
      inputKey,
      pageSize,
      levels,
      record,
      unit,
      (typeof content === "string" ? content.length : content.size) < SHORT_BYTES && [start, frames],
    ]),
  read,
);
const workloadOf = async (setup: Setup) => (await readOnce(setup)).workload;

/** The options that both sides share. Like flags, they are checked by the library. */
function machineOf(setup: Setup): SimulateOptions {
  const { start, ways, record: _, unit: __, ...fields } = fieldValuesIn(setup);
  const memory = { [isPageTable(start) ? "pageTable" : "start"]: start?.trim() || undefined };
  const tlb = setup.tlb === 0 ? undefined : ways?.trim() ? `${setup.tlb}:${ways.trim()}way` : setup.tlb;
  return given({ tlb, ...(fields as SimulateOptions), ...memory });
}

/** The same for other sizes of memory, which therefore starts empty. */
const emptyMachineOf = (setup: Setup) => withoutStart(machineOf(setup));

const runsOf = lastOnly(
  ({ content: _, ...rest }) => JSON.stringify(rest),
  async (setup) => {
    const workload = await workloadOf(setup);
    return setup.sides.map((side) => prepareOne(workload, { ...side, ...machineOf(setup), frames: setup.frames }));
  },
);

export const service = {
  /** The totals of each side, and where it faulted. */
  async overview(setup: Setup) {
    const runs = await runsOf(setup);
    const logs = runs.map(({ source, settings }) => faultLogOf(source, settings));
    const [{ source, settings }] = runs;
    const picture =
      source.references > LONG_RUN && source.diskLatency === undefined
        ? pictureOf(source, settings.layout, logs[0])
        : undefined;
    return { input: reviewedInput(await workloadOf(setup), setup.name, machineOf(setup)), logs, picture };
  },

  /** Each side's steps within a window. */
  async steps(setup: Setup, from: number, to: number) {
    const { workload, addresses } = await readOnce(setup);
    const sides = (await runsOf(setup)).map(({ source, settings }): LabStep[] => {
      const steps = recordSteps(source, settings, from, to, true);
      return isScenario(workload) || !source.names.fromAddresses
        ? steps
        : withAddresses(steps, workload, addresses, settings.layout);
    });
    return { from, sides };
  },

  /** Each side's fault-rate curve, and OPT's where it can run. */
  async curves(setup: Setup) {
    const workload = await workloadOf(setup);
    const [{ source, settings }] = await runsOf(setup);
    const withOpt =
      source.diskLatency === undefined && settings.readAhead === 0 && !setup.sides.some(({ pager }) => pager === "opt");
    const lines = new Map(
      [...setup.sides, ...(withOpt ? [{ ...setup.sides[0], pager: "opt" }] : [])].map((side) => [
        JSON.stringify(side),
        side,
      ]),
    );
    const frames = expandRange("--frames", framesAround(setup.frames)).filter(
      (count) => count >= leastFramesOf(settings),
    );
    const sweeps = [...lines.values()].map((side) =>
      sweep(workload, { ...side, ...emptyMachineOf(setup), frames, allocation: "global" }),
    );
    return {
      results: sweeps.flatMap(({ results }) => results),
      anomalies: sweeps.flatMap(({ anomalies }) => anomalies),
    };
  },
};

export type Service = typeof service;
export type Answer<Method extends keyof Service> = Awaited<ReturnType<Service[Method]>>;
