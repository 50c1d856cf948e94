import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { against, medians, megabytesOf, pagelab, report, timeOf } from "./measure.js";
import { lackeyRecords } from "./workloads.js";

/** A trace is repeated whole until it has this many records. */
const RECORDS = 22_500_000;

/** A trace of the size that courses hand out, where most of the time is warm-up. */
export function course(trace: string, floor: readonly string[]): void {
  const [run, least] = medians(9, timeOf(pagelab("run", trace, "--frames", 64)), timeOf(floor));
  report("a course's trace at 64 frames, against the floor", run / least, "×", { atMost: 1.15 }, against(run, least));
}

/** A real program's trace, nearly all hits. `floor` is the command that times are multiples of. */
export function program(trace: string | undefined, folder: string, floor: readonly string[] | undefined): void {
  const { text, records } = lackeyRecords(trace);
  const repeated = (name: string, least: number) => {
    const path = join(folder, `${name}.lackey`);
    for (let written = 0; written < least; written += records) appendFileSync(path, text);
    return path;
  };
  const [short, long] = [repeated("short", RECORDS / 8), repeated("long", RECORDS)];

  const [profiled, run] = medians(5, timeOf(pagelab("profile", long)), timeOf(pagelab("run", long, "--frames", 64)));
  report("profile, against run", profiled / run, "×", { atMost: 3 }, against(profiled, run));
  const growth = megabytesOf(pagelab("profile", long)) / megabytesOf(pagelab("profile", short));
  report("profile of a trace eight times as long: memory", growth, "×", { atMost: 1.2 });

  if (!floor) return;
  const sweep = pagelab("sweep", long, "--pager", "car,clock,lru,opt", "--frames", "1..256x2");
  const [swept, least] = medians(5, timeOf(sweep), timeOf(floor));
  report("a sweep of four pagers, against the floor", swept / least, "×", { atMost: 18 }, against(swept, least));
}
