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

  const scattered = join(folder, "scattered.txt");
  writeFileSync(
    scattered,
    Array.from({ length: 1_000_000 }, (_, index) => BigInt.asUintN(64, BigInt(index) * 0x9e3779b97f4a7c15n)).join("\n"),
  );
  report("a million pages scattered over 64 bits", megabytesOf(pagelab("run", scattered, "--frames", FRAMES)), "MB", {
    atMost: 400,
  });
}
