import { readFileSync } from "node:fs";
import { listPagers, parseTrace, patterns, simulate } from "pagelab";
import { Bench } from "tinybench";
import { asText, scenarioOf } from "./workloads.js";

const REFERENCES = 500_000;
const FRAMES = 4096;

/** References a second for each pager, from memory, all in this process. */
export function throughput(folder: string): void {
  const workloads = [
    scenarioOf(patterns.hotCold({ pages: 10 * FRAMES, hotPages: FRAMES / 2, hotShare: 0.99 }), REFERENCES),
    scenarioOf(patterns.zipf({ pages: 100 * FRAMES, exponent: 0.6 }), REFERENCES),
  ].map((scenario, index) => parseTrace(readFileSync(asText(scenario, folder, `throughput${index}`))));

  console.log(`${"million references a second".padEnd(28)}hit-heavy  fault-heavy`);
  for (const { name: pager } of listPagers()) {
    const bench = new Bench({ time: 100, iterations: 5, warmupTime: 0, warmupIterations: 1, throws: true });
    for (const [index, trace] of workloads.entries())
      bench.add(String(index), () => void simulate(trace, { frames: FRAMES, pager }), { async: false });
    const rates = bench
      .runSync()
      .map(({ result }) => ("latency" in result ? REFERENCES / result.latency.p50 / 1000 : Number.NaN));
    console.log(`${pager.padEnd(28)}${rates[0].toFixed(1).padStart(9)}${rates[1].toFixed(1).padStart(13)}`);
  }
}
