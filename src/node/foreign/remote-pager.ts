import { NONE } from "../../base/arrays.js";
import { Bit } from "../../hardware/frame-bits.js";
import { Breach } from "../../kernel/guard.js";
import type { MachineView, Pager, PagerContext } from "../../pagers/contract.js";
import type { Channel, ReplyRecord } from "./channel.js";
import { METHODS, Reply, Request } from "./protocol.js";

/** What the process of a pager can do, and how to come by one. */
export interface Remote {
  /** A bit for each call whose method the pager defines. */
  defined: number;
  /** Whether it has any call that changes the machine. If not, nothing but an eviction needs to wait for it. */
  changesMachine: boolean;
  seesFuture: boolean;
  readsTime: boolean;
  take(user: Pager): Channel;
  /** Takes back a process that is ready for another run. */
  giveUp(channel: Channel): void;
  failure(record: ReplyRecord | undefined): Breach;
}

const MOST_WAITING = 1024;
/** Below this many frames, a loop finds the changed bits sooner than a native comparison. */
const SCANNED_FRAMES = 128;

/**
 * A pager in another process, as the engine sees it. That process has a copy of the bits, which changes travel to in
 * order of frame, so it learns nothing of the order of hits. All that it does with them is done again here, through
 * the guard, so that counts and stories are those of a pager in this process.
 */
export class RemotePager implements Pager {
  readonly tick: (() => void) | undefined;
  readonly ignoresFrees: boolean;
  private channel: Channel | undefined;
  private readonly bits: Buffer;
  private readonly copy: Buffer;
  /** The calls that have not been answered, and the reference of each. */
  private readonly waiting: number[] = [];
  private readonly references: number[] = [];
  private lastAdmitted = 0;
  /** Whether an admission has gone out with an eviction, to save a round trip, and its answer is still to be read. */
  private admitsVictim = false;

  constructor(
    private readonly remote: Remote,
    private readonly context: PagerContext<unknown>,
    private readonly machine: MachineView,
  ) {
    this.bits = Buffer.from(machine.bits.buffer, machine.bits.byteOffset, context.frames);
    this.copy = Buffer.alloc(context.frames);
    this.channel = remote.take(this);
    this.tick = this.defines(Request.Tick) ? () => void this.call(Request.Tick) : undefined;
    this.ignoresFrees = !this.defines(Request.Release);
    this.call(Request.Start, context.frames, machine.callMilliseconds);
  }

  admit(frame: number, page: number): void {
    if (this.admitsVictim) this.finishAdmitting(frame);
    else if (this.defines(Request.Admit)) this.call(Request.Admit, frame, page);
    else if (this.defines(Request.Hit)) this.sendChanges(0, this.copy.length);
    this.lastAdmitted = frame;
  }

  evict(incoming: number): number {
    return this.call(Request.Evict, incoming);
  }

  release(frame: number): void {
    if (!this.ignoresFrees) this.call(Request.Release, frame);
    else this.sendChanges(frame, frame + 1);
  }

  hit(frame: number): void {
    if (this.defines(Request.Hit)) this.call(Request.Hit, frame);
  }

  close(): void {
    if (this.admitsVictim) this.finishAdmitting(NONE);
    if (!this.channel) return;
    this.call(Request.End);
    this.remote.giveUp(this.channel);
    this.channel = undefined;
  }

  private defines(call: Request): boolean {
    return (this.remote.defined & (1 << call)) !== 0;
  }

  private call(call: Request, a = 0, b = 0): number {
    const { channel, remote, waiting } = this;
    if (!channel) throw new Breach("cannot be called, as its run has ended");
    if (call === Request.Hit) {
      // The pager has heard of every other access.
      this.sendChanges(a, a + 1);
      this.sendChanges(this.lastAdmitted, this.lastAdmitted + 1);
    } else if (call !== Request.Start) {
      this.sendChanges(0, this.copy.length);
    }
    if (remote.seesFuture || remote.readsTime)
      channel.add(Request.Time, remote.seesFuture ? this.context.nextUse() | 0 : 0, this.machine.now());
    channel.add(call, a, b);
    waiting.push(call);
    this.references.push(this.machine.now());
    const canWait =
      call === Request.Start || (call !== Request.Evict && call !== Request.End && !remote.changesMachine);
    if (canWait && waiting.length < MOST_WAITING) return 0;
    const admits = call === Request.Evict && this.defines(Request.Admit);
    if (admits) channel.add(Request.Admit, NONE, a);
    channel.send();
    const result = this.collect(channel);
    this.admitsVictim = admits;
    return result;
  }

  private finishAdmitting(frame: number): void {
    this.admitsVictim = false;
    if (frame !== NONE) this.copy[frame] = 0;
    this.waiting.push(Request.Admit);
    this.references.push(this.machine.now());
    this.collect(this.channel as Channel);
  }

  private sendChanges(from: number, to: number): void {
    const { bits, copy } = this;
    if (to - from <= SCANNED_FRAMES) {
      for (let frame = from; frame < to; frame++) {
        if (bits[frame] === copy[frame]) continue;
        copy[frame] = bits[frame];
        this.channel?.add(Request.Bits, frame, bits[frame]);
      }
    } else if (bits.compare(copy, from, to, from, to) !== 0) {
      this.sendChanges(from, (from + to) >> 1);
      this.sendChanges((from + to) >> 1, to);
    }
  }

  /** Reads the answers to the waiting calls, and returns the result of the last. */
  private collect(channel: Channel): number {
    const { waiting, references } = this;
    let answered = 0;
    let isReady = false;
    try {
      for (;;) {
        const record = channel.receive();
        if (record === undefined || record.op === Reply.Fail) {
          isReady = record?.a === 0;
          throw this.remote.failure(record);
        }
        if (record.op !== Reply.Return) this.replay(record, channel, answered < waiting.length - 1);
        else if (++answered === waiting.length) return record.a;
      }
    } catch (thrown) {
      this.channel = undefined;
      if (isReady) this.remote.giveUp(channel);
      else channel.close();
      if (thrown instanceof Breach)
        thrown.call = { method: METHODS[waiting[answered]] ?? "close", reference: references[answered] };
      throw thrown;
    } finally {
      waiting.length = references.length = 0;
    }
  }

  private replay({ op, a: frame, text }: ReplyRecord, channel: Channel, isLate: boolean): void {
    const { context } = this;
    if (op === Reply.Referenced) context.bits.referenced(frame);
    else if (op === Reply.Dirty) context.bits.dirty(frame);
    else if (op === Reply.Say) context.say?.(frame, text);
    else if (op === Reply.Random) channel.answer(context.random() * 2 ** 32);
    else if (isLate && !this.remote.changesMachine)
      throw new Breach("changes the machine from another file; name that call in the pager's own file");
    else {
      if (op === Reply.Clear) context.bits.clearReferenced(frame);
      else if (op === Reply.WriteBack) context.writeBack(frame);
      else context.giveBack(frame);
      this.copy[frame] &= op === Reply.Clear ? Bit.Dirty : op === Reply.WriteBack ? Bit.Referenced : 0;
    }
  }
}
