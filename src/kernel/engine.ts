import { NONE, sum } from "../base/arrays.js";
import { inputError, usageError } from "../base/errors.js";
import { enforce } from "../base/limits.js";
import { joined } from "../base/uint64.js";
import { Bit } from "../hardware/frame-bits.js";
import type { PageNumbering } from "../hardware/mmu.js";
import { Mmu } from "../hardware/mmu.js";
import { Entry, PageTable } from "../hardware/page-table.js";
import { ENTRY_BYTES, TableMemory } from "../hardware/table-memory.js";
import type { Settings } from "../settings/settings.js";
import type { Preload, Preloaded } from "../settings/start.js";
import { numberIn, preloadOf } from "../settings/start.js";
import { type Batch, kindOf, MAP_FLAGS, Op } from "./batch.js";
import { type Counters, countersFrom, ratio, Tally } from "./counters.js";
import { FaultHandler } from "./fault-handler.js";
import { FrameTable } from "./frame-table.js";
import type { ManualPaging } from "./manual-paging.js";
import type { Observer } from "./observer.js";
import { PageNumbers } from "./page-numbers.js";
import { type PagerHost, Partition } from "./partition.js";
import { preload } from "./preload.js";
import { Process } from "./process.js";
import type { Sharing } from "./sharing.js";
import { RETRY } from "./sharing.js";

/** The pid of a bare trace's one process. */
export const BARE_PID = 1;

/** What some runs need to be told beforehand, or have watching them. */
export interface EngineExtras {
  /** For each reference, the number of the next one to the same page, or 0. */
  future?: Int32Array;
  /** The pages in memory at the start. By default those of the settings, whose labels are then page numbers. */
  start?: Preload;
  /** Local replacement: the frames of each pid. */
  shares?: ReadonlyMap<number, number>;
  /** Bytes of real memory that the page tables may take. */
  tableBudget?: number;
  /** The processor time that one call may take, of a pager in another process. */
  callMilliseconds?: number;
  observer?: Observer;
  /** With more than one, the observer may make another CPU act between any two calls of the pager. */
  cpus?: number;
  /** The number that the input gave a page, where it has been renumbered. */
  originalNumber?(high: number, low: number): bigint;
  /** For settings whose counts depend on those numbers. */
  numberingOf?(pid: number): PageNumbering | undefined;
}

const CALL_MILLISECONDS = 5000;

/**
 * The one loop over records. It is a closure because, as long as a process has only one, V8 compiles the engine and
 * its arrays into it as constants.
 */
function loopOver(engine: Engine) {
  return (batch: Batch, from: number, to: number): void => {
    for (let at = from; at < to; at++) {
      const op = batch.ops[at];
      if (op > Op.Write) {
        engine.control(op, batch.high[at], batch.low[at]);
      } else {
        // Not `reference`, which V8 would compile, with all that it calls, once more.
        engine.access(batch.high[at], batch.low[at], op);
        engine.finishReference();
      }
    }
  };
}

/** The whole machine, driven by records. Every command, the library and the lab run this one loop. */
export class Engine {
  /** References so far, the current one and the warm-up included. */
  now = 0;
  readonly memory: TableMemory;
  readonly mmu: Mmu;
  readonly frames: FrameTable;
  readonly processes: Process[] = [];
  readonly partitions: Partition[] = [];
  current: Process;
  private readonly handler: FaultHandler;
  private readonly byPid = new Map<number, Process>();
  private readonly partitionOf = new Map<number, Partition>();
  private readonly tellsOfHits: boolean;
  /** The reference after which a tick or the end of the warm-up is due. */
  private alarm = 0;
  private rangeStart = 0n;
  private file: number | undefined = undefined;
  private preloading: Preloaded | undefined = undefined;
  private loop: ReturnType<typeof loopOver> | undefined = undefined;

