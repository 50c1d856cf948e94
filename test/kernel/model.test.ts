import { deepStrictEqual } from "node:assert";
import { expect, test } from "vitest";
import { sum, upTo } from "../../src/base/arrays.js";
import { Random } from "../../src/base/random.js";
import { Machine } from "../../src/index.js";
import { MachineModel } from "./model.js";

const SIZE = 4;
const PAGES = 14;
/** The regions of a new process. One file is mapped at two places by turns, and page 13 is in no region. */
const regionsOf = (pid) => [
  [0, 4, { writable: true, backing: "anon" }],
  [4, 5, { writable: false, backing: "anon" }],
  [5, 7, { writable: true, backing: "file" }],
  [7, 8, { writable: false, backing: "file" }],
  [8 + (pid % 2), 11 + (pid % 2), { writable: pid % 3 > 0, backing: "file", file: "data" }],
  [12, 13, { writable: false, backing: "file", file: "code" }],
];

function compareWithModel(seed) {
  const random = new Random(seed, "model");
  const options = {
    frames: 1 + random.below(12),
    loadBit: random.pick(["clear", "set", "deferred"]),
    refBits: random.pick(["eager", "cached", "software"]),
  };
  const [entries, policy] = [1 + random.below(6), random.pick(["lru", "fifo"])];
  const levels = random.pick(["4", "2,2", "3,1", "1,1,2"]);
  const machine = new Machine({ ...options, pager: "clock", pageSize: SIZE, levels, tlb: `${entries}:${policy}` });
  const model = new MachineModel({ ...options, entries, policy });
  const running = [];
  const start = (pid) => {
    running.push(pid);
    machine.switchTo(pid);
    for (const [first, end, kind] of regionsOf(pid)) {
      machine.map(first * SIZE, end * SIZE, kind);
      model.map(pid, first, end, kind);
    }
  };
  for (let turn = 0; turn < 250; turn++) {
    const [kind, page] = [random.below(40), random.below(PAGES)];
    const fresh = upTo(9).find((pid) => !running.includes(pid));
    if (running.length === 0 || (kind === 0 && fresh !== undefined)) start(fresh);
    const pid = random.pick(running);
    machine.switchTo(pid);
    if (kind === 1 && fresh !== undefined && !running.includes(fresh)) {
      running.push(fresh);
      machine.fork(fresh);
      model.fork(pid, fresh);
    } else if (kind === 2) {
      running.splice(running.indexOf(pid), 1);
      machine.exit();
      model.unmap(pid, 0, PAGES);
    } else if (kind === 3) {
      machine.unmap(page * SIZE, (page + 2) * SIZE);
      model.unmap(pid, page, page + 2);
    } else {
      const write = random.below(3) === 0;
      const { victim, ...expected } = model.access(pid, page, write);
      const access = machine.access(page * SIZE, { write });
      deepStrictEqual(Object.fromEntries(Object.keys(expected).map((key) => [key, access[key]])), expected);
      deepStrictEqual([access.victim?.dirty, access.minorFault], [victim?.dirty, expected.minorFault]);
    }
  }
  for (const { pid, counts } of model.processes.values()) expect(machine.counters(pid)).toMatchObject(counts);
  for (const { frame, referenced, dirty, entries: all } of model.clock) {
    const sharers = all.map(({ process, number }) => ({ pid: process.pid, page: BigInt(number) }));
    expect(machine.frame(frame)).toMatchObject({ referenced, dirty, ...(all.length === 1 && sharers[0]) });
    expect(machine.frame(frame).sharers).toEqual(all.length > 1 ? sharers : undefined);
  }
  return machine.counters();
}

test("every access and every counter is that of a plain model, through forks, exits, files and the TLB", () => {
  const all = upTo(60).map(compareWithModel);
  for (const key of Object.keys(all[0]).filter((each) => each !== "hitCalls"))
    expect(sum(all.map((counters) => counters[key])), key).toBeGreaterThan(0);
});
