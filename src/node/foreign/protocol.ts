// The records that travel between pagelab and a pager in a process of its own. docs/protocol.md defines them.

/** Those up to End are calls, each answered by a Return. */
export const enum Call {
  Start,
  Admit,
  Evict,
  Release,
  Hit,
  Tick,
  PageOut,
  Allows,
  End,
  Bits,
  Time,
  Mode,
}

export const enum Mode {
  /** The pager's prints are dropped, and it tells of each parameter that it reads. */
  Quiet = 1,
  /** It waits for the answer to each call on a frame, because another CPU may change the bits at any time. */
  Lockstep = 2,
}

export const enum Reply {
  Hello,
  Return,
  Fail,
  Referenced,
  Dirty,
  Pinned,
  Clear,
  WriteBack,
  GiveBack,
  ClearDirty,
  Unmap,
  FlushTlb,
  WriteOut,
  Say,
  Random,
  PageNumber,
  NextUse,
  Param,
  Note,
  Anonymous,
}

/** Why a Fail was sent. Only after the first can the process serve another run. */
export const enum Cause {
  Error,
  Time,
  Memory,
  Linking,
}

/** The method behind each call. */
export const METHODS = ["init", "admit", "evict", "release", "hit", "tick", "pageOut", "allows"] as const;
