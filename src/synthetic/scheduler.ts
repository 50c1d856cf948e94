import { BATCH_RECORDS, type Batch, BatchWriter, mapOp, Op } from "../kernel/batch.js";
import type { Disk } from "./disk.js";
import type { Task } from "./task.js";

export const DEFAULT_QUANTUM = 100;

/** Leaves room for the few control records that can follow. */
const FULL = BATCH_RECORDS - 8;

/**
 * Runs tasks round-robin, and yields the records that result. A task that finishes exits, unless it is the last.
 *
 * With a disk, the order depends on which references fault. Each is then yielded alone, and must be played on the
 * machine that the disk observes before the next is asked for.
 */
export function* schedule(tasks: readonly Task[], quantum: number, disk?: Disk): Generator<Batch> {
  const batch = new BatchWriter(() => {});
  const ready = [...tasks];
  const blocked: { task: Task; until: number }[] = [];

  for (const task of tasks) {
    batch.push(Op.Switch, 0, task.pid);
    for (const region of task.regions) {
      batch.pushRange(mapOp(region), region.first, region.last);
      if (batch.length < FULL) continue;
      yield batch;
      batch.length = 0;
    }
  }

  while (ready.length + blocked.length > 0) {
    if (disk && ready.length === 0) disk.now = Math.max(disk.now, blocked[0].until);
    while (disk && blocked.length > 0 && blocked[0].until <= disk.now)
      ready.push(...blocked.splice(0, 1).map(({ task }) => task));

    const [task] = ready.splice(0, 1);
    const alone = ready.length + blocked.length === 0;
    let until = 0;
    batch.push(Op.Switch, 0, task.pid);
    for (let turn = alone ? task.left : Math.min(quantum, task.left); turn > 0 && until <= (disk?.now ?? 0); ) {
      const count = disk ? 1 : Math.min(turn, Math.max(1, FULL - batch.length));
      task.take(batch, count);
      task.left -= count;
      turn -= count;
      if (!disk && batch.length < FULL) continue;
      yield batch;
      batch.length = 0;
      disk?.advance();
      until = disk?.submit() ?? 0;
    }

    if (task.left > 0) {
      if (disk && until > disk.now) blocked.push({ task, until });
      else ready.push(task);
    } else if (!alone) {
      batch.push(Op.Exit, 0, 0);
      yield batch;
      batch.length = 0;
      disk?.submit();
    }
  }
  if (batch.length > 0) yield batch;
}
