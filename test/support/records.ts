import { Op } from "../../src/kernel/batch.js";
import { originalPage } from "../../src/traces/page-names.js";
import { parseTrace } from "../../src/traces/trace.js";

/** A trace's references as tokens such as "3w", under the input's own page names; control records as "op4:16". */
export function tokensOf({ batches, names }) {
  return batches.flatMap(({ ops, high, low, length }) =>
    Array.from({ length }, (_, at) => {
      const page = originalPage(names, high[at], low[at]);
      return ops[at] > Op.Fetch ? `op${ops[at]}:${page}` : `${page}${ops[at] === Op.Write ? "w" : ""}`;
    }),
  );
}

export const read = (content, options?) => tokensOf(parseTrace(content, options)).join(" ");
