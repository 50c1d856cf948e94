import { appendFileSync, readFileSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { listPagers } from "pagelab";
import { against, here, medians, megabytesOf, pagelab, report, timeOf } from "./measure.js";
import { FRAMES, peerCommand } from "./workloads.js";

/** Whole processes, on one page number a line. A peer is named "floor" or after the pager that it runs. */
export function command(text: string, peers: ReadonlyMap<string, string>): void {
  const run = (pager = "car", frames = FRAMES) => pagelab("run", text, "--frames", frames, "--pager", pager);

  for (const [name, line] of peers) {
    const peer = timeOf(peerCommand(line, text), dirname(text));
    if (name !== "floor") {
      const [ours, theirs] = medians(5, timeOf(run(name)), peer);
      report(`${name}, times as fast as its peer`, theirs / ours, "×", { atLeast: 4 }, against(ours, theirs));
      continue;
    }
    const rows = [
      { what: "car", atMost: 3.2, command: run() },
      { what: "car, clock, lru and arc", atMost: 7, command: run("car,clock,lru,arc") },
      {
        what: "compareFile with car",
        atMost: 3.5,
        command: [process.execPath, here("compare-file.js"), text, String(FRAMES)],
      },
    ];
    const [floor, ...times] = medians(11, peer, ...rows.map((row) => timeOf(row.command)));
    for (const [index, { what, atMost }] of rows.entries())
      report(`${what}, against the floor`, times[index] / floor, "×", { atMost }, against(times[index], floor));

    const tenfold = text.replace(/txt$/, "tenfold.txt");
    for (let copy = 0; copy < 10; copy++) appendFileSync(tenfold, readFileSync(text));
    const [long, least] = medians(
      3,
      timeOf(pagelab("run", tenfold, "--frames", FRAMES)),
      timeOf(peerCommand(line, tenfold)),
    );
    rmSync(tenfold);
    report("car on it ten times over, against the floor", long / least, "×", { atMost: 2 }, against(long, least));
  }
  report("car, peak memory", megabytesOf(run()), "MB", { atMost: 150 });

  const [usual, large] = medians(5, timeOf(run()), timeOf(run("car", 8 * FRAMES)));
  report("car with eight times the frames", large / usual, "×", { atMost: 2 }, against(large, usual));

  const [learning, few, fewWithCar] = medians(
    3,
    timeOf(run("forecast")),
    timeOf(run("forecast", 16)),
    timeOf(run("car", 16)),
  );
  report("forecast, against car", learning / usual, "×", { atMost: 6 }, against(learning, usual));
  report("the same at 16 frames", few / fewWithCar, "×", { atMost: 6 }, against(few, fewWithCar));

  const others = listPagers().filter(({ name }) => name !== "forecast");
  const times = medians(1, ...others.map(({ name }) => timeOf(run(name))));
  const slowest = times.indexOf(Math.max(...times));
  report(
    `the slowest other pager, ${others[slowest].name}, against car`,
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
  report("start-up, against node -e 0", tiny / bare, "×", undefined, against(tiny, bare));
}
