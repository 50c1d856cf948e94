import { PagelabError, usageError } from "../../base/errors.js";
import { counted, quoted } from "../../base/text.js";
import type { LoadBit, RefBits } from "../../hardware/mmu.js";
import { type Batch, mapOp, Op } from "../../kernel/batch.js";
import type { Engine } from "../../kernel/engine.js";
import type { PagerChoice } from "../../pagers/choice.js";
import { plainNames } from "../../traces/page-names.js";
import { resolveRun } from "../options.js";
import { Run } from "../run.js";
import type { Source } from "../source.js";

/** A read, a write, or the unmapping of one page. */
export interface Action {
  page: number;
  kind: "read" | "write" | "free";
}

/** One small experiment on a pager. */
export interface Trial {
  frames: number;
  loadBit: LoadBit;
  refBits: RefBits;
  actions: Action[];
}

/** Runs an action, and returns false if it had to be stopped after this many milliseconds. */
export type TimeLimit = (milliseconds: number, action: () => void) => boolean;

/** The TLB that trials under `cached` have. */
export const TRIAL_TLB = 2;
const PAGE_BITS = 16;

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
  faults: number;
  /** Why the next action could not be completed. */
  breach?: { rule: "contract" | "time"; message: string };
}

/** Plays a trial on the engine. */
export function play(pager: PagerChoice, trial: Trial, milliseconds: number, within: TimeLimit): Outcome {
  const { frames, loadBit, refBits, actions } = trial;
  const tlb = refBits === "cached" ? TRIAL_TLB : undefined;
  const settings = { ...resolveRun({ frames, loadBit, refBits, tlb, levels: [PAGE_BITS / 2, PAGE_BITS / 2] }), pager };
  const { batch, ends } = recordsOf(actions);
  const source: Source = {
    names: plainNames(),
    references: actions.length,
    processNames: new Map(),
    hasSeveralProcesses: false,
    batches: () => [batch],
  };
  const outcome: Outcome = { victims: [], faults: 0 };
  const pageNumbers: number[] = [];
  let victim: Victim | undefined;

  const playAll = () => {
    const { engine } = new Run(settings, source, {
      observer: {
        identified: (id, _process, _high, low) => {
          pageNumbers[id] = low;
        },
        loaded: () => outcome.faults++,
        vacated: (frame, id, evicted) => {
          if (evicted) victim = { frame, page: pageNumbers[id] };
        },
      },
    });
    for (const [index, end] of ends.entries()) {
      victim = undefined;
      engine.play(batch, ends[index - 1] ?? 0, end);
      if (frames <= MOST_FRAMES_INSPECTED) checkView(engine, pager.label);
      outcome.victims.push(victim);
    }
  };
  try {
    if (within(milliseconds, playAll)) return outcome;
    const message = `pager ${pager.label} did not return within the time limit: a loop in it never ends`;
    return { ...outcome, breach: { rule: "time", message } };
  } catch (thrown) {
    if (!(thrown instanceof PagelabError)) throw thrown;
    return { ...outcome, breach: { rule: "contract", message: thrown.message } };
  }
}

const MOST_FRAMES_INSPECTED = 8;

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
    throw new PagelabError("pager", `pager ${label}: its list ${quoted(name)} ${problem}`);
  }
}

/** The records of the actions, and where each action's records end. A freed page is mapped again at once. */
function recordsOf(actions: readonly Action[]): { batch: Batch; ends: number[] } {
  const map = mapOp({ writable: true, backing: "file" });
  const ops: number[] = [Op.RangeStart, map];
  const pages = [0, 2 ** PAGE_BITS - 1];
  const ends = actions.map(({ page, kind }) => {
    const added =
      kind === "free" ? [Op.RangeStart, Op.Unmap, Op.RangeStart, map] : [kind === "write" ? Op.Write : Op.Read];
    pages.push(...added.map(() => page));
    return ops.push(...added);
  });
  return {
    batch: {
      length: ops.length,
      ops: Uint8Array.from(ops),
      high: new Int32Array(ops.length),
      low: Int32Array.from(pages),
    },
    ends,
  };
}
