import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { CLI, scratch } from "../../support/command.js";

const SOURCE = resolve("test/node/recording/known-faults.cpp");
const { folder: cwd, pagelab: command } = scratch();
const env = { ...process.env, XDG_CACHE_HOME: cwd, SECRET: "open sesame" };

const pagelab = (args, more = {}) => command(args, { env, ...more });
const played = (...flags) =>
  JSON.parse(pagelab(["run", "pagelab.rec", "--frames", "99999", "--json", ...flags]).stdout);

test.each([[[]], [["-static"]]])("a program built with %j has the faults that it must", (flags) => {
  execFileSync("c++", ["-O1", "-pthread", ...flags, SOURCE, "-o", "known"], { cwd });
  expect(pagelab(["record", "--", "./known"])).toMatchObject({
    status: 0,
    stdout: "",
    stderr: expect.stringContaining("LRU needs"),
  });
  const [{ by, segFaults, protectionFaults, fileWrites }] = played("--by", "function").results;
  expect([segFaults, protectionFaults, fileWrites]).toEqual([0, 0, 0]);
  const wanted = {
    fresh: 100,
    moved: 200,
    reprotected: 0,
    discarded: 50,
    heaped: 40,
    threaded: 30,
    shared: 20,
    copied: 70,
  };
  // Its own code may be on a page that is new as well.
  for (const [name, faults] of Object.entries(wanted))
    expect([faults, faults + 1], name).toContain(by.find((row) => row.name === `${name}(char volatile*, long)`).faults);
});

test("a pipeline keeps its streams, arguments and status, and none of its data is recorded", () => {
  const run = pagelab(["record", "--", "sh", "-c", 'echo "$0"; cat | sort; exit 3', "$HOME; *"], {
    input: "zebra\nyak\n",
  });
  expect(run).toMatchObject({ status: 3, stdout: "$HOME; *\nyak\nzebra\n" });
  const { input, results } = played();
  expect(results[0].processes.map(({ name }) => name)).toEqual(["sh", "cat", "sort"]);
  expect(input.warnings).toEqual([expect.stringContaining("failed with status 3")]);
  const bytes = readFileSync(join(cwd, "pagelab.rec"));
  expect(gunzipSync(bytes).toString("latin1")).not.toMatch(/zebra|sesame|HOME/);

  expect(pagelab(["profile", "pagelab.rec", "--html", "report.html"]).status).toBe(0);
  expect(readFileSync(join(cwd, "report.html"), "utf8")).toMatch(/>stack<\/text>[\s\S]*Faults by function/);

  bytes[bytes.length >> 1] ^= 4;
  writeFileSync(join(cwd, "damaged.rec"), bytes);
  expect(pagelab(["run", "damaged.rec", "--frames", "9"])).toMatchObject({ status: 2, stdout: "" });
});

test("--limit stops programs that would never end", () => {
  expect(pagelab(["record", "--limit", "2000000", "--", "sh", "-c", "yes | cat > /dev/null"]).status).toBe(0);
  expect(played().results[0].references).toBe(2_000_000);
});

test("Ctrl-C leaves a recording that says so", async () => {
  const child = spawn(process.execPath, [CLI, "record", "--", "sh", "-c", "echo ready; read line"], { cwd, env });
  await once(child.stdout, "data");
  child.kill("SIGINT");
  await once(child, "exit");
  expect(played().input.warnings).toEqual([expect.stringContaining("was interrupted")]);
});

test("one message says what to install", () => {
  expect(pagelab(["record", "--", "/bin/true"], { env: { PATH: "/nowhere" } })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^pagelab: record needs Valgrind and a C compiler; .*apt install.*\n$/),
  });
});
