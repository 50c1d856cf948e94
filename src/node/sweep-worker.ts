import { workerData } from "node:worker_threads";
import { type Job, jobRunner } from "../experiments/sweep/job.js";
import type { PagerOption } from "../pagers/choice.js";
import { pack } from "./crossing.js";
import { resolvePager } from "./pager-list.js";

// The pool passes its own data first, and ours second.
const run = jobRunner(workerData[1]);
const pagers = new Map<unknown, PagerOption>();

export default (job: Job) =>
  pack(async () => {
    const { pager: name = "" } = job.options;
    const pager = pagers.get(name) ?? (await resolvePager(name));
    pagers.set(name, pager);
    return run({ ...job, options: { ...job.options, pager } });
  });
