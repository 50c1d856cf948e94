import { readFileSync } from "node:fs";
import { usageError } from "../../base/errors.js";
import { oneOf } from "../../base/validate.js";
import { packaged } from "../../node/package.js";
import { listPagers } from "../../pagers/choice.js";
import { json } from "../../report/data.js";
import { pagersText } from "../../report/pagers.js";
import { print, style, terminalWidth } from "../terminal.js";

const STARTERS = { ts: "ts", typescript: "ts", c: "c", cpp: "c", "c++": "c", python: "py", py: "py", java: "java" };

export function main(_: undefined, flags: { json?: boolean; starter?: string | true; hardware?: boolean }): void {
  if (flags.hardware && !flags.starter) throw usageError("--hardware belongs with --starter");
  const language =
    flags.starter &&
    oneOf(
      "--starter",
      flags.starter === true ? "ts" : flags.starter,
      Object.keys(STARTERS) as (keyof typeof STARTERS)[],
    );
  if (language)
    print(
      readFileSync(
        packaged(`docs/starters/${flags.hardware ? "hardware" : "pager"}.${STARTERS[language]}`),
        "utf8",
      ).trimEnd(),
    );
  else print(flags.json ? json({ pagers: listPagers() }) : pagersText(listPagers(), terminalWidth(), style()));
}
