// The student's TypeScript as a script for the worker. Every line stays where it is.

import { parser } from "@lezer/javascript";
import { transform } from "sucrase";
import { messageOf } from "../base/errors.js";
import type { Problem } from "./problem.js";

const LOOPS = ["WhileStatement", "ForStatement", "DoStatement"];

/** A worker cannot interrupt itself, so each turn of each loop calls `$turn`, which throws once the time is up. */
function withTurns(script: string): string {
  const insertions: [at: number, text: string][] = [];
  parser.parse(script).iterate({
    enter({ name, node }) {
      if (!LOOPS.includes(name)) return;
      const body = name === "DoStatement" ? node.getChild("Statement") : node.getChildren("Statement").at(-1);
      // A body that is only a semicolon is no node of that kind.
      const { from, to } = body ?? node.getChild(";") ?? { from: node.to, to: node.to };
      insertions.push([from, "{$turn();"], [to, "}"]);
    },
  });
  insertions.sort((a, b) => a[0] - b[0]);
  return insertions.reduceRight((text, [at, added]) => text.slice(0, at) + added + text.slice(at), script);
}

export function compile(code: string): string | Problem {
  try {
    return withTurns(transform(code, { transforms: ["typescript", "imports"], disableESTransforms: true }).code);
  } catch (thrown) {
    const line = (thrown as { loc?: { line: number } }).loc?.line;
    return { message: `Your code does not compile: ${messageOf(thrown).replace(/ \(\d+:\d+\)$/, "")}`, line };
  }
}
