import { useEffect, useState } from "preact/hooks";
import type { Answer, Service } from "./service.js";

interface Reply<Value> {
  value?: Value;
  error?: string;
}

/** A request older than this is not waited for: a fresh worker is quicker. */
const PATIENCE_MS = 1000;

const workerUrl = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

/** A worker that serves one kind of request, of which only the latest matters. */
class Channel {
  private worker: Worker | undefined;
  private busySince: number | undefined;
  private waiting: (() => void) | undefined;
  private id = 0;

  ask(method: keyof Service, args: unknown[], onReply: (reply: Reply<never>) => void): void {
    const id = ++this.id;
    const send = () => {
      this.waiting = undefined;
      this.busySince = performance.now();
      this.worker ??= new Worker(workerUrl);
      this.worker.onmessage = ({ data }) => {
        this.busySince = undefined;
        if (id === this.id) onReply(data);
        this.waiting?.();
      };
      this.worker.postMessage({ method, args });
    };
    const restart = () => {
      if (this.waiting !== send) return;
      this.worker?.terminate();
      this.worker = undefined;
      send();
    };
    this.waiting = send;
    if (this.busySince === undefined) send();
    else setTimeout(restart, this.busySince + PATIENCE_MS - performance.now());
  }
}

const channels = { overview: new Channel(), steps: new Channel(), curves: new Channel() };

/**
 * The service's reply, asked for again whenever an argument changes, and not at all without arguments. The last
 * reply stays until the next arrives; `asked` tells which arguments it answers.
 */
export function useService<Method extends keyof Service>(
  method: Method,
  args: Parameters<Service[Method]> | undefined,
) {
  const [reply, setReply] = useState<Reply<Answer<Method>> & { asked?: Parameters<Service[Method]> }>({});
  const [setup, from, to] = args ?? [];
  useEffect(() => {
    if (args) channels[method].ask(method, args, (answer) => setReply({ ...answer, asked: args }));
  }, [setup, from, to]);
  return { ...reply, current: args !== undefined && reply.asked?.[0] === setup };
}
