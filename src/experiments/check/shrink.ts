import type { Trial } from "./trial.js";

/** Removes actions and frames for as long as the trial keeps its property, and numbers its pages from 1. */
export function minimised(start: Trial, keeps: (trial: Trial) => boolean, hasTime = () => true): Trial {
  let trial = start;
  const attempt = (change: Partial<Trial>) => {
    const kept = keeps({ ...trial, ...change });
    if (kept) trial = { ...trial, ...change };
    return kept;
  };
  for (let before = Infinity; hasTime() && trial.actions.length + trial.frames < before; ) {
    before = trial.actions.length + trial.frames;
    for (let span = trial.actions.length >> 1; span >= 1 && hasTime(); span = span > 4 ? span >> 1 : span - 1) {
      for (let at = trial.actions.length - span; at >= 0 && hasTime(); at -= span > 4 ? span : 1) {
        if (trial.actions.length > span) attempt({ actions: trial.actions.toSpliced(at, span) });
      }
    }
    // One frame fewer usually needs one page fewer too.
    for (const left of [undefined, ...new Set(trial.actions.map(({ page }) => page))]) {
      if (!hasTime()) break;
      const actions = trial.actions.filter(({ page }) => page !== left);
      if (trial.frames > 1 && actions.length > 0) attempt({ frames: trial.frames - 1, actions });
    }
  }
  const order = [...new Set(trial.actions.map(({ page }) => page))];
  attempt({ actions: trial.actions.map(({ page, kind }) => ({ page: order.indexOf(page) + 1, kind })) });
  attempt({ actions: trial.actions.map(({ page, kind }) => ({ page, kind: kind === "write" ? "read" : kind })) });
  if (trial.refBits !== "eager") attempt({ refBits: "eager" });
  return trial;
}
