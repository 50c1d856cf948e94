import { PagelabError, pagerError, usageError } from "../../base/errors.js";
import { counted, quoted } from "../../base/text.js";
import type { LoadBit, RefBits } from "../../hardware/mmu.js";
import { Op } from "../../kernel/batch.js";
import type { Engine } from "../../kernel/engine.js";
import { Breach, ENDLESS } from "../../kernel/guard.js";
import type { Observer } from "../../kernel/observer.js";
import type { PagerChoice } from "../../pagers/choice.js";
import type { PagerDefinition } from "../../pagers/contract.js";
import type { Settings } from "../../settings/settings.js";
import { resolveSettings } from "../../settings/settings.js";
import { plainNames } from "../../traces/page-names.js";
import { Run } from "../runs/run.js";
import type { Source } from "../workloads/source.js";

/** A read, a write, or the unmapping of one page. */
export interface Action {
  page: number;
  kind: "read" | "write" | "free";
}

/** One experiment on a pager. */
export interface Trial {
  frames: number;
  loadBit: LoadBit;
  refBits: RefBits;
  actions: Action[];
}

/** Runs an action, and returns false if it had to be stopped after this much processor time. It may start it over. */
export type TimeLimit = (milliseconds: number, action: () => void) => boolean;

/** The TLB that trials under `cached` have. */
export const TRIAL_TLB = 2;
const PAGE_BITS = 16;
const MOST_FRAMES_INSPECTED = 8;
const MOST_ACTIONS_INSPECTED = 2000;
const OPS = { read: Op.Read, write: Op.Write, free: Op.Free };

export const actionsToText = (actions: readonly Action[]): string =>
  actions.map(({ page, kind }) => (kind === "free" ? `free:${page}` : kind === "write" ? `${page}w` : page)).join(" ");

export function actionsFromText(text: string): Action[] {
  return text
    .trim()
    .split(/[\s,]+/)
    .map((token) => {
      const [, free, page, write] = /^(free:)?(\d+)(w)?$/i.exec(token) ?? [];
      if (page === undefined || (free && write) || Number(page) >= 2 ** PAGE_BITS) {
        throw usageError(`--refs takes pages below ${2 ** PAGE_BITS} here, as in "1 2w free:1"; got ${quoted(token)}`);
      }
      return { page: Number(page), kind: free ? "free" : write ? "write" : "read" };
    });
}

export interface Victim {
  frame: number;
  page: number;
}

export interface Outcome {
  /** For each action that was completed, its victim if it had one. */
  victims: (Victim | undefined)[];
  /** The pages whose frames were given back, by the place of the action, in rising order. */
  givenBack: Map<number, number[]>;
  faults: number;
  /** Why the next action could not be completed. */
  breach?: { rule: "contract" | "time"; message: string };
  ignoresFrees?: boolean;
  missesHits?: boolean;
}

/** A trial as the engine takes it. */
export function machineFor(
  pager: PagerChoice,
  { frames, loadBit, refBits, actions }: Trial,
): { source: Source; settings: Settings } {
  const tlb = refBits === "cached" ? TRIAL_TLB : undefined;
  const batch = {
    length: actions.length,
    ops: new Uint8Array(actions.map(({ kind }) => OPS[kind])),
    high: new Int32Array(actions.length),
    low: new Int32Array(actions.map(({ page }) => page)),
  };
  return {
    settings: { ...resolveSettings({ frames, loadBit, refBits, tlb, levels: [PAGE_BITS / 2, PAGE_BITS / 2] }), pager },
    source: {
      names: plainNames(),
      references: actions.filter(({ kind }) => kind !== "free").length,
      processNames: new Map(),
      hasSeveralProcesses: false,
      batches: () => [batch],
    },
  };
}

