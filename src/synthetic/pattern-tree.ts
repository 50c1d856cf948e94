// Walks a pattern and its parts.

import type { Pattern, PatternOptions, SimplePattern } from "./scenario.js";

export type Inherited = Pick<PatternOptions, "writes" | "burst" | "region">;

export const inherit = (outer: Inherited, { writes, burst, region }: Pattern): Inherited => ({
  writes: writes ?? outer.writes,
  burst: burst ?? outer.burst,
  region: region ?? outer.region,
});

const childrenOf = (pattern: Pattern) =>
  pattern.type === "mix" ? pattern.parts : pattern.type === "sequence" ? pattern.steps : undefined;

export function leavesOf(
  pattern: Pattern | undefined,
  outer: Inherited = {},
): (Inherited & { pattern: SimplePattern })[] {
  if (!pattern) return [];
  const options = inherit(outer, pattern);
  return (
    childrenOf(pattern)?.flatMap((child) => leavesOf(child, options)) ?? [
      { ...options, pattern: pattern as SimplePattern },
    ]
  );
}
