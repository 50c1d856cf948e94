import { deepStrictEqual } from "node:assert";
import { expect, test } from "vitest";
import { upTo } from "../../src/base/arrays.js";
import { Random } from "../../src/base/random.js";
import { Machine, simulate } from "../../src/index.js";
import { pagerOfOrder } from "../support/orders.js";

const SAFE = [
  ["unmap flush write?", "pageOut"],
  ["clear flush write unmap flush write?", "pageOut"],
  ["clear flush write", "cleaning"],
  ["unmap flush write? clear", "cleaning"],
];
const pagerOf = (order, where) => pagerOfOrder(order.split(" "), where);

/** Reads and writes real bytes on two CPUs, in two processes after a while, with CPU 1 coming in between the pager's calls. */
function shuffleBytes(pager, seed) {
  const random = new Random(seed, "bytes");
  const own = [new Map(), undefined];
  const file = new Map();
  let pid = 0;
  const bytesAt = (address) => (address < 4 ? own[pid] : file);
  const frames = 1 + random.below(4);
  const machine = new Machine({
    ...{ frames, readAhead: seed % 2 ? random.below(frames) : 0, pageSize: 1, tlb: 4, cpus: 2, pager },
    beforeCall(_call, frame) {
      const address = random.below(4) ? Number(machine.frame(frame)?.page ?? 0) : random.below(7);
      const value = random.below(2) ? random.below(256) : undefined;
      const found = machine.interject(address, { value });
      if (found === undefined) return;
      if (value !== undefined) bytesAt(address).set(address, value);
      deepStrictEqual(found, bytesAt(address).get(address) ?? 0);
    },
  });
  machine.switchTo(0);
  machine.map(0, 4);
  machine.map(4, 7, { file: "data" });
  for (let turn = 0; turn < 120; turn++) {
    if (turn === 60) {
      machine.fork(1);
      own[1] = new Map(own[0]);
    }
    pid = turn < 60 ? 0 : random.below(2);
    machine.switchTo(pid);
    const [address, cpu, value] = [random.below(7), random.below(2), random.below(256)];
    if (random.below(2)) bytesAt(address).set(address, machine.write(address, value, { cpu }).value);
    else deepStrictEqual(machine.read(address, { cpu }).value, bytesAt(address).get(address) ?? 0);
  }
  for (pid of [0, 1]) {
    machine.switchTo(pid);
    machine.exit();
  }
  return machine.frame(0);
}

test.each(SAFE)("%s in %s never loses a real byte", (order, where) => {
  for (const seed of upTo(25)) expect(shuffleBytes(pagerOf(order, where), seed)).toBeUndefined();
});

test.each([
  ["unmap write flush", "pageOut", "lost-write"],
  ["flush unmap write", "pageOut", /lost-write|stale-mapping/],
  ["write clear flush", "cleaning", "lost-write"],
])("%s in %s is stopped before a wrong byte is read", (order, where, rule) => {
  expect(() => upTo(25).map((seed) => shuffleBytes(pagerOf(order, where), seed))).toThrow(rule);
});

test.each([
  ["unmap flush", "pageOut", "7w 8", {}, /reference 2 broke the rule lost-write: page 7 left frame 0 while the disk/],
  ["write", "pageOut", "7 8", {}, /stale-mapping: page 7 .* a page table still/],
  ["unmap write", "pageOut", "7 8", { tlb: 1 }, /stale-mapping: page 7 .* a TLB still/],
  ["clear write", "cleaning", "7 8w 9 8w 10", { frames: 2, tlb: 4 }, /lost-write: page 8/],
  ["clear", "cleaning", "7 8w 9 free:8", { frames: 2 }, /lost-write: page 8/],
])("%s in %s stops a run of %s", (order, where, refs, options, message) => {
  expect(() => simulate(refs, { frames: 1, ...options, pager: pagerOf(order, where) })).toThrow(message);
});

