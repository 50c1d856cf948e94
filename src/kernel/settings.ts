import { usageError } from "../base/errors.js";
import { enforce, LIMITS } from "../base/limits.js";
import { counted, grouped } from "../base/text.js";
import { byteSize, oneOf, wholeNumber } from "../base/validate.js";
import { AddressLayout } from "../hardware/address-layout.js";
import { LOAD_BITS, type LoadBit, type MmuSettings, REF_BITS, type RefBits } from "../hardware/mmu.js";
import { TLB_POLICIES, type TlbSettings } from "../hardware/tlb.js";
import { choosePager, type PagerChoice, type PagerOption } from "../pagers/choice.js";
import type { Start, StartOptions } from "./start.js";
import { startOf } from "./start.js";

/** The settings of one machine. Each has the flag of the same name. */
export interface MachineOptions extends StartOptions {
  /** Needed unless `memory`, `start` or `pageTable` implies it. */
  frames?: number;
  /** In place of `frames`: bytes, or a size such as "64MiB". */
  memory?: number | string;
  /** "car" by default. */
  pager?: PagerOption;
  /** Bytes: 4096 by default, or a size such as "2m". */
  pageSize?: number | string;
  /** Index bits for each page-table level, root first. By default they cover every 64-bit address. */
  levels?: readonly number[] | string;
  /** "clear" by default. */
  loadBit?: LoadBit;
  /** "eager" by default. */
  refBits?: RefBits;
  /** TLB entries, with "lru" or "fifo" after a colon: 16 or "16:fifo". There is no TLB by default. */
  tlb?: number | string;
  /** References between timer interrupts; the frame count by default. */
  tick?: number;
  /** 1 by default. */
  seed?: number;
  /** References that run before counting starts. */
  warmup?: number;
}

/** MachineOptions, checked and with the defaults filled in. */
export interface Settings extends MmuSettings {
  pager: PagerChoice;
  layout: AddressLayout;
  start: Start | undefined;
  tick: number;
  seed: number;
  warmup: number;
}

export const DEFAULT_PAGER = "car";

export const seedOf = (seed: unknown): number => wholeNumber("--seed", seed ?? 1, 0);

export function resolveSettings(options: MachineOptions): Settings {
  const start = startOf(options);
  const layout = new AddressLayout(options.pageSize, options.levels);
  const { memory } = options;
  if (memory !== undefined && options.frames !== undefined) throw usageError("give --frames or --memory, not both");
  const asked =
    memory === undefined
      ? (options.frames ?? start?.frames)
      : framesInMemory(byteSize("--memory", memory), layout.pageSize);
  if (asked === undefined)
    throw usageError("say how many frames memory has, for example --frames 64 or --memory 256KiB");
  const frames = wholeNumber("--frames", asked, 1);
  if (start && start.frames > frames)
    throw usageError(`memory starts with ${start.frames} frames, and --frames is ${frames}; raise it, or leave it out`);
  enforce("frames", frames, "lower --frames");
  const refBits = oneOf("--ref-bits", options.refBits ?? "eager", REF_BITS);
  if (refBits === "cached" && options.tlb === undefined) {
    throw usageError("--ref-bits cached keeps the bit in the TLB, so it needs one; add --tlb 16, for example");
  }
  return {
    frames,
    start,
    pager: choosePager(options.pager ?? DEFAULT_PAGER),
    layout,
    loadBit: oneOf("--load-bit", options.loadBit ?? "clear", LOAD_BITS),
    refBits,
    tlb: options.tlb === undefined ? undefined : parseTlb(options.tlb),
    tick: wholeNumber("--tick", options.tick ?? frames, 1),
    seed: seedOf(options.seed),
    warmup: wholeNumber("--warmup", options.warmup ?? 0, 0),
  };
}

export function framesInMemory(bytes: number, pageSize: number): number {
  if (!(bytes >= pageSize))
    throw usageError(
      `--memory of ${counted(bytes, "byte")} holds no page of ${grouped(pageSize)}; give a size such as 64MiB`,
    );
  return Math.floor(bytes / pageSize);
}

function parseTlb(option: number | string): TlbSettings {
  const [entries, ...policy] = String(option).split(":");
  return {
    entries: wholeNumber("the size of --tlb", entries, 1, LIMITS.frames.most),
    policy: oneOf("the policy of --tlb", policy.length === 0 ? "lru" : policy.join(":"), TLB_POLICIES),
  };
}
