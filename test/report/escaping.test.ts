import { readFileSync } from "node:fs";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { scratch } from "../support/command.js";
import { CLOCK } from "../support/pager-sources.js";

const { path, file, pagelab } = scratch();
const HOSTILE = `<script>"&'`;

test("titles, process names, pager files and file names stay text in HTML and SVG", () => {
  const process = { name: HOSTILE, references: 500, pattern: { type: "uniform", pages: 30 } };
  file(
    `${HOSTILE}.json`,
    JSON.stringify({ version: 1, title: HOSTILE, description: `${HOSTILE}\x1b`, processes: [process, process] }),
  );
  file(`${HOSTILE}.ts`, CLOCK);
  for (const command of ["run", "sweep"]) {
    const { status, stdout } = pagelab([
      command,
      `${HOSTILE}.json`,
      "--frames",
      "8",
      "--pager",
      `car,${HOSTILE}.ts`,
      "--html",
      "r.html",
      "--svg",
      "r.svg",
    ]);
    expect([status, stdout.includes("\x1b")]).toEqual([0, false]);
    for (const name of ["r.html", "r.svg"]) {
      const markup = readFileSync(path(name), "utf8");
      expect(markup).not.toMatch(/<script|\b(src|href)=/);
      expect(parseHTML(markup).document.querySelector("svg").textContent).toContain(`${HOSTILE}.ts`);
    }
  }
  const { document } = parseHTML(readFileSync(path("r.html"), "utf8"));
  expect(document.querySelector("h1").textContent).toBe(HOSTILE);
  expect(document.querySelector("code").textContent).toMatch(/^pagelab sweep .* --html r.html/);
  const charts = Array.from(document.querySelectorAll("svg"), (svg) => svg.getAttribute("aria-label")).join("\n");
  expect(charts).toMatch(
    /^Fault rate.*\nFault rate over time.*\ncar: target.*\ncar: histories.*\nWorking set.*\nFaults per process$/,
  );
});

test("a file name that looks like a formula stays text in CSV", () => {
  file("=1+1,x", "1 2");
  expect(pagelab(["run", "=1+1,x", "--frames", "1", "--csv"]).stdout.split("\n")[1]).toMatch(/^"'=1\+1,x",car,/);
});

test("page names stay text in Markdown", () => {
  expect(pagelab(["explain", "--refs", "<script> a|b", "--frames", "1", "--markdown"]).stdout).toContain(
    "| page | \\<script\\> | a\\|b |",
  );
});
