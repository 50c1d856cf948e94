import { enforce } from "../base/limits.js";
import { joined } from "../base/uint64.js";
import type { Observer, PageSource } from "./observer.js";

/** The file behind file regions, read at the offset of each virtual address. It reads as zeros past its end. */
export type BackingStore = Uint8Array | ((offset: bigint, length: number) => Uint8Array);

interface Resident {
  page: number;
  source: PageSource;
  /** Fetched when first read or written, so that a run that looks at no byte copies none. */
  bytes?: Uint8Array;
}

/** Real bytes for frames, swap and files, moved just when the fault handler moves a page. */
export class Contents implements Observer {
  /** The owner and page number of each page id. */
  readonly identities: { pid: number; page: bigint }[] = [];
  private readonly frames = new Map<number, Resident>();
  private readonly swap = new Map<number, Uint8Array>();
  /** Each process's own changes to the backing store, which itself is never written. */
  private readonly changed = new Map<string, Uint8Array>();

  constructor(
    private readonly pageSize: number,
    private readonly store: BackingStore = new Uint8Array(),
  ) {}

  identified(page: number, pid: number, high: number, low: number): void {
    this.identities[page] = { pid, page: joined(high, low) };
  }

  loaded(frame: number, page: number, source: PageSource): void {
    this.frames.set(frame, { page, source });
  }

  wroteBack(frame: number, page: number, toFile: boolean): void {
    const bytes = this.frames.get(frame)?.bytes?.slice();
    if (bytes && toFile) this.changed.set(this.fileKey(page), bytes);
    else if (bytes) this.swap.set(page, bytes);
  }

  /** The bytes of a frame in use. */
  bytesOf(frame: number): Uint8Array {
    const resident = this.frames.get(frame) as Resident;
    resident.bytes ??= this.fetch(resident);
    return resident.bytes;
  }

  private fetch({ page, source }: Resident): Uint8Array {
    enforce("contentPageBytes", this.pageSize, "use a smaller --page-size");
    const bytes = new Uint8Array(this.pageSize);
    if (source === "swap") bytes.set(this.swap.get(page) ?? []);
    if (source === "file") bytes.set(this.changed.get(this.fileKey(page)) ?? this.readStore(page));
    return bytes;
  }

  private readStore(page: number): Uint8Array {
    const offset = this.identities[page].page * BigInt(this.pageSize);
    if (typeof this.store === "function") return this.store(offset, this.pageSize);
    return this.store.subarray(Number(offset), Number(offset) + this.pageSize);
  }

  private fileKey(id: number): string {
    const { pid, page } = this.identities[id];
    return `${pid}/${page}`;
  }
}
