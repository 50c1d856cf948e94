// One in-memory measurement, in a process of its own so that no other has shaped the compiled code.

import { LRUCache } from "lru-cache";
import { compare, listPagers, Machine, simulate } from "pagelab";
import { readWorkload } from "pagelab/node";
import { median } from "./measure.js";
import { FRAMES, pagesIn, storageLike } from "./workloads.js";

function milliseconds(action: () => unknown): number {
  return median(
    Array.from({ length: 3 }, () => {
      const start = performance.now();
      action();
      return performance.now() - start;
    }),
  );
}

function bytesFor(pager: ConstructorParameters<typeof Machine>[0]["pager"], kept: Machine[]): number {
  const before = process.memoryUsage().arrayBuffers;
  kept.push(new Machine({ frames: FRAMES, pager }));
  return process.memoryUsage().arrayBuffers - before;
}

const [name, path] = process.argv.slice(2);
const pagelab = async (pager: string) => {
  const workload = await readWorkload(path);
  return milliseconds(() => simulate(workload, { frames: FRAMES, pager }));
};

const PROBES: Record<string, () => number | Promise<number>> = {
  car: () => pagelab("car"),
  lru: () => pagelab("lru"),
  "car-after-others"() {
    compare(storageLike(200_000), { frames: 1000, pager: listPagers().map((pager) => pager.name) });
    return pagelab("car");
  },
  "lru-cache"() {
    const pages = pagesIn(path);
    return milliseconds(() => {
      const cache = new LRUCache<number, true>({ max: FRAMES });
      for (let at = 0; at < pages.length; at++) if (!cache.get(pages[at])) cache.set(pages[at], true);
    });
  },
  "car-bytes"() {
    const kept: Machine[] = [];
    const stateless = { create: () => ({ admit() {}, evict: () => 0, release() {} }) };
    return (bytesFor("car", kept) - bytesFor(stateless, kept)) / FRAMES;
  },
};

console.log(await PROBES[name]());