/** Plays a trial an action at a time, and notes what happens. */
function* stepsOf(pager: PagerChoice, trial: Trial, outcome: Outcome, callMilliseconds: number): Generator<void> {
  const { source, settings } = machineFor(pager, trial);
  const pageNumbers: number[] = [];
  let victim: Victim | undefined;
  const observer: Observer = {
    identified: (id, _pid, _high, low) => {
      pageNumbers[id] = low;
    },
    loaded: () => outcome.faults++,
    vacated(frame, id, why) {
      const at = outcome.victims.length;
      if (why === "victim") victim = { frame, page: pageNumbers[id] };
      if (why === "givenBack")
        outcome.givenBack.set(
          at,
          [...(outcome.givenBack.get(at) ?? []), pageNumbers[id]].sort((a, b) => a - b),
        );
    },
  };
  const { engine } = new Run(settings, source, { observer, callMilliseconds });
  const { ignoresFrees, missesHits } = engine.partitions[0].pager;
  Object.assign(outcome, { ignoresFrees, missesHits });
  const [batch] = source.batches();
  const inspects = pager.origin.kind !== "built-in" && trial.frames <= MOST_FRAMES_INSPECTED;
  try {
    for (let at = 0; at < batch.length; at++) {
      victim = undefined;
      engine.play(batch, at, at + 1);
      if (inspects && at < MOST_ACTIONS_INSPECTED) checkView(engine, pager.label);
      outcome.victims.push(victim);
      yield;
    }
  } finally {
    engine.close();
  }
}

/** Plays a trial on the engine. With `beside`, a second instance of the pager takes turns with it on that trial. */
export function play(
  pager: PagerChoice,
  trial: Trial,
  milliseconds: number,
  within: TimeLimit,
  beside?: Trial,
): Outcome {
  const fresh = (): Outcome => ({ victims: [], givenBack: new Map(), faults: 0 });
  let outcome = fresh();
  const playAll = () => {
    outcome = fresh();
    const other = beside && stepsOf(pager, beside, fresh(), milliseconds);
    try {
      for (const _ of stepsOf(pager, trial, outcome, milliseconds)) other?.next();
    } finally {
      other?.return(undefined);
    }
  };
  try {
    // A built-in pager needs no watching, and one in another process is watched there.
    if (pager.origin.kind === "built-in" || pager.origin.kind === "process") playAll();
    else if (!within(milliseconds, playAll))
      outcome.breach = { rule: "time", message: `pager ${pager.label} ${ENDLESS}` };
  } catch (thrown) {
    if (!(thrown instanceof PagelabError)) throw thrown;
    outcome.breach = {
      rule: thrown.cause instanceof Breach && thrown.cause.endless ? "time" : "contract",
      message: thrown.message,
    };
  }
  return outcome;
}

/** The place of the first action at which two outcomes differ, or NONE. */
export function firstParting(one: Outcome, other: Outcome): number {
  const gives = one.givenBack.size + other.givenBack.size > 0;
  return one.victims.findIndex(
    (victim, at) =>
      at >= other.victims.length ||
      victim?.frame !== other.victims[at]?.frame ||
      (gives && `${one.givenBack.get(at)}` !== `${other.givenBack.get(at)}`),
  );
}

/** The reference, made to take each of these victims in place of its own for as long as its definition allows them. */
export function following(reference: PagerChoice, { victims }: Outcome): PagerChoice {
  if (reference.origin.kind === "process") return reference;
  const frames = victims.flatMap((victim) => victim?.frame ?? []);
  const create: PagerDefinition["create"] = (context) => {
    const pager = reference.definition.create(context);
    const evict = pager.evict.bind(pager);
    let turn = 0;
    if (!pager.allows) return pager;
    pager.evict = (incoming) => {
      const frame = frames[turn++];
      if (frame === undefined || !pager.allows?.(frame)) return evict(incoming);
      pager.release(frame);
      return frame;
    };
    return pager;
  };
  return { ...reference, definition: { ...reference.definition, create } };
}

/** A pager's lists may hold only frames that are in use, and none twice in one list. */
function checkView(engine: Engine, label: string): void {
  for (const { name, frames } of engine.partitions[0].pager.inspect?.().lists ?? []) {
    const free = frames.find((frame) => engine.frames.slot(frame) === 0);
    const repeats = frames.length - new Set(frames).size;
    if (free === undefined && repeats === 0) continue;
    const problem =
      free === undefined
        ? `has ${counted(repeats, "frame")} twice`
        : `holds frame ${free}, which is free; release must remove it`;
    throw pagerError(`pager ${label}: its list ${quoted(name)} ${problem}`);
  }
}
