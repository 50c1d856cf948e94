import { sum } from "../base/arrays.js";
import { inputError, usageError } from "../base/errors.js";
import { enforce } from "../base/limits.js";
import { Random } from "../base/random.js";
import { quoted } from "../base/text.js";
import type { AddressLayout } from "../hardware/address-layout.js";
import type { Batch, RegionKind } from "../kernel/batch.js";
import type { Trace } from "../traces/trace.js";
import { isBare } from "../traces/trace.js";
import { extentOf, pickerFor } from "./pickers.js";
import type { Pattern, PatternOptions, ProcessSpec, Scenario, SimplePattern } from "./scenario.js";
import { MixStream, PatternStream, SequenceStream, type Stream, Word, WordPage } from "./streams.js";

/** One process of a scenario, ready to run. */
export interface Task {
  pid: number;
  /** References still to make. */
  left: number;
  regions: (RegionKind & { first: bigint; last: bigint })[];
  /** Appends the next references to a batch that has room for them. */
  take(batch: Batch, count: number): void;
}

/** A scenario's processes with their copies spelt out; pids count from 1. */
export function rosterOf({ processes }: Scenario, copies?: number): { pid: number; name: string; spec: ProcessSpec }[] {
  const copiesOf = (spec: ProcessSpec) => copies ?? spec.copies ?? 1;
  enforce("processes", sum(processes.map(copiesOf)));
  enforce("scenarioPatterns", sum(processes.map((spec) => copiesOf(spec) * leavesOf(spec.pattern).length)));
  const tablePages = (spec: ProcessSpec) =>
    leavesOf(spec.pattern).map(({ pattern }) =>
      pattern.type === "stack-depth"
        ? pattern.weights.length * copiesOf(spec)
        : pattern.type === "zipf" || pattern.type === "storage"
          ? pattern.pages
          : 0,
    );
  enforce("scenarioTablePages", sum(processes.flatMap(tablePages)));

  return processes
    .flatMap((spec) => Array.from({ length: copiesOf(spec) }, (_, copy) => ({ spec, copy })))
    .map(({ spec, copy }, index) => {
      const name =
        spec.name === undefined ? `process ${index + 1}` : copiesOf(spec) > 1 ? `${spec.name} ${copy + 1}` : spec.name;
      return { pid: index + 1, name, spec };
    });
}

export function lengthOf(spec: ProcessSpec, scenario: Scenario): number {
  if (spec.references !== undefined) return spec.references;
  if (spec.pattern?.type === "sequence") return sum(spec.pattern.steps.map((step) => step.references ?? 0));
  return replayOf(spec, scenario).references;
}

export function createTask(
  pid: number,
  spec: ProcessSpec,
  scenario: Scenario,
  layout: AddressLayout,
  seed: number,
): Task {
  const left = lengthOf(spec, scenario);
  if (!spec.pattern) {
    const regions: Task["regions"] = [{ first: 0n, last: layout.lastPage, writable: true, backing: "file" }];
    return { pid, left, regions, take: replaying(replayOf(spec, scenario)) };
  }
  const { regions, bases } = layOut(spec, left, layout);
  const stream = streamOf(spec.pattern, {}, `process ${pid}`, { seed, pageSize: layout.pageSize, bases });
  return {
    pid,
    left,
    regions,
    take(batch, count) {
      const { ops, high, low, length } = batch;
      stream.fill(low, length, length + count);
      for (let at = length; at < length + count; at++) {
        ops[at] = low[at] & Word.Write;
        high[at] = 0;
        low[at] >>>= WordPage.Shift;
      }
      batch.length += count;
    },
  };
}

type Inherited = Pick<PatternOptions, "writes" | "burst" | "region">;

const inherit = (outer: Inherited, { writes, burst, region }: Pattern): Inherited => ({
  writes: writes ?? outer.writes,
  burst: burst ?? outer.burst,
  region: region ?? outer.region,
});

const childrenOf = (pattern: Pattern) =>
  pattern.type === "mix" ? pattern.parts : pattern.type === "sequence" ? pattern.steps : undefined;

