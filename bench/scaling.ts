import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { patterns } from "pagelab";
import { against, medians, megabytesOf, pagelab, report, timeOf } from "./measure.js";
import { asText, FRAMES, scenarioOf, storageLike } from "./workloads.js";

/** How time and memory grow with workers, with length, and with scattered pages. */
export function scaling(folder: string): void {
  const [short, long] = [
    asText(storageLike(3_000_000), folder, "short"),
    asText(storageLike(30_000_000), folder, "long"),
  ];

  const swept = asText(storageLike(6_000_000), folder, "swept");
  const sweep = (workers: number) =>
    timeOf(
      pagelab("sweep", swept, "--pager", "car,clock,arc,sieve", "--frames", "1024..131072x2", "--workers", workers),
    );
  const [one, two] = medians(3, sweep(1), sweep(2));
  report("a 32-run sweep, times as fast on two workers", one / two, "×", { atLeast: 1.6 }, against(two, one));

  for (const [kind, extension] of [
    ["trace", "txt"],
    ["scenario", "json"],
  ]) {
    const [small, large] = [short, long].map((path) =>
      pagelab("run", path.replace(/txt$/, extension), "--frames", FRAMES),
    );
    const [less, more] = medians(3, timeOf(small), timeOf(large));
    report(`a ${kind} ten times as long: time`, more / less, "×", { atMost: 12 }, against(more, less));
    report(`a ${kind} ten times as long: memory`, megabytesOf(large) / megabytesOf(small), "×", { atMost: 1.2 });
  }

  const writing = join(folder, "writing.json");
  writeFileSync(writing, JSON.stringify(scenarioOf(patterns.uniform({ pages: 400_000, writes: 0.95 }), 1_000_000)));
  for (const pager of ["enhanced-clock", "wsclock"]) {
    const [few, many] = medians(
      3,
      ...[4000, 40_000].map((frames) => timeOf(pagelab("run", writing, "--frames", frames, "--pager", pager))),
    );
    report(`${pager} on writes, with ten times the frames`, many / few, "×", { atMost: 2 }, against(many, few));
  }

  const settings = [
    ["--tlb", "64:4way", "--itlb", "128:8way", "--tlb2", "1536:12way"],
    ["--read-around", "32"],
    ["--huge-pages", "2m"],
  ];
  for (const flags of settings) {
    // Only the scenario has anonymous pages.
    const run = pagelab("run", flags[0] === "--huge-pages" ? swept.replace(/txt$/, "json") : swept, "--frames", FRAMES);
    const [set, without] = medians(5, timeOf([...run, ...flags]), timeOf(run));
    report(`${flags.join(" ")}, against a plain run`, set / without, "×", { atMost: 2 }, against(set, without));
  }

  const script = (name: string, lines: string[], ...flags: (string | number)[]) => {
    writeFileSync(join(folder, name), lines.join("\n"));
    return timeOf(pagelab("run", join(folder, name), "--frames", FRAMES, ...flags));
  };
  const maps = Array.from({ length: 65_000 }, (_, at) => `1 map ${at * 8192} ${at * 8192 + 4096} rw anon`);
  const [up, down] = medians(5, script("up", [...maps, "1 r 0"]), script("down", [...maps.reverse(), "1 r 0"]));
  report("65,000 regions, descending against ascending", down / up, "×", { atMost: 1.3 }, against(down, up));

  const forks = [
    "1 map 0 0x8000000 r file",
    ...Array.from({ length: 2000 }, (_, at) => `1 r ${at * 16 * 4096}`),
    "2 w 0",
    ...Array.from({ length: 5000 }, (_, at) => `2 fork ${at + 3}`),
  ];
  const [ahead, plain] = medians(5, script("forks", forks, "--read-ahead", 8), script("forks", forks));
  report("5,000 forks, with read-ahead against without", ahead / plain, "×", { atMost: 1.3 }, against(ahead, plain));

  const scattered = join(folder, "scattered.txt");
  writeFileSync(
    scattered,
    Array.from({ length: 1_000_000 }, (_, index) => BigInt.asUintN(64, BigInt(index) * 0x9e3779b97f4a7c15n)).join("\n"),
  );
  report("a million pages scattered over 64 bits", megabytesOf(pagelab("run", scattered, "--frames", FRAMES)), "MB", {
    atMost: 400,
  });
}
