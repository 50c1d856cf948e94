import { counted } from "../../base/text.js";
import { prepare } from "../../experiments/compare.js";
import { explainRun } from "../../experiments/explain/explain.js";
import { reviewedInput } from "../../experiments/hints.js";
import { holdInput } from "../../node/input.js";
import { withPagersLoaded } from "../../node/pager-list.js";
import { jsonParts } from "../../report/data.js";
import { inputHeading } from "../../report/describe.js";
import { stepsMarkdown, stepsText } from "../../report/steps.js";
import { type Flags, inputFrom, optionsFrom } from "../flags.js";
import { print, printAll, showProgress, style, tellOfInput, tellOfPagers, terminalWidth } from "../terminal.js";

interface ExplainFlags extends Flags {
  verbose?: boolean;
  from?: number;
  to?: number;
}

export async function main(argument: string | undefined, flags: ExplainFlags): Promise<void> {
  const origin = inputFrom(argument, flags);
  const options = await withPagersLoaded(optionsFrom(flags));
  const workload = await holdInput(origin, options, showProgress);
  const { source, settings } = prepare(workload, options);
  const results = settings.map((each) => explainRun(source, each, flags, settings.length));
  const input = reviewedInput(workload, origin.name, options);

  if (flags.json) {
    await printAll(jsonParts({ input, results }));
  } else if (flags.markdown) {
    print(results.map((result) => stepsMarkdown(result, flags.verbose)).join("\n\n"));
  } else {
    const tables = results.map((result) =>
      stepsText(result, { width: terminalWidth(), verbose: flags.verbose }, style()),
    );
    print(`${inputHeading(input, [counted(source.references, "reference")], style())}\n${tables.join("\n\n\n")}`);
  }
  tellOfPagers(results);
  tellOfInput(input, !flags.markdown);
}
