import { type QuizOptions, quiz } from "../../experiments/quiz.js";
import { seedOf } from "../../kernel/settings.js";
import { withPagersLoaded } from "../../node/pager-list.js";
import { quizText } from "../../report/quiz.js";
import { print, style, terminalWidth } from "../terminal.js";

export async function main(
  _: undefined,
  flags: QuizOptions & { answers?: boolean; markdown?: boolean },
): Promise<void> {
  const problems = quiz(await withPagersLoaded(flags));
  print(quizText(problems, { ...flags, seed: seedOf(flags.seed), width: terminalWidth() }, style()));
}
