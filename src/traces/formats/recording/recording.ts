// The format `recording`, which `pagelab record` writes.

import { inputError, usageError } from "../../../base/errors.js";
import { enforce } from "../../../base/limits.js";
import { Numbering } from "../../../base/numbering.js";
import { counted, printable } from "../../../base/text.js";
import { BATCH_RECORDS, Op } from "../../../kernel/batch.js";
import type { FormatDefinition } from "../../detection/claim.js";
import { soleClaim, Weight } from "../../detection/claim.js";
import { startsWith } from "../../reading/bytes.js";
import { decodeText } from "../../reading/encoding.js";
import type { Reader, ReaderContext } from "../../reading/reader.js";
import type { Ending } from "./layout.js";
import { CHUNK_HEADER_BYTES, Event, MAGIC, Mapped, RECORDED_PAGE, VERSION } from "./layout.js";
import { RecordedSpace } from "./recorded-space.js";

interface Recorded {
  pid: number;
  space: RecordedSpace;
  /** The recording's number for each of the process's own, which count from 1. */
  functions: number[];
}

const SLOTS = 32;
const LONGEST_RUN = 32;
/** Where the page of the fetches is kept, after the slots. */
const CODE = SLOTS;
const ANONYMOUS_NAMES = ["anon", "heap", "stack"];

function endingInWords({ status, signal, interrupted, limit, trouble }: Ending): string | undefined {
  if (limit !== undefined) return `was stopped by --limit after ${counted(limit, "reference")}`;
  const cause = trouble ? ` (${trouble})` : "";
  if (interrupted) return "was interrupted";
  return signal ? `was killed by ${signal}${cause}` : status ? `failed with status ${status}${cause}` : undefined;
}

class RecordingReader implements Reader {
  private readonly out;
  private readonly scale: number;
  private stage: "magic" | "opening" | "chunks" | "closed" = "magic";
  private ending: Ending = {};
  /** The references that may still count. */
  private left = Infinity;
  /** By the pid that each really had; and children that are yet to run, by their parent's and a count. */
  private readonly running = new Map<number | string, Recorded>();
  private current: Recorded | undefined = undefined;
  private readonly numberings;
  private sharedMemories = 0;
  // The chunk that is being read, and the page in each slot.
  private bytes: Uint8Array = new Uint8Array();
  private at = 0;
  private readonly high = new Int32Array(SLOTS + 1);
  private readonly low = new Int32Array(SLOTS + 1);

  constructor(
    private readonly context: ReaderContext,
    private readonly dataOnly: boolean,
  ) {
    const { names, layout } = context.out;
    this.out = context.out.batch;
    this.scale = layout.pageSize / RECORDED_PAGE;
    if (!Number.isInteger(this.scale))
      throw usageError(
        "a recording holds pages of 4 KiB, and no addresses; it needs a --page-size that is a multiple of 4k",
      );
    this.numberings = {
      files: new Numbering(names.files),
      regions: new Numbering(names.regions),
      functions: new Numbering(names.functions),
    };
  }

  get place(): string {
    return this.context.info.name;
  }

  read(bytes: Uint8Array, length: number, last: boolean): number {
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    this.bytes = bytes;
    let at = this.stage === "magic" ? this.readMagic() : 0;
    while (at + CHUNK_HEADER_BYTES <= length) {
      const [pid, size, references] = [0, 4, 8].map((place) => view.getUint32(at + place, true));
      const end = at + CHUNK_HEADER_BYTES + size;
      if (size > 49_152 || this.stage === "closed" || (this.stage === "opening" && pid !== 0)) throw this.damaged();
      if (end > length) break;
      this.at = at + CHUNK_HEADER_BYTES;
      if (pid === 0) this.readOwn(end);
      else if (this.left > 0) this.readChunk(pid, end, references);
      at = end;
    }
    if (last && (this.stage !== "closed" || at < length)) throw this.damaged();
    return at;
  }

  private damaged(): Error {
    return inputError(`${this.place} is truncated or damaged; copy it again, or record it again`);
  }

