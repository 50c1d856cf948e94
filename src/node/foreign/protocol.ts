// The records that travel between pagelab and a pager in a process of its own. docs/protocol.md defines them.

/** The first seven are calls, each answered by a Return. */
export const enum Request {
  Start,
  Admit,
  Evict,
  Release,
  Hit,
  Tick,
  End,
  Bits,
  Time,
}

export const enum Reply {
  Hello,
  Return,
  Referenced,
  Dirty,
  Clear,
  WriteBack,
  GiveBack,
  Say,
  Random,
  Fail,
}

/** The method behind each call. */
export const METHODS = ["init", "admit", "evict", "release", "hit", "tick"] as const;
