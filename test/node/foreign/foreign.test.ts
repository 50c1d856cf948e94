import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { compare, definePager, explain, simulate } from "../../../src/index.js";
import { loadPager, readWorkload } from "../../../src/node/index.js";
import { CLI, hasProgram, scratch } from "../../support/command.js";
import { BY_FRAME } from "../../support/pager-sources.js";
import { TEXTBOOK } from "../../support/workloads.js";

const { file, path, pagelab, json, folder } = scratch();

const inC = (body) => `#include <stdio.h>\n#include <stdlib.h>\n#include "pagelab.h"\n${body}`;
const evicting = {
  c: (line) => inC(`int pager_evict(int incoming) {\n  ${line}\n  return 0;\n}`),
  py: (line) => `\n\n\nclass Pager:\n  def evict(self, incoming): ${line}`.replace("\n", ""),
  java: (line) =>
    `public class Mine extends Pager {\n\n\n  public int evict(int incoming) {\n  ${line}\n  return 0; } }`,
};

/** One pager that uses all of its context, in each language. */
const everything = definePager({
  sees: "future",
  parameters: { every: { default: 2 } },
  create({ frames, bits, params, random, writeBack, giveBack, nextUse, say }) {
    let turn = 0;
    return {
      admit: (frame) => bits.clearReferenced((frame + 1) % frames),
      hit: (frame) => void (nextUse() > 40 && bits.dirty(frame) && writeBack(frame)),
      release() {},
      tick: () => bits.clearReferenced(0),
      evict() {
        const victim = Math.floor(random() * frames);
        if (++turn % params.every === 0 && !bits.referenced((victim + 1) % frames)) giveBack((victim + 1) % frames);
        say?.(victim, "is drawn");
        return victim;
      },
    };
  },
});
const EVERYTHING = {
  c: inC(`static int n, turn;
    void pager_init(int frames) { n = frames; }
    void pager_admit(int frame, int page) { clear_referenced((frame + 1) % n); }
    void pager_hit(int frame) { if (next_use() > 40 && dirty(frame)) write_back(frame); }
    void pager_tick(void) { clear_referenced(0); }
    int pager_evict(int incoming) {
      int victim = random_fraction() * n;
      if (++turn % (int)param("every", 9) == 0 && !referenced((victim + 1) % n)) give_back((victim + 1) % n);
      say(victim, "is %s", "drawn");
      return victim;
    }`),
  py: `turn = 0
class Pager:
  def __init__(self, frames, bits): self.n, self.bits = frames, bits
  def admit(self, frame, page): self.bits.clear_referenced((frame + 1) % self.n)
  def hit(self, frame):
    if self.bits.next_use() > 40 and self.bits.dirty(frame): self.bits.write_back(frame)
  def tick(self): self.bits.clear_referenced(0)
  def evict(self, incoming):
    global turn
    bits, victim = self.bits, int(self.bits.random() * self.n)
    turn += 1
    if turn % bits.param("every", 9) == 0 and not bits.referenced((victim + 1) % self.n): bits.give_back((victim + 1) % self.n)
    bits.say(victim, "is drawn")
    return victim`,
  java: `package course; public class Mine extends Pager { static int n, turn;
    public void init(int frames) { n = frames; }
    public void admit(int frame, int page) { clearReferenced((frame + 1) % n); }
    public void hit(int frame) { if (nextUse() > 40 && dirty(frame)) writeBack(frame); }
    public void tick() { clearReferenced(0); }
    public int evict(int incoming) {
      int victim = (int) (random() * n);
      if (++turn % (int) param("every", 9) == 0 && !referenced((victim + 1) % n)) giveBack((victim + 1) % n);
      say(victim, "is drawn");
      return victim;
    } }`,
};

const FAILURES = {
  c: [
    ["return hand;", /does not compile: .*bad.c:5:.*hand/],
    ["return *(volatile int *)0;", /evict\(\) crashed with a segmentation fault.*, at .*bad.c:5$/],
    ["exit(0);", /called exit.*bad.c:5$/],
    ["for (volatile int i = 0;;) i++;", /never ends, in pager_evict, at .*bad.c:5$/],
  ],
  py: [
    ["return (", /does not compile.*bad.py:4$/],
    ["return [][0]", /evict\(\) raised IndexError.*bad.py:4$/],
    ["return sum(1 for _ in iter(int, 1))", /never ends, at .*bad.py:4$/],
  ],
  java: [
    ["hand++;", /does not compile: .*bad.java:5:.*hand/],
    ["int[] none = {}; none[0]++;", /evict\(\) threw java.lang.ArrayIndex.*bad.java:5$/],
    ["for (int i = 0; i >= 0; i &= 7) i++;", /never ends, at .*bad.java:5$/],
  ],
};

