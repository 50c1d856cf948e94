// Runs a program under our Valgrind tool, and makes a recording of the chunks that its processes write.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readSync, rmSync } from "node:fs";
import { join } from "node:path";
import { constants, deflateRawSync } from "node:zlib";
import CRC32 from "crc-32";
import { inputError } from "../../base/errors.js";
import { printable, quoted } from "../../base/text.js";
import type { Ending } from "../../traces/formats/recording/layout.js";
import { CHUNK_HEADER_BYTES, CLOSING, openingOf } from "../../traces/formats/recording/layout.js";
import { partsOf, SIGNALS, writeWhole } from "../output-file.js";
import { privateFolder } from "../private-folder.js";
import { onPath, recordingTool } from "./tool.js";

const POLL_MS = 100;
const VALGRIND_FLAGS = [
  ...["--tool=pagelab", "--command-line-only=yes", "--quiet", "--trace-children=yes", "--fair-sched=try", "--vgdb=no"],
  ...["--default-suppressions=no", "--show-below-main=yes", "--read-inline-info=no"],
];

/** Follows the file of chunks as it grows, by their headers alone. */
class Chunks {
  /** Of the whole chunks so far, up to the one that reaches the limit. */
  bytes = 0;
  references = 0;
  private readonly header = Buffer.alloc(CHUNK_HEADER_BYTES);

  constructor(
    readonly descriptor: number,
    private readonly limit: number,
  ) {}

  get isFull(): boolean {
    return this.references >= this.limit;
  }

  catchUp(): void {
    const { descriptor, header } = this;
    const { size } = fstatSync(descriptor);
    while (!this.isFull && readSync(descriptor, header, 0, header.length, this.bytes) === header.length) {
      const end = this.bytes + header.length + header.readUInt32LE(4);
      if (end > size) return;
      this.bytes = end;
      this.references += header.readUInt32LE(8);
    }
  }
}

/** One gzip member, made part by part. Its checksum shows any later damage. */
function* gzipped(...sources: Iterable<Uint8Array>[]): Generator<Uint8Array> {
  yield Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3);
  let [checksum, length] = [0, 0];
  for (const source of sources) {
    for (const part of source) {
      checksum = CRC32.buf(part, checksum);
      length += part.length;
      yield deflateRawSync(part, { level: 3, finishFlush: constants.Z_SYNC_FLUSH });
    }
  }
  const trailer = Buffer.alloc(8);
  trailer.writeInt32LE(checksum);
  trailer.writeUInt32LE(length % 2 ** 32, 4);
  yield Buffer.concat([deflateRawSync(""), trailer]);
}

/** Kills the processes that have the file of chunks among their arguments, which are all that are being recorded. */
function killRecorded(flag: string): void {
  for (const pid of readdirSync("/proc").filter((name) => /^\d+$/.test(name))) {
    try {
      if (readFileSync(`/proc/${pid}/cmdline`, "latin1").includes(Buffer.from(flag).toString("latin1")))
        process.kill(Number(pid), "SIGKILL");
    } catch {
      // It has ended by itself.
    }
  }
}

export interface RecordOptions {
  out: string;
  limit?: number;
  onProgress?(references: number): void;
}

/** The program keeps the standard streams. However it ends, what ran is recorded. */
export async function record(
  command: readonly string[],
  { out, limit = Infinity, onProgress }: RecordOptions,
): Promise<Ending> {
  const { valgrind, folder: tools } = recordingTool();
  if (!onPath(command[0]))
    throw inputError(
      `there is no program ${quoted(command[0])}; give its path, as in ./${command[0].replace(/.*\//, "")}`,
    );
  const folder = privateFolder();
  const path = join(folder, "chunks");
  const chunks = new Chunks(openSync(path, "w+"), limit);
  const own = [
    `--chunks=${path}`,
    `--log-file=${folder.replaceAll("%", "%%")}/log.%p`,
    ...(limit < Infinity ? [`--limit=${limit}`] : []),
  ];
  const child = spawn(valgrind, [...VALGRIND_FLAGS, ...own, "--", ...command], {
    stdio: "inherit",
    env: { ...process.env, VALGRIND_LIB: tools },
  });

  let interruptions = 0;
  const onSignal = (signal: NodeJS.Signals) => {
    // A terminal sends Ctrl-C to the program itself. A second one ends a program that ignores it.
    if (++interruptions > 1) killRecorded(own[0]);
    else if (signal !== "SIGINT" || !process.stdin.isTTY) child.kill(signal);
  };
  const poll = () => {
    chunks.catchUp();
    if (chunks.isFull) killRecorded(own[0]);
    onProgress?.(chunks.references);
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  const timer = setInterval(poll, POLL_MS);
  try {
    const [status, signal] = await once(child, "exit");
    clearInterval(timer);
    poll();
    rmSync(path);
    const logs = readdirSync(folder).map((name) =>
      readFileSync(join(folder, name), "utf8").replace(/^==\d+== ?/gm, ""),
    );
    const trouble = /^pagelab: cannot write.*|^valgrind: .*|^vex .*unhandled instruction.*/m.exec(logs.join("\n"))?.[0];
    if (trouble?.startsWith("pagelab"))
      throw inputError(`there is no room for the recording in ${folder}; set TMPDIR, or add --limit`);
    if (chunks.references === 0)
      throw inputError(`Valgrind could not start ${quoted(command[0])}${trouble ? `: ${printable(trouble)}` : ""}`);
    const ending: Ending = chunks.isFull
      ? { limit }
      : {
          status: status ?? undefined,
          signal: signal ?? undefined,
          interrupted: interruptions > 0 || undefined,
          trouble,
        };
    await writeWhole(out, gzipped([openingOf(ending)], partsOf(chunks.descriptor, chunks.bytes), [CLOSING]), false);
    return ending;
  } finally {
    clearInterval(timer);
    closeSync(chunks.descriptor);
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
