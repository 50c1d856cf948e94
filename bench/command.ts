import { dirname } from "node:path";
import { listPagers } from "pagelab";
import { against, medians, megabytesOf, pagelab, report, timeOf } from "./measure.js";
import { asBinary, FRAMES } from "./workloads.js";

/** Their search can go round all of memory at a fault; that is the algorithm. */
const SCANNING = ["enhanced-clock", "wsclock"];

/** Whole processes, on one page number a line. A peer is named "floor" or after the pager that it runs. */
export function command(text: string, peers: ReadonlyMap<string, string>): void {
  const run = (pager = "car", frames = FRAMES) => pagelab("run", text, "--frames", frames, "--pager", pager);
  const binary = [...peers.values()].some((line) => line.includes("{binary}")) ? asBinary(text) : "";

  for (const [name, line] of peers) {
    const peer = line
      .split(" ")
      .map((word) => word.replace("{text}", text).replace("{binary}", binary).replace("{frames}", String(FRAMES)));
    const [ours, theirs] = medians(
      name === "floor" ? 15 : 5,
      timeOf(run(name === "floor" ? "car" : name)),
      timeOf(peer, dirname(text)),
    );
    if (name === "floor")
      report("car, as a multiple of the floor's time", ours / theirs, "×", { atMost: 3 }, against(ours, theirs));
    else report(`${name}, times as fast as its peer`, theirs / ours, "×", { atLeast: 4 }, against(ours, theirs));
  }
  report("car, peak memory", megabytesOf(run()), "MB", { atMost: 150 });

  const [usual, large] = medians(5, timeOf(run()), timeOf(run("car", 8 * FRAMES)));
  report("car with eight times the frames", large / usual, "×", { atMost: 2 }, against(large, usual));

  const others = listPagers().filter(({ name }) => !SCANNING.includes(name));
  const times = medians(3, ...others.map(({ name }) => timeOf(run(name))));
  const slowest = times.indexOf(Math.max(...times));
  report(
    `the slowest pager, ${others[slowest].name}, against car`,
    times[slowest] / times[0],
    "×",
    { atMost: 4 },
    against(times[slowest], times[0]),
  );

  const [tiny, bare] = medians(
    31,
    timeOf(pagelab("run", "--refs", "1 2 3", "--frames", 2)),
    timeOf([process.execPath, "-e", "0"]),
  );
  report("start-up, against node -e 0", tiny / bare, "×", { atMost: 2 }, against(tiny, bare));
}
