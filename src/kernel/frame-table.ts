/** What the kernel knows of each frame in use. Its bits are the MMU's. */
export class FrameTable {
  /** The slot of the page-table entry that points here, or 0 if the frame is free. */
  readonly slot: Int32Array;
  /** The id of the page, which returns to that entry when the page leaves. */
  readonly page: Int32Array;
  /** The owner's place in the process table. */
  readonly owner: Uint16Array;

  constructor(frames: number) {
    this.slot = new Int32Array(frames);
    this.page = new Int32Array(frames);
    this.owner = new Uint16Array(frames);
  }
}
