import { problemOf } from "./own-pager.js";
import { type Service, service } from "./service.js";

const PROGRESS_MILLISECONDS = 100;

let toldAt = 0;

function onProgress(progress: number): void {
  if (performance.now() - toldAt < PROGRESS_MILLISECONDS) return;
  toldAt = performance.now();
  self.postMessage({ progress });
}

self.onmessage = async ({ data: { method, args } }: MessageEvent<{ method: keyof Service; args: never[] }>) => {
  try {
    const serve = service[method] as (...args: unknown[]) => Promise<unknown>;
    self.postMessage({ value: await serve(...args, onProgress) });
  } catch (thrown) {
    self.postMessage({ problem: problemOf(thrown) });
  }
};
