// What the build writes into the page.

/** The worker's script. */
declare const WORKER_SOURCE: string;

/** The bundled workloads, by name. A scenario has its frames in its text. */
declare const WORKLOADS: Record<string, { text: string; title: string; frames?: number }>;

declare const STARTERS: Record<"pager" | "handler", string>;
