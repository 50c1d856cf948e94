import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { against, execute, medians, megabytesOf, pagelab, report, timeOf } from "./measure.js";

/** `sort` on so many lines makes about 35 million references. */
const LINES = 9000;

export function recording(folder: string): void {
  const sorting = (lines: number) => {
    const path = join(folder, `${lines}.txt`);
    writeFileSync(path, Array.from({ length: lines }, (_, line) => `${(line * 7919) % 40_009}\n`).join(""));
    return ["sort", "-o", `${path}.sorted`, path];
  };
  const [file, list] = [join(folder, "sort.rec"), join(folder, "sort.pages")];
  const record = (lines: number) => pagelab("record", "--out", file, "--", ...sorting(lines));
  const longer = megabytesOf(record(4 * LINES));
  report("record, on a run five times as long: memory", longer / megabytesOf(record(LINES)), "×", { atMost: 1.2 });

  const lackey = ["valgrind", "--tool=lackey", "--trace-mem=yes", `--log-file=${list}`, ...sorting(LINES)];
  const [ours, theirs] = medians(1, timeOf(record(LINES)), timeOf(lackey));
  report("record with its summary, against Lackey", ours / theirs, "×", { atMost: 0.15 }, against(ours, theirs));

  const [{ references }] = JSON.parse(execute(pagelab("run", file, "--frames", 64, "--json")).stdout).results;
  report("a recording, for each reference", statSync(file).size / references, "B", { atMost: 1 });

  execute(pagelab("convert", file, "--as", "pages", "--out", list));
  execute(["sed", "-i", "s/w$//", list]);
  const [played, listed] = medians(5, ...[file, list].map((path) => timeOf(pagelab("run", path, "--frames", 64))));
  report("playing it, against a list of its pages", played / listed, "×", { atMost: 1 }, against(played, listed));
}
