import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { against, execute, medians, pagelab, report, timeOf } from "./measure.js";
import { FRAMES } from "./workloads.js";

const LANGUAGES = { ts: 0, c: 4, py: 8, java: 8 };

const FIFO = `export default {
  create({ frames }) {
    let next = 0;
    return { admit() {}, release() {}, evict: () => next++ % frames };
  },
};`;

/** The starters: beside the built-in CLOCK, and in the checker. */
export function ownPagers(text: string, folder: string): void {
  const files = Object.keys(LANGUAGES).map((language) => {
    const path = join(folder, `mine.${language}`);
    writeFileSync(path, execute(pagelab("pagers", "--starter", language)).stdout);
    return path;
  });
  const run = (pager: string) => timeOf(pagelab("run", text, "--frames", FRAMES, "--pager", pager));
  const [own, builtIn] = medians(5, run(files[0]), run("clock"));
  report("the TypeScript starter, against clock", own / builtIn, "×", { atMost: 3 }, against(own, builtIn));

  const [handler, pager] = ["handler.ts", "fifo.js"].map((name) => join(folder, name));
  writeFileSync(handler, execute(pagelab("pagers", "--starter", "--handler")).stdout);
  writeFileSync(pager, FIFO);
  const [whole, part] = medians(5, run(handler), run(pager));
  report("FIFO as a handler, against FIFO as a pager", whole / part, "×", { atMost: 2 }, against(whole, part));

  const times = medians(3, ...files.map((file) => timeOf(pagelab("check", file, "--against", "clock"))));
  for (const [index, [language, atMost]] of Object.entries(LANGUAGES).entries()) {
    if (index > 0)
      report(
        `check of a .${language} pager, against TypeScript`,
        times[index] / times[0],
        "×",
        { atMost },
        against(times[index], times[0]),
      );
  }
}
