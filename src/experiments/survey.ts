// What can be learnt of a workload before it runs. Each pass drives the engine itself, with one frame, so that
// regions, exits and refused accesses mean exactly what they do in the run.

import { NONE, withRoom } from "../base/arrays.js";
import { enforce } from "../base/limits.js";
import type { AddressLayout } from "../hardware/address-layout.js";
import { type Batch, Op } from "../kernel/batch.js";
import { Engine } from "../kernel/engine.js";
import type { Observer } from "../kernel/observer.js";
import { resolveSettings } from "../kernel/settings.js";
import { HOLDING_REMEDY } from "../traces/trace.js";
import type { Source } from "./source.js";

export interface Census {
  /** The distinct pages of each pid. */
  pages: Map<number, number>;
  /** Whether any frame is ever freed by an exit or an unmap. */
  frees: boolean;
}

/** Calls `visit` for each reference, with the page's id, or NONE if the access is refused. */
export function forEachPage(
  source: Source,
  layout: AddressLayout,
  visit: (page: number, write: number) => void,
  observer?: Observer,
): Census {
  const engine = new Engine({ ...resolveSettings({ frames: 1, pager: "fifo" }), layout }, { observer });
  let frees = false;
  const play = ({ ops, high, low, length }: Batch) => {
    for (let at = 0; at < length; at++) {
      const op = ops[at];
      if (op <= Op.Write) {
        visit(engine.reference(high[at], low[at], op) === NONE ? NONE : engine.frames.page(0), op);
      } else {
        frees ||= op === Op.Exit || op === Op.Unmap || op === Op.Free;
        engine.control(op, high[at], low[at]);
      }
    }
  };
  for (const batch of source.batches()) play(batch);
  return { pages: new Map(engine.processes.map(({ pid, pages }) => [pid, pages])), frees };
}

function once<Result>(compute: (source: Source, layout: AddressLayout) => Result): typeof compute {
  const known = new WeakMap<Source, Result>();
  return (source, layout) => {
    if (!known.has(source)) known.set(source, compute(source, layout));
    return known.get(source) as Result;
  };
}

export const censusOf = once((source, layout) => forEachPage(source, layout, () => {}));

/** For each reference, the number of the next one to the same page, or 0. */
export const futureOf = once((source, layout) => {
  enforce("heldReferences", source.references, HOLDING_REMEDY);
  const future = new Int32Array(source.references);
  let lastUse = new Int32Array(1024);
  let now = 0;
  forEachPage(source, layout, (page) => {
    now++;
    if (page === NONE) return;
    lastUse = withRoom(lastUse, page + 1);
    if (lastUse[page] > 0) future[lastUse[page] - 1] = now;
    lastUse[page] = now;
  });
  return future;
});

/** The number of the first reference to a page of a plain trace, or 0 if it is never used, or is freed first. */
export function firstUseOf(source: Source, page: { high: number; low: number }): number {
  let now = 0;
  for (const { ops, high, low, length } of source.batches()) {
    for (let at = 0; at < length; at++) {
      if (ops[at] <= Op.Write) now++;
      if (low[at] === page.low && high[at] === page.high) return ops[at] <= Op.Write ? now : 0;
    }
  }
  return 0;
}
