import type { Sweep } from "../experiments/sweep/sweep.js";
import type { Timeline, WorkingSet } from "../experiments/timeline.js";
import type { InputInfo } from "../traces/format.js";
import type { BarChart, Chart } from "./chart.js";
import { faultRateOverTime, faultsPerProcess, sweepCharts, targetCharts, workingSetChart } from "./charts.js";
import { comparisonColumns, processTable } from "./comparison.js";
import { machineFacts, skippedNotes, workloadFacts } from "./describe.js";
import { escaped } from "./markup.js";
import { svgOf } from "./svg.js";
import { anomalyNotes, sweepTables } from "./sweep.js";
import { type Column, cellsOf } from "./table.js";

export interface Report {
  input: InputInfo;
  /** The command that makes this report again. */
  command: string;
  sweep: Sweep;
  /** Each pager, followed in detail at one frame count. */
  timelines: Timeline[];
  workingSet: WorkingSet;
}

const STYLE = `
:root { color-scheme: light dark; }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 50rem; margin: 2rem auto; padding: 0 1rem; }
h1 { margin-bottom: .25rem; line-height: 1.2; overflow-wrap: anywhere; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #8886; }
figure { margin: 1.5rem 0; break-inside: avoid; }
.scroll, pre { overflow-x: auto; }
pre { padding: .75rem 1rem; background: #8882; border-radius: .4rem; white-space: pre-wrap; overflow-wrap: anywhere; }
table { border-collapse: collapse; margin: 1rem 0; font-size: .9rem; font-variant-numeric: tabular-nums; }
caption { text-align: left; font-weight: 600; white-space: nowrap; }
th, td { padding: .15rem .55rem; text-align: right; white-space: nowrap; border-bottom: 1px solid #8884; }
.left { text-align: left; }`;

const paragraph = (text: string) => `<p>${escaped(text)}</p>`;
const figure = (chart: Chart | BarChart) => `<figure>${svgOf(chart)}</figure>`;

function table<Row>(caption: string, columns: readonly Column<Row>[], rows: readonly Row[]): string {
  const lines = cellsOf(columns, rows).map((cells, line) => {
    const tag = line === 0 ? "th" : "td";
    return `<tr>${cells.map((cell, index) => `<${tag}${columns[index].left ? ' class="left"' : ""}>${escaped(cell)}</${tag}>`).join("")}</tr>`;
  });
  return `<div class="scroll" tabindex="0"><table><caption>${escaped(caption)}</caption>${lines.join("\n")}</table></div>`;
}

/** One page with no scripts and no outside resources. */
export function htmlReport({ input, command, sweep, timelines, workingSet }: Report): string {
  const results = timelines.map(({ result }) => result);
  const title = escaped(input.title ?? input.name);
  const processes = processTable(results);
  const body = [
    `<h1>${title}</h1>`,
    ...(input.description ? [paragraph(input.description.replace(/\s+/g, " "))] : []),
    paragraph(`${input.name}: format ${[input.format, ...workloadFacts(results[0])].join(", ")}.`),
    ...[...skippedNotes(input), ...input.warnings].map(paragraph),
    "<h2>Curves</h2>",
    ...sweepCharts(sweep.results).map(figure),
    ...anomalyNotes(sweep).map(paragraph),
    ...sweepTables(sweep.results, false).map((each) => table(each.title, each.columns, each.rows)),
    "<h2>One run in detail</h2>",
    paragraph(`${machineFacts(results)}, seed ${results[0].seed}.`),
    table("Totals", comparisonColumns(results, { time: true }), results),
    ...[faultRateOverTime(timelines), ...targetCharts(timelines), workingSetChart(workingSet, results[0].frames)].map(
      figure,
    ),
    "<h2>Processes</h2>",
    figure(faultsPerProcess(results)),
    table("Counters", processes.columns, processes.rows),
    "<h2>To make this report again</h2>",
    `<pre><code>${escaped(command)}</code></pre>`,
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title} · pagelab</title>
<style>${STYLE}</style>
</head>
<body><main>
${body.join("\n")}
</main></body>
</html>
`;
}
