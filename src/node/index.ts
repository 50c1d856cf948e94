// The part of the public API that needs Node: files, threads and pager files. docs/library.md documents each export.

export type { CheckFailure } from "../experiments/check/examiner.js";
export type { CheckReport } from "../experiments/check/report.js";
export type { FileSweep } from "../experiments/sweep/sweep.js";
export type { CheckOptions } from "./checking/check-here.js";
export { checkPager } from "./checking/check-pager.js";
export { compareFile, type FileComparison } from "./compare-file.js";
export { readWorkload } from "./input.js";
export { loadPager } from "./pager-list.js";
export { type FileProfile, profileFile } from "./profile-file.js";
export { type ParallelSweepOptions, sweepFiles, sweepInParallel } from "./sweep-files.js";
