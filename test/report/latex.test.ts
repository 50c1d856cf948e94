import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { upTo } from "../../src/base/arrays.js";
import { explain } from "../../src/index.js";
import { stepsLatex } from "../../src/report/steps.js";

const NAMES = ["a_b", "50%", "x&y", "$", "~^", "\\end", "<|>", "页面", "😀", "café", "þ", "a--b", "W".repeat(120)];
const hasLatex = spawnSync("pdflatex", ["--version"]).status === 0;

test.skipIf(!hasLatex && !process.env.CI).each([
  [
    "a book's string",
    upTo(60).map((step) => `${(step * 7) % 11}${step % 3 ? "" : "w"}`),
    { frames: 3, pager: "clock" },
  ],
  ["wide cells", upTo(30).map((step) => 10_000 + ((step * 7) % 11)), { frames: 4, pager: "aging", tlb: 2 }],
  ["many frames", upTo(10), { frames: 100, pager: "car" }],
  ["any names", NAMES, { frames: 2, pager: "car" }],
])("the table of %s compiles, and stays on an A4 page", (_, pages, options) => {
  const folder = mkdtempSync(join(tmpdir(), "pagelab-test-"));
  const body = stepsLatex(explain(pages, options), true);
  const input = `\\documentclass[a4paper]{article}\n\\begin{document}\n${body}\n\\end{document}\n`;
  writeFileSync(join(folder, "a.tex"), input);
  const { status, stdout } = spawnSync("pdflatex", ["-interaction=nonstopmode", "a.tex"], {
    cwd: folder,
    encoding: "utf8",
  });
  rmSync(folder, { recursive: true });
  expect([status, stdout.match(/^(!|Overfull).*/gm)]).toEqual([0, null]);
});