describe.for([
  ["c", "cc", "--version"],
  ["py", "python3", "--version"],
  ["java", "javac", "-version"],
])("a .%s pager", ([extension, tool, flag]) => {
  const isThere = process.platform !== "win32" && hasProgram(tool, flag);
  if (!isThere) process.stderr.write(`Skipped: the tests of .${extension} pagers, as there is no ${tool}\n`);
  const each = test.skipIf(!isThere);

  each("does all that the same pager does in TypeScript, with fresh globals in each run", async () => {
    const pager = await loadPager(`${file(`all.${extension}`, EVERYTHING[extension])}:every=2`);
    const refs = Array.from({ length: 120 }, (_, turn) => `${(turn * turn) % 11}${turn % 3 ? "" : "w"}`).join(" ");
    for (const loadBit of ["clear", "set"]) {
      const [own, same] = [pager, everything].map((one) => ({
        ...explain(refs, { frames: 4, pager: one, loadBit }),
        pager: "",
      }));
      expect(own).toEqual(same);
      expect(own.meanFrames).toBeLessThan(3.9);
    }
  });

  each("as the starter, saved in UTF-16, is CLOCK with many frames, local shares and frees", async () => {
    const starter = readFileSync(`docs/starters/pager.${extension}`, "utf8");
    const pager = await loadPager(file(`starter.${extension}`, Buffer.from(`\ufeff${starter}`, "utf16le")));
    const scenario = {
      version: 1,
      processes: [1500, 3000].map((references) => ({ references, pattern: { type: "zipf", pages: 900, writes: 0.2 } })),
    };
    for (const allocation of ["global", "equal"]) {
      const [own, clock] = compare(scenario, { frames: 300, allocation, pager: [pager, "clock"] }).map(
        ({ faults, writebacks }) => [faults, writebacks],
      );
      expect(own).toEqual(clock);
    }
  });

  each.each(FAILURES[extension])("with %j gets one message with its line", (line, message) => {
    file(`bad.${extension}`, evicting[extension](line));
    const report = json(["check", `bad.${extension}`, "--refs", "1 2", "--frames", "1", "--time-limit", "200"]);
    expect(report.error ?? report.failure.message).toMatch(message);
  });
});

describe.skipIf(process.platform !== "linux" || !hasProgram("cc"))("a pager in C", () => {
  test("may print, runs in a sweep's workers, and needs its compiler", async () => {
    file("loud.c", evicting.c('printf("hello\\n");'));
    const args = ["sweep", "--refs", TEXTBOOK, "--frames", "1,2", "--workers", "2", "--pager", "./loud.c", "--json"];
    const { stdout, stderr } = pagelab(args);
    expect([JSON.parse(stdout).results[0].faults, stderr.slice(0, 6)]).toEqual([20, "hello\n"]);
    expect(pagelab(args, { env: { ...process.env, CC: "absent-cc" } }).stderr).toMatch(
      /needs a C compiler, and "absent-cc" cannot be run/,
    );
  });

  test("is told of a crash in a call that was still waiting at the end", async () => {
    const pager = await loadPager(file("late.c", `${evicting.c("")}\nvoid pager_hit(int frame) { abort(); }`));
    const workload = await readWorkload(file("refs", "1 1 2"));
    expect(() => simulate(workload, { frames: 2, pager })).toThrow(/at reference 2: hit\(\) aborted/);
  });

  test.each(["SIGINT", "SIGKILL"])("leaves no process and no file after %s", async (signal) => {
    mkdirSync(path(signal));
    file("loops.c", evicting.c('puts("in"); for (volatile int i = 0;;) i++;'));
    const child = spawn(process.execPath, [CLI, "run", "--refs", "1 2", "--frames", "1", "--pager", "./loops.c"], {
      cwd: folder,
      env: { ...process.env, TMPDIR: path(signal) },
    });
    await once(child.stderr, "data");
    const traces = () =>
      readdirSync(path(signal)).length +
      Number(
        spawnSync("grep", [
          "-qsa",
          `${path(signal)}/[p]agelab-`,
          ...readdirSync("/proc")
            .filter((name) => /^\d/.test(name))
            .map((pid) => `/proc/${pid}/cmdline`),
        ]).status === 0,
      );
    expect(traces()).toBe(2);
    child.kill(signal);
    for (let turn = 0; turn < 100 && traces() > 0; turn++) await setTimeout(30);
    expect(traces()).toBe(0);
  });
});

