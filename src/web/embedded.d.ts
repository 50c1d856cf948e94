// What the build writes into the page.

/** The worker's script. */
declare const WORKER_SOURCE: string;

/** The bundled workloads, by name. */
declare const WORKLOADS: Record<
  string,
  { text: string; title: string; frames: number; pagers: string[]; loadBit?: "clear" | "set" | "deferred" }
>;
