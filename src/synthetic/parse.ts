import { readYaml } from "../base/yaml.js";
import type { Scenario } from "./scenario.js";
import { newerKeysIn, validateScenario } from "./validate.js";

/** Checks a scenario that was built in code, and returns it. */
export function defineScenario({
  traces,
  ...scenario
}: Omit<Scenario, "version"> & Partial<Pick<Scenario, "version">>): Scenario {
  const version = Math.max(1, ...newerKeysIn(scenario).map(({ since }) => since));
  return { ...validateScenario({ version, ...scenario }, () => "scenario"), ...(traces && { traces }) };
}

/** Reads a scenario from YAML or JSON. `name` is for messages. */
export function parseScenario(text: string, { name = "scenario" }: { name?: string } = {}): Scenario {
  const { data, placeOf } = readYaml(text, name);
  return validateScenario(data, placeOf);
}
