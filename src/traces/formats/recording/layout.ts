// What shims/recorder.c writes, and what stands around it in a recording. docs/recording.md describes the format.

export const MAGIC = "\x89pagelab recording\n";
export const VERSION = 1;
/** Three little-endian u32: the pid, the bytes that follow, and their references. Pid 0 is pagelab's own. */
export const CHUNK_HEADER_BYTES = 12;
export const RECORDED_PAGE = 4096;

/** A byte below `Fetches` is up to two fetches (bits 6 and 7), and then a read or write (bit 5) of the page in a slot. */
export const enum Event {
  Fetches = 0xc0,
  Slot = 0xe0,
  Code,
  Function,
  Name,
  Start,
  Fork,
  Born,
  Exit,
  Map,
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
