import type { QuizOptions } from "../../experiments/quiz/quiz.js";
import { quiz } from "../../experiments/quiz/quiz.js";
import { withFilesLoaded } from "../../node/option-files.js";
import { csv, json } from "../../report/data.js";
import type { QuizView } from "../../report/quiz.js";
import { answerRows, quizText, sheetsData } from "../../report/quiz.js";
import { print, style, terminalWidth } from "../terminal.js";

export async function main(
  _: undefined,
  flags: QuizOptions & Omit<QuizView, "width"> & { csv?: boolean; json?: boolean },
): Promise<void> {
  const sheets = quiz(await withFilesLoaded(flags));
  if (flags.json) print(json({ sheets: sheetsData(sheets) }));
  else print(flags.csv ? csv(answerRows(sheets)) : quizText(sheets, { ...flags, width: terminalWidth() }, style()));
}
