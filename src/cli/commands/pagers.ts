import { readFileSync } from "node:fs";
import { usageError } from "../../base/errors.js";
import { oneOf } from "../../base/validate.js";
import { packaged } from "../../node/package.js";
import { listPagers } from "../../pagers/choice.js";
import { json } from "../../report/data.js";
import { pagersText } from "../../report/pagers.js";
import { print, style, terminalWidth } from "../terminal.js";

const STARTERS = { ts: "ts", typescript: "ts", c: "c", cpp: "c", "c++": "c", python: "py", py: "py", java: "java" };

export function main(
  _: undefined,
  flags: { json?: boolean; starter?: string | true; hardware?: boolean; handler?: boolean },
): void {
  const kind = flags.handler ? "handler" : flags.hardware ? "hardware" : "pager";
  if (kind !== "pager" && !flags.starter) throw usageError(`--${kind} belongs with --starter`);
  const language =
    flags.starter &&
    oneOf(
      "--starter",
      flags.starter === true ? "ts" : flags.starter,
      Object.keys(STARTERS) as (keyof typeof STARTERS)[],
    );
  if (language) print(readFileSync(packaged(`docs/starters/${kind}.${STARTERS[language]}`), "utf8").trimEnd());
  else print(flags.json ? json({ pagers: listPagers() }) : pagersText(listPagers(), terminalWidth(), style()));
}
