/** Bytes from a stream, which can be looked at before they are taken. */
export class ByteQueue {
  private pending: Buffer = Buffer.alloc(0);
  private ended = false;

  constructor(private readonly chunks: AsyncIterator<Uint8Array>) {}

  /** What is waiting: at least `count` bytes, unless the stream ends first. */
  async peek(count: number): Promise<Buffer> {
    while (!this.ended && this.pending.length < count) {
      const next = await this.chunks.next();
      if (next.done) this.ended = true;
      else this.pending = Buffer.concat([this.pending, next.value]);
    }
    return this.pending;
  }

  /** Exactly `count` bytes. */
  async take(count: number): Promise<Buffer> {
    const bytes = await this.peek(count);
    if (bytes.length < count) throw new Error("unexpected end of file");
    this.pending = bytes.subarray(count);
    return bytes.subarray(0, count);
  }
}
