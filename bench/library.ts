import { against, execute, here, medians, report } from "./measure.js";
import { asText, storageLike } from "./workloads.js";

const probe =
  (name: string, path = "") =>
  () =>
    Number(execute([process.execPath, here("probe.js"), name, path]).stdout);

/** The library, on references that are in memory already. */
export function library(text: string, folder: string): void {
  const [lru, cache] = medians(3, probe("lru", text), probe("lru-cache", text));
  report("lru, times as fast as the lru-cache package", cache / lru, "×", { atLeast: 1 }, against(lru, cache));

  const [alone, after] = medians(5, probe("car", text), probe("car-after-others", text));
  report("car after all other pagers, against car alone", after / alone, "×", { atMost: 1.3 }, against(after, alone));

  report("car's own state, per frame", probe("car-bytes")(), "B", { atMost: 40.96 });

  const written = asText(storageLike(4_000_000), folder, "generated");
  const [generated, held] = medians(3, probe("car", written.replace(/txt$/, "json")), probe("car", written));
  report(
    "speed of a generated workload, against a held one",
    held / generated,
    "×",
    { atLeast: 0.5 },
    against(generated, held),
  );
}