function leavesOf(pattern: Pattern | undefined, outer: Inherited = {}): (Inherited & { pattern: SimplePattern })[] {
  if (!pattern) return [];
  const options = inherit(outer, pattern);
  return (
    childrenOf(pattern)?.flatMap((child) => leavesOf(child, options)) ?? [
      { ...options, pattern: pattern as SimplePattern },
    ]
  );
}

/** Places the regions one after another from page 0, and finds the first page of each simple pattern, in order. */
function layOut(
  spec: ProcessSpec,
  references: number,
  layout: AddressLayout,
): { regions: Task["regions"]; bases: number[] } {
  const leaves = leavesOf(spec.pattern);
  const sizes = new Map<string | number, number>();
  for (const [index, { pattern, region = index }] of leaves.entries()) {
    const end = (pattern.offset ?? 0) + extentOf(pattern, references, layout.pageSize);
    sizes.set(region, Math.max(sizes.get(region) ?? 0, end));
  }
  const starts = new Map<string | number, number>();
  const regions: Task["regions"] = [];
  let next = 0;
  for (const [name, size] of sizes) {
    enforce("scenarioPages", next + size);
    const declared =
      typeof name === "string" && Object.hasOwn(spec.regions ?? {}, name) ? spec.regions?.[name] : undefined;
    regions.push({
      first: BigInt(next),
      last: BigInt(next + size - 1),
      writable: declared?.writable ?? true,
      backing: declared?.backing ?? "anon",
    });
    starts.set(name, next);
    next += size;
  }
  if (BigInt(next - 1) > layout.lastPage)
    throw usageError(`a process of ${next} pages does not fit the address space; add bits to --levels`);
  return {
    regions,
    bases: leaves.map(({ pattern, region }, index) => (starts.get(region ?? index) ?? 0) + (pattern.offset ?? 0)),
  };
}

/** Each pattern draws from a generator named after its place, so that changing one leaves the others as they were. */
function streamOf(
  pattern: Pattern,
  outer: Inherited,
  place: string,
  shared: { seed: number; pageSize: number; bases: number[] },
): Stream {
  const options = inherit(outer, pattern);
  const random = new Random(shared.seed, place);
  const streamsOf = (children: Pattern[]) =>
    children.map((child, index) => streamOf(child, options, `${place}/${index}`, shared));
  if (pattern.type === "mix")
    return new MixStream(
      streamsOf(pattern.parts),
      pattern.parts.map((part) => part.weight ?? 1),
      random,
    );
  if (pattern.type === "sequence")
    return new SequenceStream(
      streamsOf(pattern.steps),
      pattern.steps.map((step) => step.references ?? 1),
    );
  const picker = pickerFor(pattern, random, shared.pageSize);
  const writeRandom = new Random(shared.seed, `${place}/writes`);
  return new PatternStream(picker, shared.bases.shift() ?? 0, options.burst ?? 1, options.writes ?? 0, writeRandom);
}

function replayOf({ trace: name = "" }: ProcessSpec, { traces = {} }: Scenario): Trace {
  if (!Object.hasOwn(traces, name)) {
    throw usageError(
      `the trace ${quoted(name)} is not loaded; open the scenario as a file with the command or readWorkload, or add it to "traces"`,
    );
  }
  if (!isBare(traces[name]))
    throw inputError(`${name} has processes, regions or frees of its own; a process can replay only a bare trace`);
  return traces[name];
}

/** Replays a trace, from its start again if the process is longer. */
function replaying({ batches }: Trace): Task["take"] {
  let index = 0;
  let at = 0;
  return (batch, count) => {
    for (let left = count; left > 0; left--) {
      const source = batches[index];
      batch.ops[batch.length] = source.ops[at];
      batch.high[batch.length] = source.high[at];
      batch.low[batch.length++] = source.low[at];
      if (++at < source.length) continue;
      at = 0;
      index = (index + 1) % batches.length;
    }
  };
}
