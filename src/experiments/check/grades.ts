import { sum } from "../../base/arrays.js";
import type { Sees } from "../../pagers/contract.js";
import type { InputInfo } from "../../traces/input-info.js";
import type { CheckReport } from "./check.js";

/** One submission's verdict. With an `error`, it did not get as far as a report. */
export interface Grade extends CheckReport {
  submission: string;
  error?: string;
}

/** A submission or a built-in pager in a contest. */
export interface Entrant {
  /** Equal faults share a rank. */
  rank: number;
  pager: string;
  sees: Sees;
  builtIn: boolean;
  faults: number;
  faultsOnEach: number[];
}

export interface Grades {
  results: Grade[];
  /** With a contest: its traces, and those who ran on them, fewest faults first. */
  inputs?: InputInfo[];
  ranking?: Entrant[];
}

export function ranked(entrants: readonly Entrant[]): Entrant[] {
  const totals = entrants.map((entrant) => ({ ...entrant, faults: sum(entrant.faultsOnEach) }));
  totals.sort((a, b) => a.faults - b.faults || (a.pager < b.pager ? -1 : 1));
  return totals.map((entrant) => ({
    ...entrant,
    rank: 1 + totals.findIndex(({ faults }) => faults === entrant.faults),
  }));
}
