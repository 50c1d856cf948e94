// The records that travel between pagelab and a pager in a process of its own. docs/protocol.md defines them.

/** All but Bits, Time and Mode are calls, each answered by a Return. */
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
  Fault,
  SoftFault,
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
  /** The second argument of the next call. */
  Operand,
  Pte,
  SetPte,
  Invalidate,
  DiskRead,
  DiskWrite,
}

/** Why a Fail was sent. Only after the first can the process serve another run. */
export const enum Cause {
  Error,
  Time,
  Memory,
  Linking,
}

/** The call behind each method. */
export const CALLS: Readonly<Record<string, Call>> = {
  init: Call.Start,
  admit: Call.Admit,
  evict: Call.Evict,
  release: Call.Release,
  hit: Call.Hit,
  tick: Call.Tick,
  pageOut: Call.PageOut,
  allows: Call.Allows,
  fault: Call.Fault,
  softFault: Call.SoftFault,
};

export const METHODS = Object.keys(CALLS);

/** @param defined A bit for each call, as in the greeting. */
export const isDefined = (defined: number, method: string): boolean =>
  method in CALLS && (defined & (1 << CALLS[method])) !== 0;
