import { PagelabError } from "../../base/errors.js";
import { printable } from "../../base/text.js";
import type { CheckOptions } from "../../node/checking/check-here.js";
import { checkPager } from "../../node/checking/check-pager.js";
import { checkText, replayCommands } from "../../report/check.js";
import { json } from "../../report/data.js";
import { print, style } from "../terminal.js";

const FAILED = 1;

export async function main(
  pager: string,
  { json: asJson, ...options }: CheckOptions & { json?: boolean },
): Promise<void> {
  try {
    const report = await checkPager(pager, options);
    const replay = report.failure ? replayCommands(report, report.failure, options) : [];
    process.exitCode = report.passed ? 0 : FAILED;
    print(asJson ? json({ ...report, replay: replay[0] }) : checkText(report, options, style()));
  } catch (thrown) {
    // A pager that does not even load has failed its check; that is no fault of the command line.
    if (!(thrown instanceof PagelabError) || thrown.kind !== "pager") throw thrown;
    process.exitCode = FAILED;
    print(
      asJson
        ? json({ pager, passed: false, error: thrown.message })
        : `${style().red("FAIL")} ${printable(thrown.message)}`,
    );
  }
}