  constructor(
    readonly settings: Settings,
    private readonly extras: EngineExtras = {},
  ) {
    const { future, shares, observer } = extras;
    if (settings.pager.sees === "future" && future === undefined) {
      throw usageError(
        `${settings.pager.label} must know the whole input beforehand; use simulate() or explain() for it`,
      );
    }
    this.memory = new TableMemory(extras.tableBudget);
    this.mmu = new Mmu(this.memory, settings, extras.cpus);
    this.frames = new FrameTable(settings.frames);
    const { memory, mmu, frames: table, processes } = this;
    const numbers = settings.pager.origin.kind === "built-in" ? undefined : new PageNumbers(extras.originalNumber);
    const now = () => this.now;
    this.handler = new FaultHandler({ settings, memory, mmu, frames: table, processes, observer, numbers, now });
    this.tellsOfHits = settings.pager.sees !== "bits";

    const host: PagerHost = {
      choice: settings.pager,
      seed: settings.seed,
      bits: this.mmu.bits,
      observer,
      now,
      nextUse: () => (this.now === 0 ? this.preloading?.firstUse : future?.[this.now - 1]) || Infinity,
      writeBack: (frame) => this.handler.writeBack(frame),
      giveBack: (frame) => this.handler.giveBack(frame),
      inUse: (frame) => this.frames.slot(frame) !== 0,
      pageNumber: (frame) => (numbers && table.slot(frame) !== 0 ? numbers.of(table.page(frame)) : NONE),
      anonymous: (frame) => table.slot(frame) !== 0 && this.sharing.backingOf(table.slot(frame)) !== Entry.File,
      manual: this.handler.manual,
      isWatched: (extras.cpus ?? 1) > 1 && observer?.calling !== undefined,
      callMilliseconds: extras.callMilliseconds ?? CALL_MILLISECONDS,
    };
    let base = 0;
    for (const [pid, frames] of shares ?? [[BARE_PID, settings.frames]]) {
      const partition = new Partition(base, frames, host);
      this.partitions.push(partition);
      this.partitionOf.set(pid, partition);
      base += frames;
    }

    this.current = this.spawn(BARE_PID);
    this.current.regions.map(0n, settings.layout.lastPage, { writable: true, backing: "file" });
    this.current.bare = true;
    this.setAlarm();
    if (settings.start) {
      preload(this, extras.start ?? preloadOf(settings.start, numberIn), this.handler, (page) => {
        this.preloading = page;
      });
      this.resetCounts();
    }
  }

  play(batch: Batch, from = 0, to = batch.length): void {
    this.loop ??= loopOver(this);
    this.loop(batch, from, to);
  }

  /** One read or write by the current process. Returns the frame, or NONE if the access is refused. */
  reference(high: number, low: number, write: number): number {
    const frame = this.access(high, low, write);
    this.finishReference();
    return frame;
  }

  /** The first half of a reference. Until the second, the page is sure to be in its frame. */
  access(high: number, low: number, write: number): number {
    const process = this.current;
    this.now++;
    process.counters.references++;

    let frame = this.mmu.access(process, high, low, write);
    if (frame !== NONE) {
      if (this.tellsOfHits) this.tellOfHit(process, frame);
      return frame;
    }
    frame = this.handler.handle(process, high, low, write);
    if (frame < 0) return frame === RETRY ? this.retry(process, high, low, write) : frame;
    this.mmu.completeFault(process, frame, high, low, write);
    return frame;
  }

  /** After a minor fault, the access is made again, and hits. */
  private retry(process: Process, high: number, low: number, write: number): number {
    const frame = this.mmu.access(process, high, low, write);
    this.handler.readAhead?.used(process, frame, true);
    if (this.tellsOfHits) this.tellOfHit(process, frame);
    return frame;
  }

  private tellOfHit(process: Process, frame: number): void {
    // The pager has let go of a pinned frame.
    if ((this.mmu.bits[frame] & Bit.Pinned) !== 0) return;
    process.counters.hitCalls++;
    process.partition.pager.hit?.(frame - process.partition.base);
  }

  finishReference(): void {
    if (this.now === this.alarm) this.ring();
  }

  get sharing(): Sharing {
    return this.handler.sharing;
  }

  get manual(): ManualPaging {
    return this.handler.manual;
  }

  /** Any record but a reference. After an Exit, the next record must be a Switch. */
  control(op: number, high: number, low: number): void {
    const opens = op === Op.Switch || (op & ~MAP_FLAGS) === Op.Map;
    if (opens && this.now === 0 && this.current.bare && this.current.pages === 0) this.dropBareProcess(op);
    if ((op === Op.Fork || op === Op.File) && this.partitions.length > 1)
      throw usageError(
        "local replacement cannot say whose frame a shared page takes; leave out --allocation for forks and named files",
      );
    const process = this.current;
    if (op === Op.Switch) {
      this.current = this.living(low);
    } else if (op === Op.RangeStart) {
      this.rangeStart = joined(high, low);
    } else if (op === Op.Unmap) {
      this.unmap(process, this.rangeStart, joined(high, low));
    } else if (op === Op.Free) {
      this.handler.discard(process, process.table.find(high, low));
    } else if (op === Op.Exit) {
      this.unmap(process, 0n, this.settings.layout.lastPage);
      process.table.destroy();
      process.exited = true;
    } else if (op === Op.Fork) {
      this.fork(process, low);
    } else if (op === Op.File) {
      this.file = low;
    } else {
      const shared = this.file === undefined ? undefined : { file: this.file, origin: this.rangeStart };
      this.file = undefined;
      process.regions.map(this.rangeStart, joined(high, low), { ...kindOf(op), shared });
    }
  }