  private readMagic(): number {
    if (!startsWith(this.bytes, MAGIC)) throw inputError(`${this.place} is no recording; pagelab record makes one`);
    if (this.bytes[MAGIC.length] !== VERSION)
      throw inputError(`${this.place} is a recording of version ${this.bytes[MAGIC.length]}; it needs a newer pagelab`);
    this.stage = "opening";
    return MAGIC.length + 1;
  }

  private readOwn(end: number): void {
    const { warnings } = this.context.info;
    if (this.stage === "opening") {
      try {
        this.ending = { ...JSON.parse(decodeText(this.bytes.subarray(this.at, end))) };
      } catch {
        throw this.damaged();
      }
      this.left = Number(this.ending.limit ?? Infinity);
      this.stage = "chunks";
      return;
    }
    this.stage = "closed";
    const words = endingInWords(this.ending);
    if (words) warnings.push(printable(`the program ${words}; the recording holds what ran until then`));
    else if (this.running.size > 0)
      warnings.push(
        `the recording lacks the end of ${counted(this.running.size, "process", "processes")}, killed or still running when the command ended`,
      );
  }

  private readChunk(pid: number, end: number, references: number): void {
    const { bytes, high, low } = this;
    const process = this.running.get(pid);
    if (process) this.switchTo(process);
    else if (bytes[this.at] !== Event.Start && bytes[this.at] !== Event.Born) throw this.damaged();
    high.fill(0);
    low.fill(0);
    const most = Math.min(references, this.left);
    const isCut = most === this.left;
    let count = 0;
    while (this.at < end && !(isCut && count >= most)) {
      if (this.bytes[this.at] >= Event.Slot) this.readEvent(this.bytes[this.at++], pid, end);
      else count += this.readReferences(end, most - count);
    }
    if (!isCut && (this.at !== end || count !== references)) throw this.damaged();
    this.left -= most;
  }

  /** Reads bytes of references, straight into the batch, until an event comes or it is full. Returns how many they held. */
  private readReferences(end: number, most: number): number {
    const { bytes, out, high, low, dataOnly } = this;
    if (out.length > BATCH_RECORDS - 2 * LONGEST_RUN) out.flush();
    const { ops, high: highs, low: lows } = out;
    const [codeHigh, codeLow] = [high[CODE], low[CODE]];
    let { at } = this;
    let { length } = out;
    let count = 0;
    do {
      const byte = bytes[at++];
      const fetches = byte >= Event.Fetches ? byte - Event.Fetches + 1 : byte >> 6;
      for (let left = dataOnly ? 0 : Math.min(fetches, most - count); left > 0; left--) {
        ops[length] = Op.Fetch;
        highs[length] = codeHigh;
        lows[length++] = codeLow;
      }
      count += fetches;
      if (byte >= Event.Fetches || count++ >= most) continue;
      ops[length] = (byte >> 5) & Op.Write;
      highs[length] = high[byte & (SLOTS - 1)];
      lows[length++] = low[byte & (SLOTS - 1)];
    } while (at < end && bytes[at] < Event.Slot && count < most && length < BATCH_RECORDS - 2 * LONGEST_RUN);
    this.at = at;
    out.length = length;
    return count;
  }

  private readEvent(event: number, pid: number, end: number): void {
    if (event === Event.Slot || event === Event.Code) {
      const slot = event === Event.Code ? CODE : this.bytes[this.at++] % SLOTS;
      const page = Math.floor(this.number() / this.scale);
      this.high[slot] = page / 2 ** 32;
      this.low[slot] = page;
    } else if (event === Event.Function) {
      this.out.push(Op.Function, 0, (this.current as Recorded).functions[this.number()] ?? 0);
    } else if (event >= Event.Map) {
      this.readChange(event);
    } else {
      this.readProcessEvent(event, pid, end);
    }
  }

