import { Worker } from "node:worker_threads";
import { messageOf, pagerError } from "../../base/errors.js";
import type { Plan, Player, Task } from "../../experiments/plans/plan.js";
import { packaged } from "../package.js";
import type { Crossing } from "./crossing.js";
import { unpack } from "./crossing.js";
import type { Ring } from "./ring.js";
import { mayTune } from "./tuning.js";

/** What a thread is for: to do tasks on held workloads, or to play these tasks from a ring. */
export type Assignment = { tableBudget: number } & (
  | { workloads: Plan["workloads"] }
  | { ring: Ring; player: number; tasks: Task[] }
);

/** A task for the first kind of thread; for the second, once the input has ended, the names of its pages. */
export type Question = Task | Parameters<Player["finish"]>[0];

/** A worker thread that answers one question at a time, and never leaves one hanging. */
export class Thread {
  private readonly worker: Worker;
  private readonly ended: Promise<never>;

  /** It starts at once, and waits to be assigned. */
  constructor() {
    this.worker = new Worker(packaged("dist/worker.cjs"), { workerData: { tunes: mayTune() }, execArgv: [] });
    this.ended = new Promise((_, reject) => {
      this.worker.on("error", (error) => reject(pagerError(`a worker thread failed: ${messageOf(error)}`)));
      this.worker.on("exit", () =>
        reject(pagerError("a worker thread ended before its run did; a pager must not end the process or its thread")),
      );
    });
    this.ended.catch(() => {});
  }

  assign(assignment: Assignment): this {
    this.worker.postMessage(assignment);
    return this;
  }

  async ask<Answer>(question: Question): Promise<Answer> {
    this.worker.postMessage(question);
    const answer = new Promise<Crossing<Answer>>((resolve) => this.worker.once("message", resolve));
    return unpack(await Promise.race([answer, this.ended]));
  }

  stop(): void {
    this.worker.unref();
    void this.worker.terminate();
  }
}
