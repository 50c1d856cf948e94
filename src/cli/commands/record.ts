import { existsSync, statSync } from "node:fs";
import { constants } from "node:os";
import { counted, shellWord } from "../../base/text.js";
import { wholeNumber } from "../../base/validate.js";
import { inputAt } from "../../node/input.js";
import { profileInput } from "../../node/profile-file.js";
import { record } from "../../node/recording/record.js";
import { recordingSummary } from "../../report/profile.js";
import { PLAIN } from "../../report/table.js";
import { Outputs } from "../output-files.js";
import { commandRunner, statusLine, tell, tellOfInput } from "../terminal.js";

export async function main(command: string[], flags: { out?: string; limit?: string }): Promise<void> {
  const out = flags.out ?? "pagelab.rec";
  const limit = flags.limit === undefined ? undefined : wholeNumber("--limit", flags.limit, 1);
  // Refuses an output that cannot be written, or that is the program or a file that it is given.
  const outputs = new Outputs(out);
  for (const word of command.filter(existsSync)) outputs.guard(statSync(word));
  const show = statusLine();
  const { status, signal } = await record(command, {
    out,
    limit,
    onProgress: (references) => show(() => `recording: ${counted(references, "reference")}`),
  });

  const { input, profile } = await profileInput(
    inputAt(out.includes("/") || out.includes(".") ? out : `./${out}`),
    {},
    commandRunner(),
  );
  for (const line of recordingSummary(input, profile, shellWord(out), PLAIN).split("\n")) tell(line);
  tellOfInput(input, true);
  process.exitCode = signal ? 128 + constants.signals[signal as NodeJS.Signals] : status;
}
