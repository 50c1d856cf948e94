// npm run bench -- [TRACE] [--lackey TRACE] [--course TRACE] [--only SECTION]... [--peer NAME=COMMAND]...    docs/performance.md has the details.

import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { command } from "./command.js";
import { grading } from "./grading.js";
import { library } from "./library.js";
import { ownPagers } from "./own-pagers.js";
import { course, program } from "./program.js";
import { reading } from "./reading.js";
import { recording } from "./recording.js";
import { scaling } from "./scaling.js";
import { throughput } from "./throughput.js";
import { asText, peerCommand, storageLike } from "./workloads.js";

const list = { type: "string", multiple: true } as const;
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: list, peer: list, lackey: { type: "string" }, course: { type: "string" } },
});
const peers = new Map(
  values.peer?.map((peer) => [peer.slice(0, peer.indexOf("=")), peer.slice(peer.indexOf("=") + 1)]),
);
const floor = peers.get("floor");
const folder = mkdtempSync(join(tmpdir(), "pagelab-bench-"));

let written: string | undefined;
function text(): string {
  written ??= asText(positionals[0] ?? storageLike(6_000_000), folder, "trace");
  return written;
}

const SECTIONS: Record<string, () => void> = {
  throughput: () => throughput(folder),
  command: () => command(text(), peers),
  program() {
    const least = floor === undefined ? undefined : peerCommand(floor, text());
    if (least && values.course) course(values.course, least);
    program(values.lackey, folder, least);
  },
  library: () => library(text(), folder),
  pagers: () => ownPagers(text(), folder),
  reading,
  recording: () => recording(folder),
  grading: () => grading(folder),
  scaling: () => scaling(folder),
};

try {
  console.log(
    `${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}, ${positionals[0] ?? "a generated workload"}`,
  );
  for (const name of values.only ?? Object.keys(SECTIONS)) {
    if (!Object.hasOwn(SECTIONS, name)) throw new Error(`--only takes ${Object.keys(SECTIONS).join(", ")}`);
    console.log(`\n${name}`);
    SECTIONS[name]();
  }
} finally {
  rmSync(folder, { recursive: true });
}
