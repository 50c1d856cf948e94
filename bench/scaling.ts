import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { against, medians, megabytesOf, pagelab, report, timeOf } from "./measure.js";
import { asText, FRAMES, storageLike } from "./workloads.js";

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

  const scattered = join(folder, "scattered.txt");
  writeFileSync(
    scattered,
    Array.from({ length: 1_000_000 }, (_, index) => BigInt.asUintN(64, BigInt(index) * 0x9e3779b97f4a7c15n)).join("\n"),
  );
  report("a million pages scattered over 64 bits", megabytesOf(pagelab("run", scattered, "--frames", FRAMES)), "MB", {
    atMost: 400,
  });
}