test("grade gives each submission a row and a report, whatever it does, and ranks those that pass", () => {
  mkdirSync(path("class/empty"), { recursive: true });
  file("class/right.js", BY_FRAME);
  file("class/exits.js", "globalThis.process.exit(0)");
  file("class/broken.ts", "export default {");
  file("class/hangs.js", BY_FRAME.replace("const victim", "while (frames > 0);\nconst victim"));
  const { status, stdout } = pagelab(
    "grade class --against clock --time-limit 500 --out reports --on sort --frames 6 --json".split(" "),
  );
  const { results, ranking } = JSON.parse(stdout);
  expect([status, results.map(({ passed, failure, error }) => passed || failure?.rule || typeof error)]).toEqual([
    1,
    ["string", "string", "string", "time", true],
  ]);
  expect(ranking.map(({ pager }) => pager).filter((pager) => pager !== "car")).toEqual([
    "opt",
    "class/right.js",
    "clock",
  ]);
  expect(ranking.find(({ pager }) => pager === "clock").rank).toBe(ranking.find(({ builtIn }) => !builtIn).rank);
  expect(readFileSync(path("reports/hangs.js.txt"), "utf8")).toMatch(/^FAIL .*never ends/);
  expect(pagelab("grade class --against clok".split(" "))).toMatchObject({ status: 2, stdout: "" });
});

describe.each([
  [
    "c",
    "cc",
    'void pager_soft_fault(int frame) { printf("soft %d\\n", frame); }\nint pager_evict(int page) { return 0; }',
  ],
  [
    "py",
    "python3",
    'class Pager:\n  def evict(self, page): return 0\n  def soft_fault(self, frame): print("soft", frame)',
  ],
  [
    "java",
    "javac",
    'public class Soft extends Pager { public int evict(int page) { return 0; } public void softFault(int frame) { System.out.println("soft " + frame); } }',
  ],
])("in .%s", (language, tool, soft) => {
  const starter = () => pagelab(["pagers", "--starter", language, "--handler"]).stdout;

  test.skipIf(!hasProgram(tool))("the starter for handlers is a safe FIFO, and fails as one in TypeScript does", () => {
    const mine = file(`handler.${language}`, starter());
    const [own, fifo] = json(["run", "sort", "--frames", "6", "--pager", `${mine},fifo`]).results;
    expect(own).toMatchObject({ faults: fifo.faults, writebacks: fifo.writebacks, traps: fifo.faults });
    expect(json(["check", mine, "--against", "fifo", "--group", "interleaved,races"]).passed).toBe(true);
    const stale = file(`stale.${language}`, starter().replace(/.*invalidate\(victim.*/, ""));
    expect(json(["check", stale, "--group", "write-back"]).failure).toMatchObject({
      rule: "wrong-data",
      refs: "1 2 1",
    });
    const wild = file(`wild.${language}`, starter().replace(/(read\(page), frame/i, "$1, 9"));
    expect(json(["check", wild, "--refs", "1", "--frames", "2"]).failure.message).toContain("on frame 9");
  });

  test.skipIf(!hasProgram(tool))("softFault is called, and a check shows the prints of one run", () => {
    const mine = file(`soft.${language}`, language === "c" ? inC(soft) : soft);
    const machine = ["--refs", "1 2 2", "--frames", "2", "--ref-bits", "software"];
    expect(pagelab(["run", "--pager", mine, "--json", "--load-bit", "clear,set", ...machine]).stderr).toBe("soft 1\n");
    expect(pagelab(["check", mine, ...machine]).stderr).toBe("soft 1\n");
  });
});

test.skipIf(!hasProgram("cc"))("a pager in C may have a helper of its own called pager_fault", () => {
  const mine = file(
    "helper.c",
    inC("static int pager_fault(void) { return 0; }\nint pager_evict(int page) { return pager_fault(); }"),
  );
  expect(json(["run", "--refs", "1 2", "--frames", "1", "--pager", mine]).results[0].faults).toBe(2);
});
