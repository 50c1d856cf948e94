import { NONE } from "../base/arrays.js";
import { Entry, Payload } from "../hardware/page-table.js";
import type { Engine } from "./engine.js";
import type { Departure, Observer, PageSource } from "./observer.js";

export type Outcome = "hit" | "fault" | "segFault" | "protectionFault";

/** How one reference went, with pages known by id. */
export interface Passage {
  outcome: Outcome;
  frame?: number;
  /** Present only with a TLB. */
  tlb?: "hit" | "miss";
  /** Each level that the page walk read, or would have without the TLB, up to the first that was not valid. */
  walk: { index: number; valid: boolean }[];
  softFault: boolean;
  source?: PageSource;
  victim?: { page: number; dirty: boolean };
}

/** Runs references one at a time, and tells how each went. It must be part of the engine's observer. */
export class PassageWatcher implements Observer {
  private source: PageSource | undefined;
  private victim: Passage["victim"];
  private lastWritten: number = NONE;

  loaded(_frame: number, _page: number, source: PageSource): void {
    this.source = source;
  }

  wroteBack(frame: number): void {
    this.lastWritten = frame;
  }

  vacated(frame: number, page: number, why: Departure): void {
    if (why === "victim") this.victim = { page, dirty: frame === this.lastWritten };
  }

  reference(engine: Engine, high: number, low: number, write: number): Passage {
    const { layout, refBits } = engine.settings;
    const { table, regions } = engine.current;
    const validLevels = table.validLevels(high, low);
    const entry = engine.memory.words[table.find(high, low)];
    const oldFrame = entry & Entry.Present ? entry >> Payload.Shift : NONE;
    const inTlb = oldFrame !== NONE && engine.mmu.tlb?.holds(oldFrame);
    const bitWasClear = oldFrame !== NONE && !engine.frameBits(oldFrame).referenced;
    this.source = this.victim = undefined;
    this.lastWritten = NONE;

    const frame = engine.reference(high, low, write);

    const refusal = regions.find(high, low) ? "protectionFault" : "segFault";
    const outcome = frame === NONE ? refusal : oldFrame === NONE ? "fault" : "hit";
    const walk = layout.levels.map((_, level) => ({
      index: layout.index(level, high, low),
      valid: level < validLevels,
    }));
    return {
      outcome,
      frame: frame === NONE ? undefined : frame,
      tlb: engine.mmu.tlb && (inTlb && outcome === "hit" ? "hit" : "miss"),
      walk: walk.slice(0, validLevels + 1),
      softFault: refBits === "software" && outcome === "hit" && bitWasClear,
      source: this.source,
      victim: this.victim,
    };
  }
}