test("paging out by hand counts as the kernel's own eviction does", () => {
  const countsOf = (pager) => {
    const { faults, writebacks, evictions, tlbHits, minorFaults } = simulate("1w 2 3w 1 3 4w 2w 1 1 5", {
      frames: 2,
      tlb: 2,
      pager,
    });
    return { faults, writebacks, evictions, tlbHits, minorFaults };
  };
  expect(countsOf(pagerOf("unmap flush write?", "pageOut"))).toEqual(countsOf("fifo"));
});

test("a page that is unmapped but in memory comes back by a minor fault, unless a TLB still has it", () => {
  const outcome = (order, refs) => simulate(refs, { frames: 2, tlb: 2, pager: pagerOf(order, "cleaning") });
  expect(outcome("unmap flush", "1 2 3 2 2")).toMatchObject({ faults: 3, minorFaults: 1, tlbHits: 1 });
  expect(outcome("unmap", "1 2 3 2 2")).toMatchObject({ faults: 3, minorFaults: 0, tlbHits: 2 });
  expect(outcome("unmap", "1 2 3 2w")).toMatchObject({ faults: 3, minorFaults: 1, tlbHits: 0 });
  expect(outcome("unmap flush", "1 2w 3 free:2 4")).toMatchObject({ faults: 4, evictions: 1, writebacks: 1 });
});

test("writeBack is safe with a TLB, whose entry stays", () => {
  const result = simulate("1w 1 1w 2", {
    frames: 1,
    tlb: 1,
    tick: 2,
    pager: { create: ({ writeBack }) => ({ admit() {}, release() {}, evict: () => 0, tick: () => writeBack(0) }) },
  });
  expect(result).toMatchObject({ writebacks: 2, tlbHits: 2 });
});

test("a pinned frame is released, hears no hits, and is admitted again", () => {
  const calls = [];
  const note = (name) => (frame) => void calls.push(`${name}${frame}`);
  const create = ({ pinned, pageNumber }) => ({
    admit: note("admit"),
    release: note("release"),
    hit: note("hit"),
    evict: () => (calls.push(pinned(0), pinned(1), pageNumber(1)) ? 0 : 0),
  });
  const machine = new Machine({ frames: 2, pageSize: 1, pager: { sees: "accesses", create } });
  machine.instruction(5, 6);
  machine.pin(5);
  machine.access(5);
  expect(() => machine.pin(6)).toThrow(/leave one frame unpinned/);
  expect(() => machine.unpin(6)).toThrow(/a page that is pinned/);
  machine.unpin(5);
  expect(() => machine.pin(9)).toThrow(/in memory/);
  machine.pin(6);
  machine.unmap(6, 7);
  machine.access(8);
  machine.pin(5);
  expect(() => machine.access(7)).toThrow(/rule pinned: page 5 left frame 0/);
  expect(calls.join(" ")).toBe("admit0 hit0 admit1 hit0 hit1 release0 admit0 release1 admit1 release0 true false 8");
});

test("an instruction whose pages evict each other is stopped after 8c + 64 faults", () => {
  const machine = new Machine({ frames: 2, pageSize: 1, pager: "mru" });
  machine.access(0);
  expect(() => machine.instruction(1, 2)).toThrow(expect.objectContaining({ rule: "progress" }));
  expect(machine.counters().faults).toBe(1 + 80);
});

test("another CPU cannot use a page while it is being read ahead", () => {
  const found = [];
  const create = ({ bits }) => ({ admit: (frame) => bits.referenced(frame), release() {}, evict: () => 0 });
  const beforeCall = (_call, frame) => found.push(machine.interject(machine.frame(frame).page));
  const machine = new Machine({ frames: 2, pageSize: 1, readAhead: 1, cpus: 2, pager: { create }, beforeCall });
  machine.access(0);
  expect(found).toEqual([undefined, undefined]);
});

test("each CPU has its own TLB", () => {
  const machine = new Machine({ frames: 1, tlb: 1, cpus: 2 });
  expect([0, 1, 1, 0].map((cpu) => machine.access(0, { cpu }).tlb)).toEqual(["miss", "miss", "hit", "hit"]);
  expect(() => machine.access(0, { cpu: 2 })).toThrow(/cpu must be .* 0 to 1/);
  expect(() => new Machine({ frames: 1 }).interject(0)).toThrow(/cpus: 2/);
});
