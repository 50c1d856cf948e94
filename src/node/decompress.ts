import { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { inputError, messageOf, PagelabError } from "../base/errors.js";
import type { Compression } from "../traces/compression.js";
import { XZ_MAGIC } from "../traces/compression.js";

type Chunks = AsyncIterable<Uint8Array>;

/** Small, so that no one call has to hold much of a file that expands a thousandfold. */
const ZSTD_INPUT_BYTES = 2048;

/** Unpacks a stream, and checks its length and checksum. */
export async function* decompressed(
  name: string,
  compression: Compression,
  chunks: Chunks,
): AsyncGenerator<Uint8Array> {
  try {
    yield* { gzip, zstd, xz }[compression](copied(chunks));
  } catch (thrown) {
    if (thrown instanceof PagelabError) throw thrown;
    const cut = /unexpected end|ended before|code 8$/i.test(messageOf(thrown));
    const problem = cut
      ? `truncated: its ${compression} data ends too early`
      : `corrupt: its ${compression} data cannot be unpacked (${messageOf(thrown)})`;
    throw inputError(`${name} is ${problem}; fetch or copy the file again`);
  }
}

async function* copied(chunks: Chunks): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) yield Uint8Array.from(chunk);
}

async function* gzip(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const input = Readable.from(chunks, { highWaterMark: 1 });
  const output = createGunzip({ chunkSize: 2 ** 17 });
  input.on("error", (error) => output.destroy(error));
  try {
    yield* input.pipe(output);
  } finally {
    input.destroy();
  }
}

async function* zstd(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const { ContentChecksum, createDecompressStream } = await import("@structured-world/structured-zstd");
  const stream = await createDecompressStream(ContentChecksum.Verify);
  try {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += ZSTD_INPUT_BYTES)
        yield stream.push(chunk.subarray(at, at + ZSTD_INPUT_BYTES));
    }
    yield stream.finish();
  } finally {
    stream.free();
  }
}

/** The library stops after one stream, so we cut concatenated ones apart at their headers. */
async function* xz(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const { XzReadableStream } = (await import("xz-decompress")).default;
  const magic = Buffer.from(XZ_MAGIC, "latin1");
  const input = chunks[Symbol.asyncIterator]();
  let pending = Buffer.alloc(0);
  let ended = false;

  async function* oneStream(): AsyncGenerator<Uint8Array> {
    for (let from = 1; ; from = 0) {
      while (!ended && pending.length < 2 * magic.length) {
        const next = await input.next();
        if (next.done) ended = true;
        else pending = Buffer.concat([pending, next.value]);
      }
      const header = pending.indexOf(magic, from);
      const count = header >= 0 ? header : ended ? pending.length : pending.length - magic.length;
      const part = pending.subarray(0, count);
      pending = pending.subarray(count);
      if (count > 0) yield part;
      if (header >= 0 || ended) return;
    }
  }

  while (!ended || pending.length > 0) {
    const parts = oneStream();
    const source = new ReadableStream<Uint8Array>(
      {
        async pull(controller) {
          const next = await parts.next();
          if (next.done) controller.close();
          else controller.enqueue(next.value);
        },
      },
      { highWaterMark: 0 },
    );
    yield* new XzReadableStream(source) as unknown as Chunks;
    for await (const rest of parts) if (rest.some((byte) => byte !== 0)) throw new Error("other data follows it");
  }
}
