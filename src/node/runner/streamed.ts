import { availableParallelism } from "node:os";
import { upTo } from "../../base/arrays.js";
import type { OutcomeOf, Player, Task } from "../../experiments/plans/plan.js";
import { playerOf, tableBudgetOf } from "../../experiments/plans/plan.js";
import type { SimulateOptions } from "../../experiments/runs/run-options.js";
import type { Batch } from "../../kernel/batch.js";
import type { PageNames } from "../../traces/page-names.js";
import { processNamesIn } from "../../traces/page-names.js";
import type { Ring } from "./ring.js";
import { RingWriter, ringFor } from "./ring.js";
import { Thread } from "./thread.js";
import { tuneForLongRun } from "./tuning.js";

/** More threads than processors still pay, as each compiles the engine for its one pager. */
const LEAST_THREADS = 8;

/** Thrown through the reader when a thread has failed, to end the reading. */
export class GaveUp extends Error {}

/** Plays tasks while their input is read: each built-in pager on a thread beside the reader, and the rest on this one. */
export class Streamed<Some extends Task> {
  private readonly local = new Map<number, Player>();
  private readonly remote: { thread: Thread; places: number[] }[];
  private readonly writer: RingWriter | undefined;

  /** @param spares Threads that have been started already, to be taken from the list. */
  constructor(tasks: readonly Some[], usesThreads: boolean, spares: Thread[]) {
    const tableBudget = tableBudgetOf(tasks.length);
    const places = upTo(tasks.length).filter(
      (place) => usesThreads && typeof (tasks[place].options as SimulateOptions).pager !== "object",
    );
    if (places.length < tasks.length) tuneForLongRun();
    for (const [place, task] of tasks.entries())
      if (!places.includes(place)) this.local.set(place, playerOf(task, tableBudget));

    const threads = Math.min(places.length, Math.max(LEAST_THREADS, availableParallelism()));
    const ring = threads > 0 ? ringFor(threads) : undefined;
    this.writer = ring && new RingWriter(ring);
    this.remote = upTo(threads).map((player) => {
      const own = places.filter((_, index) => index % threads === player);
      return {
        places: own,
        thread: (spares.pop() ?? new Thread()).assign({
          ring: ring as Ring,
          player,
          tasks: own.map((place) => tasks[place]),
          tableBudget,
        }),
      };
    });
  }

  play(batch: Batch): void {
    if (this.writer?.write(batch) === false) throw new GaveUp();
    for (const player of this.local.values()) player.play(batch);
  }

  async finish(pageNames: PageNames): Promise<OutcomeOf<Some>[]> {
    const names = { names: pageNames, processNames: processNamesIn(pageNames) };
    const outcomes: OutcomeOf<Task>[] = [];
    this.writer?.end();
    const answers = this.remote.map(async ({ thread, places }) => {
      for (const [index, outcome] of (await thread.ask<OutcomeOf<Task>[]>(names)).entries())
        outcomes[places[index]] = outcome;
    });
    await Promise.all(answers);
    for (const [place, player] of this.local) outcomes[place] = player.finish(names);
    return outcomes as OutcomeOf<Some>[];
  }

  stop(): void {
    for (const { thread } of this.remote) thread.stop();
  }
}
