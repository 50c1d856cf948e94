import { useState } from "preact/hooks";
import type { Step } from "../../experiments/explain/step.js";
import type { Result } from "../../experiments/runs/run-result.js";
import { gridLatex, gridMarkdown, gridOf } from "../../report/steps.js";
import { Table } from "./table.js";

export const MOST_GRID_FRAMES = 32;

interface Props {
  result: Result;
  /** Those up to the current one, and some after it. */
  steps: Step[];
  at: number;
  predict: boolean;
}

/** The textbook's grid up to the current step. When predicting, the steps after it are there to be filled in. */
export function GridPanel({ result, steps, at, predict }: Props) {
  const [answers, setAnswers] = useState<Record<string, string>>({});
  const [checked, setChecked] = useState(false);
  const [copied, setCopied] = useState("");
  const played = steps.filter(({ reference }) => reference <= at);
  const shown = predict ? steps : played;
  if (shown.length === 0) return null;

  const { labels, columns, legend } = gridOf({ ...result, steps: shown });
  const faultRow = result.frames + 2;
  const asked = shown.slice(played.length).flatMap((step) => [
    ...step.frames.map((held, frame) => ({
      key: `frame ${frame} after step ${step.reference}`,
      right: held?.page ?? "",
    })),
    { key: `fault at step ${step.reference}`, right: step.outcome === "fault" ? "F" : "" },
  ]);
  const isRight = ({ key, right }: (typeof asked)[0]) =>
    (answers[key] ?? "")
      .trim()
      .replace(/^[.-]$/, "")
      .toLowerCase() === right.toLowerCase();

  const cellAt = (row: number, column: number) => {
    if (column < played.length || row < 2) return columns[column][row].trim();
    const question = row <= faultRow && asked[(column - played.length) * (faultRow - 1) + row - 2];
    if (!question) return "";
    const answer = (value: string) => {
      setAnswers({ ...answers, [question.key]: value });
      setChecked(false);
    };
    return (
      <input
        aria-label={question.key}
        aria-invalid={checked && !isRight(question)}
        size={2}
        value={answers[question.key] ?? ""}
        onInput={(event) => answer(event.currentTarget.value)}
      />
    );
  };
  const copy = (name: string, textOf: typeof gridMarkdown) => async () => {
    await navigator.clipboard?.writeText(textOf({ ...result, steps: played })).then(
      () => setCopied(`${name} copied.`),
      () => setCopied("The browser did not allow copying."),
    );
  };
  const [header, ...rows] = labels.map((label, row) => [label, ...columns.map((_, column) => cellAt(row, column))]);
  return (
    <div class="grid">
      <Table
        caption={
          asked.length > 0 ? "Fill in the page in each frame, and F for a fault" : legend.replaceAll("   ", ", ")
        }
        header={header.map(String)}
        rows={rows}
      />
      <p class="actions">
        {asked.length > 0 && (
          <button type="button" class="primary" onClick={() => setChecked(true)}>
            Check
          </button>
        )}
        {played.length > 0 && [
          <button key="markdown" type="button" onClick={copy("Markdown", gridMarkdown)}>
            Copy as Markdown
          </button>,
          <button key="latex" type="button" onClick={copy("LaTeX", gridLatex)}>
            Copy as LaTeX
          </button>,
        ]}
        <span role="status">
          {checked && asked.length > 0 ? `${asked.filter(isRight).length} of ${asked.length} cells right` : copied}
        </span>
      </p>
    </div>
  );
}
