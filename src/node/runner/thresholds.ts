/** The sizes at which the runner changes how it works. No outcome depends on them; a test lowers each to show that. */
export const THRESHOLDS = {
  /** An input of more records than this is streamed, if every task can take it so. */
  streamedRecords: 2 ** 19,
  /** For a file of this many bytes, a thread is started before the first of them is read. */
  largeFileBytes: 2 ** 23,
  /** Below this many references in all, held work is over before threads could start. */
  threadedReferences: 4_000_000,
  /** V8 compiles the engine's loop best for one pager. For another, a new thread repays its start after so many references. */
  freshThreadReferences: 1_000_000,
  /** How many machines are taken to run at once, at least, when the limit on page tables is shared out. */
  leastMachines: 1,
};

export type Thresholds = typeof THRESHOLDS;
