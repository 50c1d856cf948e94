const enum Field {
  Slot,
  Page,
  Owner,
  /** A power of two, so that a frame's record lies within one cache line. */
  Stride = 4,
}

/** What the kernel knows of each frame in use. Its bits are the MMU's. */
export class FrameTable {
  private readonly records: Int32Array;

  constructor(frames: number) {
    this.records = new Int32Array(frames * Field.Stride);
  }

  /** The slot of the page-table entry that points here, or 0 if the frame is free. */
  slot(frame: number): number {
    return this.records[(frame << 2) | Field.Slot];
  }

  /** The id of the page, which returns to that entry when the page leaves. */
  page(frame: number): number {
    return this.records[(frame << 2) | Field.Page];
  }

  /** The owner's place in the process table. */
  owner(frame: number): number {
    return this.records[(frame << 2) | Field.Owner];
  }

  assign(frame: number, slot: number, page: number, owner: number): void {
    const { records } = this;
    records[(frame << 2) | Field.Slot] = slot;
    records[(frame << 2) | Field.Page] = page;
    records[(frame << 2) | Field.Owner] = owner;
  }
}
