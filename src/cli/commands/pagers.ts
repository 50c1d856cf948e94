import { readFileSync } from "node:fs";
import { packaged } from "../../node/package.js";
import { listPagers } from "../../pagers/choice.js";
import { json } from "../../report/data.js";
import { pagersText } from "../../report/pagers.js";
import { print, style, terminalWidth } from "../terminal.js";

export function main(_: undefined, flags: { json?: boolean; starter?: boolean }): void {
  if (flags.starter) print(readFileSync(packaged("docs/starter-pager.ts"), "utf8").trimEnd());
  else print(flags.json ? json({ pagers: listPagers() }) : pagersText(listPagers(), terminalWidth(), style()));
}
