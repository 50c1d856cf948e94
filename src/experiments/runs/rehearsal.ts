import { Op } from "../../kernel/batch.js";
import { Engine } from "../../kernel/engine.js";
import type { Settings } from "../../kernel/settings.js";

const FRAMES = 12;
const REFERENCES = 1500;

/** In references. */
export const WORTH_REHEARSING = 200_000;

const rehearsed = new WeakSet<object>();

/**
 * Takes a built-in pager down all its common paths on a tiny machine, once in a process. V8 throws a compiled loop
 * away at each branch that it has not seen before, and a large memory shows it them one by one: first eviction,
 * first ghost, first full history. This shows it them all at once. No result depends on it.
 */
export function rehearse(settings: Settings): void {
  const { builtIn, sees, definition } = settings.pager;
  if (!builtIn || sees === "future" || settings.layout.pageBits < 16 || rehearsed.has(definition)) return;
  rehearsed.add(definition);
  const engine = new Engine({ ...settings, frames: FRAMES, tick: FRAMES, warmup: 0 });
  for (let turn = 0, noise = 1; turn < REFERENCES; turn++) {
    noise = (noise * 75) % 65_537;
    // Now a small working set, now a larger one, spread over several leaf tables.
    const page = (noise % (turn & 128 ? 2 * FRAMES : (noise & 3) * FRAMES + 5)) * 97;
    engine.reference(0, page, noise % 7 === 0 ? Op.Write : Op.Read);
  }
}
