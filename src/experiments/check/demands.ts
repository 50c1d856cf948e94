// What a teacher may demand of a pager before any workload is run: that it sees no more, and defines no less.

import { listed } from "../../base/text.js";
import { SEES } from "../../pagers/contract.js";
import type { CheckFailure, Examiner } from "./examiner.js";
import type { Plan } from "./options.js";

export function unmetDemand(examiner: Examiner, { sees: allowed, required, draw }: Plan): CheckFailure | undefined {
  const pager = examiner.fresh();
  const machine = { loadBit: draw.loadBits[0], refBits: draw.refBits[0] };
  const failure = (rule: "sees" | "missing", what: string): CheckFailure => ({
    rule,
    message: `pager ${pager.label} ${what}`,
    refs: "",
    frames: 0,
    ...machine,
    step: 0,
  });
  if (SEES.indexOf(pager.sees) > SEES.indexOf(allowed)) {
    const how = pager.sees === "future" ? "asks for next uses" : "defines hit, and so is told of every access";
    return failure("sees", `${how}, but it may see only ${allowed}`);
  }
  // A pager that cannot even be made breaks the contract, which the workloads will show.
  const lacks = required.filter(
    (method) => examiner.play(pager, { ...machine, frames: 4, actions: [] }).pager?.has(method) === false,
  );
  return lacks.length > 0 ? failure("missing", `must define ${listed(lacks.map((name) => `${name}()`))}`) : undefined;
}
