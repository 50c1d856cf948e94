/** The sizes at which the runner changes how it works. No outcome depends on them; a test lowers each to show that. */
export const THRESHOLDS = {
  /** An input of more records than this is streamed, if every task can take it so. */
  streamedRecords: 2 ** 21,
  /** A file of this many bytes is streamed from its start, to a thread that is started before it is opened. */
  largeFileBytes: 2 ** 23,
  /** Below this many references in all, held work is over before threads could start. */
  threadedReferences: 4_000_000,
  /** V8 compiles the engine's loop best for one pager. For another, a new thread repays its start after so many references. */
  freshThreadReferences: 1_000_000,
};

export type Thresholds = typeof THRESHOLDS;
