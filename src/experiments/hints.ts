import { sum } from "../base/arrays.js";
import { grouped } from "../base/text.js";
import { AddressLayout } from "../hardware/address-layout.js";
import type { Scenario } from "../synthetic/scenario.js";
import type { Decoded } from "../traces/decoder.js";
import type { Trace } from "../traces/trace.js";
import { isScenario, type SourceOptions, sourceOf } from "./source.js";
import { censusOf } from "./survey.js";

const LEAST_REFERENCES = 50;
const MOSTLY_DISTINCT = 0.9;

/** Adds a warning if bare decimals were read as pages and hardly ever repeat, as addresses would. */
export function hintAtAddresses(
  { input, guessedPages }: Pick<Decoded, "input" | "guessedPages">,
  pages: number,
  references: number,
): void {
  if (!guessedPages || references < LEAST_REFERENCES || pages < MOSTLY_DISTINCT * references) return;
  input.warnings.push(
    `read as page numbers, ${grouped(pages)} of the ${grouped(references)} references are distinct; if they are addresses, add --format addresses`,
  );
}

/** The same for a held workload, whose pages have not been counted yet. */
export function hintAtAddressesIn(workload: Trace | Scenario, { pageSize, levels }: SourceOptions): void {
  if (isScenario(workload) || !workload.guessedPages) return;
  const { pages } = censusOf(sourceOf(workload, { pageSize, levels }), new AddressLayout(pageSize, levels));
  hintAtAddresses(workload, sum([...pages.values()]), workload.references);
}
