// The checker's workloads, in groups that each look for one kind of mistake.

import { upTo } from "../../base/arrays.js";
import { Random } from "../../base/random.js";
import type { LoadBit, RefBits } from "../../hardware/mmu.js";
import type { Action, Trial } from "./trial.js";

export const GROUPS = ["small", "medium", "large", "long", "interleaved", "frees"] as const;
export type Group = (typeof GROUPS)[number];

/** More than a 16-bit counter holds. */
const PAST_16_BITS = 66_000;

export function trialsOf(
  group: Group,
  seed: number,
  loadBits: readonly LoadBit[],
  refBits: readonly RefBits[],
): Trial[] {
  const random = new Random(seed, `check/${group}`);
  const touch = (page: number): Action => ({ page, kind: random.below(3) === 0 ? "write" : "read" });
  const trial = (frames: number, actions: Action[]): Trial => ({
    frames,
    loadBit: random.pick(loadBits),
    refBits: random.pick(refBits),
    actions,
  });

  /** Pages drawn evenly from up to three times as many as there are frames. */
  const drawn = (count: number, mostFrames: number, length: number, frees = false) =>
    upTo(count).map(() => {
      const frames = 1 + random.below(mostFrames);
      const pages = frames * (1 + random.below(3)) + 2;
      const actions = upTo(length - random.below(length >> 1)).map(() => touch(1 + random.below(pages)));
      return trial(
        frames,
        frees ? actions.map((action) => (random.below(10) === 0 ? { ...action, kind: "free" } : action)) : actions,
      );
    });

  /** Memory filled in order, and then turned over. */
  const filled = (frames: number) =>
    trial(
      frames,
      [...upTo(frames), ...upTo(4 * frames).map(() => random.below(1.5 * frames))].map((page) => touch(page + 1)),
    );

  switch (group) {
    // Small ones come first, because a failure among them is short already.
    case "small":
      return drawn(500, 4, 30);
    case "medium":
      return [...drawn(150, 8, 150), ...drawn(6, 100, 2000)];
    case "large":
      return [filled(300), filled(1100)];
    case "long": {
      const repeated = (page: number, times: number) => upTo(times).map(() => touch(page));
      const ending = upTo(40).map((turn) => touch(turn === 0 ? 3 : 1 + random.below(4)));
      // Counts of uses pass 10,000 and 16 bits in the first; time and the count of faults do in the second.
      return [
        trial(2, [...repeated(1, PAST_16_BITS), ...repeated(2, 11_000), ...ending]),
        trial(
          8,
          upTo((PAST_16_BITS * 1.1) | 0).map((turn) => touch(turn % 16 === 0 ? 1 + random.below(3) : 4 + (turn % 600))),
        ),
      ];
    }
    case "interleaved":
      return drawn(40, 6, 60);
    case "frees":
      return [...drawn(200, 4, 30, true), ...drawn(50, 8, 150, true)];
  }
}
