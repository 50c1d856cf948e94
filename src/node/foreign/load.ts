import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { pagerError, usageError } from "../../base/errors.js";

import { Breach, ENDLESS } from "../../kernel/guard.js";
import type { PagerDefinition } from "../../pagers/contract.js";
import { parseParameters, withNewDefaults } from "../../pagers/parameters.js";
import { decodeFile } from "../../traces/reading/encoding.js";
import { fileError } from "../files.js";
import type { ReplyRecord } from "./channel.js";
import { Channel } from "./channel.js";
import { LANGUAGES } from "./languages.js";
import { METHODS, Reply, Request } from "./protocol.js";
import type { Remote } from "./remote-pager.js";
import { RemotePager } from "./remote-pager.js";

const CHANGING_CALL = /\b(clear_?referenced|write_?back|give_?back)\b/i;
const NEXT_USE = /\b(next_use|nextUse)\s*\(\s*\)/;
const PARAMETER = /\bparam\(\s*["'](\w+)["']\s*,\s*(-?[\d.]+)?/g;
/** Under local replacement each process has a pager, and each pager a process. */
const MOST_AT_ONCE = 200;

const channels = new Set<Channel>();
let root: string | undefined;

/** A folder that goes when pagelab does: at its exit, or after a signal by a shell that waits for just that. */
function privateFolder(): string {
  try {
    if (root === undefined) {
      const folder = mkdtempSync(join(tmpdir(), "pagelab-"));
      const sweeper = spawn("sh", ["-c", 'read _; rm -rf "$0"', folder], {
        stdio: ["pipe", "ignore", "ignore"],
        detached: true,
      });
      sweeper.on("error", () => {}).unref();
      (sweeper.stdin as unknown as { unref(): void }).unref();
      process.once("exit", () => {
        for (const channel of channels) channel.close();
        rmSync(folder, { recursive: true, force: true });
        sweeper.kill();
      });
      root = folder;
    }
    return mkdtempSync(join(root, "pager-"));
  } catch (thrown) {
    throw fileError("write", `a temporary folder in ${tmpdir()} (set TMPDIR)`, thrown);
  }
}

/** A Machine never says that it is done, so its pager's process ends when nothing can reach it. */
const abandoned = new FinalizationRegistry<Channel>((channel) => channel.close());

/** Builds a pager in C, C++, Python or Java. Each of its runs is served by a process, and processes are used again. */
export function loadForeignPager(path: string, assignments: readonly string[]): PagerDefinition {
  if (process.platform === "win32")
    throw usageError(`a pager in another language needs Linux or macOS; on Windows, run pagelab in WSL`);
  const language = LANGUAGES[extname(path).toLowerCase()];
  const text = decodeFile(readFileSync(path));
  const code = text.replace(language.comment, "$1");
  const folder = privateFolder();
  const { command, placeOf } = language.build({ path, text, folder });

  const parameters = Object.fromEntries(
    Array.from(code.matchAll(PARAMETER), ([, name, value]) => [name, { default: Number(value ?? 0) }]),
  );
  const params = parseParameters(path, parameters, assignments);
  const words = Object.entries(params).map(([name, value]) => `${name}=${value}`);

  function failure(record: ReplyRecord | undefined): Breach {
    const [what, hint = ""] =
      record?.op === Reply.Fail ? record.text.split("\n") : ["ended its process, which a pager must not"];
    const place = placeOf(hint);
    const endless = record?.op === Reply.Fail && record.a === 1;
    return new Breach(`${endless ? ENDLESS : what}${place ? `, at ${place}` : ""}`, endless);
  }

  function start(): { channel: Channel; defined: number } {
    const channel = new Channel([...command, ...words], folder);
    for (const other of channels) if (!other.isOpen) channels.delete(other);
    channels.add(channel);
    const hello = channel.receive();
    if (hello?.op === Reply.Hello) return { channel, defined: hello.a };
    channel.close();
    throw pagerError(`${path} ${failure(hello).message}`);
  }

  const { channel: first, defined } = start();
  for (const [call, method] of METHODS.entries()) {
    const isWritten = language.definitionOf(method).test(code);
    if (defined & (1 << call) || (call !== Request.Evict && !isWritten)) continue;
    first.close();
    throw pagerError(
      `${path} ${isWritten ? `defines ${method} with other parameters than the starter's` : "must define evict"}; "pagelab pagers --starter ${language.name}" prints one`,
    );
  }

  const idle = [first];
  const busy = new Set<Channel>();
  const remote: Remote = {
    defined,
    changesMachine: CHANGING_CALL.test(code),
    seesFuture: NEXT_USE.test(code),
    readsTime: /(\b|_)now\s*\(\s*\)/.test(code),
    take(user) {
      for (const channel of busy) if (!channel.isOpen) busy.delete(channel);
      if (busy.size >= MOST_AT_ONCE) throw new Breach(`would need more than ${MOST_AT_ONCE} processes at once`);
      const channel = idle.pop() ?? start().channel;
      busy.add(channel);
      abandoned.register(user, channel, channel);
      return channel;
    },
    giveUp(channel) {
      abandoned.unregister(channel);
      busy.delete(channel);
      idle.push(channel);
    },
    failure,
  };
  const definition: PagerDefinition = {
    name: [path, ...words].join(":"),
    parameters: withNewDefaults(parameters, params),
    sees: remote.seesFuture ? "future" : defined & (1 << Request.Hit) ? "accesses" : "bits",
    create() {
      throw usageError(`${path} runs in a process of its own, and cannot be created by hand`);
    },
  };
  definition.origin = {
    kind: "process",
    asked: [path, ...assignments].join(":"),
    loaded: definition,
    // It may import any source file, at any time.
    uses: (other) => /\.(py|java|[ch](pp|xx|c|h)?|inc)$/i.test(other),
    connect: (context, machine) => new RemotePager(remote, context, machine),
  };
  return definition;
}
