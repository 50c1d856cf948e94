// The format of a recording: what shims/recorder.c writes, and what stands around it.
//
// The file is gzip. Inside are MAGIC, a byte for the version, and chunks: a header, and then events. The first chunk has
// pid 0, and is an Ending in JSON. The last has pid 0, and is empty. Each chunk sets the 32 slots, the page of the code
// and the function anew. A number takes 7 bits a byte, lowest first. A text is its length and its bytes. A range is a
// first page and a count.

export const MAGIC = "\x89pagelab recording\n";
export const VERSION = 1;
/** Three little-endian u32: the pid, the bytes that follow, and their references. Pid 0 is pagelab's own. */
export const CHUNK_HEADER_BYTES = 12;
export const RECORDED_PAGE = 4096;

/** A byte below `Fetches` is up to two fetches (bits 6 and 7), and then a read or write (bit 5) of the page in a slot. */
export const enum Event {
  /** Plus n: n + 1 fetches, up to 32. */
  Fetches = 0xc0,
  /** Followed by a byte for the slot, and its page. */
  Slot = 0xe0,
  /** The page of the code. */
  Code,
  /** The number of the function that runs. */
  Function,
  /** The name of the next function, counted from 1. */
  Name,
  /** The name of a program that starts. */
  Start,
  /** In the parent, a count; in the child, the parent's pid and that count. */
  Fork,
  Born,
  Exit,
  /** A range, a kind, an offset in pages, a number for the file, and its path. */
  Map,
  /** A range; for a move also its new first page. The last is MADV_DONTNEED. */
  Unmap,
  Move,
  Discard,
}

export const enum Mapped {
  Anon,
  Heap,
  Stack,
  File,
  /** More of whatever lies just below. */
  Growth,
  /** Added to any of those. */
  Shared = 8,
}

/** How the command ended. */
export interface Ending {
  status?: number;
  signal?: string;
  interrupted?: boolean;
  /** Present if it was stopped after so many references. Any more in the file do not count. */
  limit?: number;
  /** A complaint of Valgrind's. */
  trouble?: string;
}

function ownChunk(text: string): Uint8Array {
  const content = new TextEncoder().encode(text);
  const chunk = new Uint8Array(CHUNK_HEADER_BYTES + content.length);
  new DataView(chunk.buffer).setUint32(4, content.length, true);
  chunk.set(content, CHUNK_HEADER_BYTES);
  return chunk;
}

export const openingOf = (ending: Ending): Uint8Array =>
  Uint8Array.from([
    ...[...MAGIC].map((character) => character.charCodeAt(0)),
    VERSION,
    ...ownChunk(JSON.stringify(ending)),
  ]);

export const CLOSING = ownChunk("");