  private readProcessEvent(event: number, pid: number, end: number): void {
    const { out, running } = this;
    const { processes } = this.context.out.names;
    const current = this.current as Recorded;
    const newPid = (name: string) => {
      enforce("processes", processes.length + 1);
      return processes.push(name);
    };
    if (event === Event.Name) {
      // A symbol may carry the version of its library.
      current.functions.push(this.numberings.functions.numberOf(this.text().replace(/@@?[A-Z].*/, "")));
    } else if (event === Event.Start) {
      const name = this.text();
      const before = running.get(pid);
      if (before) out.push(Op.Exit, 0, 0);
      const process = {
        pid: before?.pid ?? newPid(name),
        space: new RecordedSpace(out, BigInt(this.scale)),
        functions: [0],
      };
      processes[process.pid - 1] = name;
      running.set(pid, process);
      this.switchTo(process);
    } else if (event === Event.Fork) {
      const child = {
        pid: newPid(processes[current.pid - 1]),
        space: current.space.copy(),
        functions: [...current.functions],
      };
      running.set(`${pid}/${this.number()}`, child);
      out.push(Op.Fork, 0, child.pid);
    } else if (event === Event.Born) {
      const key = `${this.number()}/${this.number()}`;
      const child = running.get(key);
      if (!child) throw this.damaged();
      running.delete(key);
      running.set(pid, child);
      this.switchTo(child);
    } else {
      if (this.at !== end) throw this.damaged();
      out.push(Op.Exit, 0, 0);
      running.delete(pid);
      this.current = undefined;
    }
  }

  private readChange(event: number): void {
    const { space } = this.current as Recorded;
    const first = BigInt(this.number());
    const last = first + BigInt(this.number()) - 1n;
    if (event === Event.Map) {
      const [kind, offset, inode, path] = [this.number(), this.number(), this.number(), this.text()];
      if (last >= first) this.map(space, first, last, kind, first - BigInt(offset), `${inode}:${path}`, path);
    } else if (event === Event.Move) {
      const to = BigInt(this.number());
      if (last >= first) space.move(first, last, to);
    } else if (event > Event.Discard) {
      throw this.damaged();
    } else if (last >= first) {
      space[event === Event.Unmap ? "unmap" : "discard"](first, last);
    }
  }

  /** Protection is left out: the program has made its accesses, so every mapping allows them. */
  private map(
    space: RecordedSpace,
    first: bigint,
    last: bigint,
    flagged: number,
    origin: bigint,
    key: string,
    path: string,
  ): void {
    const { files, regions } = this.numberings;
    const [kind, isShared] = [flagged % Mapped.Shared, flagged >= Mapped.Shared];
    const isFile = kind === Mapped.File;
    const name = regions.numberOf(isFile ? path : (ANONYMOUS_NAMES[kind] ?? "anon"));
    const below = first > 0n ? space.at(first - 1n) : undefined;
    if (below && (kind === Mapped.Growth || (kind === Mapped.Heap && below.name === name))) {
      space.map(first, last, below, true);
      return;
    }
    const shared =
      isFile || isShared
        ? { file: files.numberOf(isFile ? key : `memory ${++this.sharedMemories}`), origin }
        : undefined;
    space.map(first, last, {
      writable: true,
      backing: isFile ? "file" : "anon",
      isPrivate: isFile && !isShared,
      shared,
      name,
    });
  }

  private switchTo(process: Recorded): void {
    if (process !== this.current) this.out.push(Op.Switch, 0, process.pid);
    this.current = process;
  }

  /** Seven bits to a byte, lowest first. */
  private number(): number {
    let value = 0;
    for (let unit = 1; unit < 2 ** 53; unit *= 128) {
      const byte = this.bytes[this.at++];
      value += (byte & 127) * unit;
      if (byte < 128) return value;
    }
    throw this.damaged();
  }

  private text(): string {
    const length = this.number();
    this.at += length;
    return printable(decodeText(this.bytes.subarray(this.at - length, this.at)));
  }
}

export const recording: FormatDefinition<"recording"> = {
  names: ["recording"],
  binary: true,
  mapsRegions: true,
  claims: (sample) =>
    soleClaim(sample, startsWith(sample.head, MAGIC) ? Weight.Declared : undefined, "a recording", {
      format: "recording",
      kind: "hex-address",
      uses: ["dataOnly"],
      reader: (context) => new RecordingReader(context, sample.options.dataOnly === true),
    }),
};
