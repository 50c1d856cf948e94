import { usageError } from "../base/errors.js";
import { quoted } from "../base/text.js";
import { oneOf, suggestion } from "../base/validate.js";
import { type PagerDefinition, SEES, type Sees } from "./contract.js";
import { allowedValues, choicesOf, type ParameterValue, parseParameters } from "./parameters.js";
import { BUILT_IN } from "./registry.js";

/** A built-in pager's name with any parameters, such as "lru-k:k=3", or a definition of one's own. */
export type PagerOption = string | PagerDefinition;

/** A pager with its parameters checked. */
export interface PagerChoice {
  /** The name that results show. */
  label: string;
  sees: Sees;
  definition: PagerDefinition;
  params: Record<string, ParameterValue>;
  builtIn: boolean;
}

export function choosePager(option: PagerOption): PagerChoice {
  if (typeof option === "string") {
    const [name, ...assignments] = option.trim().split(":");
    return configurePager(findBuiltIn(name), assignments);
  }
  return configurePager(option, []);
}

export function configurePager(definition: PagerDefinition, assignments: readonly string[]): PagerChoice {
  if (typeof definition?.create !== "function") {
    throw usageError(
      'a pager is a name such as "clock", or an object with a create(context) function; see docs/writing-a-pager.md',
    );
  }
  const name = String(definition.name ?? "custom");
  const params = parseParameters(name, definition.parameters ?? {}, assignments);
  return {
    label: [name, ...Object.entries(params).map(([key, value]) => `${key}=${value}`)].join(":"),
    sees: oneOf(`what ${name} sees`, definition.sees ?? "bits", SEES),
    definition,
    params,
    builtIn: BUILT_IN.includes(definition),
  };
}

function findBuiltIn(name: string): PagerDefinition {
  const namesOf = (definition: PagerDefinition) => [definition.name ?? "", ...(definition.aliases ?? [])];
  const letters = (text: string) => text.toLowerCase().replace(/[-_]/g, "");
  const found = BUILT_IN.find((definition) => namesOf(definition).map(letters).includes(letters(name)));
  if (found) return found;
  const hint = suggestion(name, BUILT_IN.flatMap(namesOf));
  throw usageError(`there is no pager ${quoted(name)}.${hint} "pagelab pagers" lists them all.`);
}

/** A built-in pager, described in plain data. */
export interface PagerInfo {
  name: string;
  aliases: string[];
  sees: Sees;
  summary: string;
  /** `default` is null where it depends on the frame count. */
  parameters: { name: string; default: ParameterValue | null; values: string; about: string }[];
}

/** Describes every built-in pager. */
export function listPagers(): PagerInfo[] {
  return BUILT_IN.map(({ name = "", aliases = [], sees = "bits", summary = "", parameters = {} }) => ({
    name,
    aliases: [...aliases],
    sees,
    summary,
    parameters: Object.entries(parameters).map(([key, parameter]) => ({
      name: key,
      default: typeof parameter.default === "function" ? null : parameter.default,
      values: allowedValues(parameter),
      about: parameter.about ?? "",
    })),
  }));
}

/** A built-in pager's name, and then that name with each other value of each switch or choice that it has. */
export function variantsOf({ name = "", parameters = {} }: PagerDefinition): string[] {
  const others = Object.entries(parameters).flatMap(([key, parameter]) =>
    choicesOf(parameter).flatMap((value) => (value === parameter.default ? [] : `${name}:${key}=${value}`)),
  );
  return [name, ...others];
}
