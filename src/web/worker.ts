import { messageOf } from "../base/errors.js";
import { type Service, service } from "./service.js";

self.onmessage = async ({ data: { method, args } }: MessageEvent<{ method: keyof Service; args: never[] }>) => {
  try {
    self.postMessage({ value: await (service[method] as (...args: never[]) => Promise<unknown>)(...args) });
  } catch (thrown) {
    self.postMessage({ error: messageOf(thrown) });
  }
};
