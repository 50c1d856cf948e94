// What is worth telling the author of a pager, though it breaks no rule.

import { upTo } from "../../base/arrays.js";
import { grouped, quoted } from "../../base/text.js";
import type { CheckFailure, Examiner } from "./examiner.js";
import type { Action } from "./trial.js";
import { HARDWARE_GROUPS } from "./workloads.js";

const FRAMES = 4;
/** No built-in pager's default history holds a tenth of this many pages a frame. */
const MOST_HISTORY = 50;

/** The histories that are long, and twice as long after twice as many pages. */
function growingHistories(examiner: Examiner): string[] {
  const historiesAfter = (pages: number) => {
    // Every other page is used twice, so that each kind of history gets some.
    const actions = upTo(pages).flatMap((page) => upTo(1 + (page % 2)).map((): Action => ({ page, kind: "read" })));
    return (
      examiner.play(examiner.fresh(), { frames: FRAMES, loadBit: "clear", refBits: "eager", actions }).histories ?? []
    );
  };
  if (!historiesAfter(1).length) return [];
  const [short, long] = [600, 1200].map(historiesAfter);
  return long
    .filter(
      ({ name, size }) =>
        size > MOST_HISTORY * FRAMES && size > 1.5 * (short.find((each) => each.name === name)?.size ?? size),
    )
    .map(
      ({ name, size }) =>
        `its history ${quoted(name)} grows without bound: with ${FRAMES} frames, it holds ${grouped(size)} of 1,200 pages. Drop the oldest`,
    );
}

export function notesOn(examiner: Examiner, { groups, failure }: { groups: object; failure?: CheckFailure }): string[] {
  const { origin, sees } = examiner.fresh();
  const testsHardware = HARDWARE_GROUPS.some((group) => group in groups);
  const { freeFrames, needlessWrites } = examiner.waste;
  const canInspect =
    (origin.kind === "script" || origin.kind === "object") && failure?.rule !== "time" && "small" in groups;
  return [
    examiner.last?.pager?.warning,
    ...(origin.kind === "process" ? origin.notes() : []),
    ...(canInspect ? growingHistories(examiner) : []),
    testsHardware &&
      freeFrames &&
      "it uses the bits of free frames. That does no harm here, but in a kernel a free frame has no page-table entry to look at",
    needlessWrites && "it writes out pages that have not changed. That is safe, but each is a wasted trip to the disk",
    testsHardware &&
      sees === "future" &&
      "no hardware knows the future, so in the hardware groups every page's next use is never",
  ].filter((note): note is string => Boolean(note));
}