  /** Ends the run, for a pager in another process. */
  close(): void {
    if (this.settings.pager.origin.kind === "process") for (const { pager } of this.partitions) pager.close?.();
  }

  /** The mean number of frames in use after each counted reference. */
  meanFrames(): number {
    return ratio(
      sum(this.partitions.map(({ allocator }) => allocator.sumTo(this.now))),
      this.now - this.settings.warmup,
    );
  }

  /** The counters of one process, or of all together. */
  counters(process?: Process): Counters {
    const tally = process?.counters ?? this.processes.reduce((total, each) => total.add(each.counters), new Tally());
    const entries = (process?.peakTableBytes ?? this.memory.peakBytes) / ENTRY_BYTES;
    return countersFrom(tally, this.settings, entries * this.settings.entrySize);
  }

  /** A frame's bits, read without counting as the pager's work. */
  frameBits(frame: number): { referenced: boolean; dirty: boolean } {
    const bits = this.mmu.bits[frame];
    return { referenced: (bits & Bit.Referenced) !== 0, dirty: (bits & Bit.Dirty) !== 0 };
  }

  /** Whether the frame's page was read ahead, and has not been used. */
  isPrefetched(frame: number): boolean {
    return this.handler.readAhead?.isUnused(frame) === true;
  }

  /** The pager's work on the hardware bits. */
  bitWork(): { bitsRead: number; bitsCleared: number } {
    const bits = this.partitions.map((partition) => partition.bits);
    return { bitsRead: sum(bits.map(({ reads }) => reads)), bitsCleared: sum(bits.map(({ clears }) => clears)) };
  }

  private resetCounts(): void {
    for (const { counters } of this.processes) counters.reset();
    for (const { bits, allocator } of this.partitions) {
      bits.reads = bits.clears = 0;
      allocator.restartSum(this.now);
    }
  }

  /** The process with this pid, started or started again if need be. */
  private living(pid: number): Process {
    const process = this.byPid.get(pid) ?? this.spawn(pid);
    if (process.exited) process.restart(this.newTable());
    return process;
  }

  private fork(parent: Process, pid: number): void {
    const child = this.living(pid);
    if (child === parent || child.regions.all.length > 0)
      throw inputError(`cannot fork to pid ${pid}, which is running`);
    parent.bare = false;
    this.manual.remapAll();
    this.sharing.fork(parent, child);
    this.handler.readAhead?.afterFork();
  }

  private spawn(pid: number): Process {
    enforce("processes", this.processes.length + 1);
    const partition = this.partitionOf.get(pid) ?? this.partitions[0];
    const process = new Process(pid, this.processes.length, this.newTable(), partition, this.extras.numberingOf?.(pid));
    this.processes.push(process);
    this.byPid.set(pid, process);
    return process;
  }

  private newTable(): PageTable {
    return new PageTable(this.settings.layout, this.memory);
  }

  /** An input that begins by naming a process or mapping a region is no bare trace. */
  private dropBareProcess(op: number): void {
    this.current.table.destroy();
    this.current.bare = false;
    this.processes.length = 0;
    this.byPid.clear();
    if (op !== Op.Switch) this.current = this.spawn(BARE_PID);
  }

  private unmap(process: Process, first: bigint, last: bigint): void {
    process.regions.unmap(first, last);
    process.bare = false;
    process.table.forEachSlot(first, last, (slot) => this.handler.discard(process, slot));
  }

  private ring(): void {
    if (this.now % this.settings.tick === 0 && this.partitions[0].pager.tick) {
      this.extras.observer?.ticked?.();
      for (const { pager } of this.partitions) pager.tick?.();
    }
    if (this.now === this.settings.warmup) this.resetCounts();
    this.setAlarm();
  }

  private setAlarm(): void {
    const { tick, warmup } = this.settings;
    const nextTick = this.partitions[0].pager.tick ? this.now - (this.now % tick) + tick : 0;
    this.alarm = warmup > this.now && (nextTick === 0 || warmup < nextTick) ? warmup : nextTick;
  }
}
