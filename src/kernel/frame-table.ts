/** What the kernel knows of each frame in use. Its bits are the MMU's. */
export class FrameTable {
  /** Each frame's slot and page side by side: an eviction needs both, and then misses the cache once. */
  private readonly records: Int32Array;
  private readonly owners: Uint16Array;

  constructor(frames: number) {
    this.records = new Int32Array(2 * frames);
    this.owners = new Uint16Array(frames);
  }

  /** The slot of the page-table entry that points here, or 0 if the frame is free. */
  slot(frame: number): number {
    return this.records[frame << 1];
  }

  /** The id of the page, which returns to that entry when the page leaves. */
  page(frame: number): number {
    return this.records[(frame << 1) | 1];
  }

  /** The owner's place in the process table. */
  owner(frame: number): number {
    return this.owners[frame];
  }

  assign(frame: number, slot: number, page: number, owner: number): void {
    const { records } = this;
    records[frame << 1] = slot;
    records[(frame << 1) | 1] = page;
    this.owners[frame] = owner;
  }
}
