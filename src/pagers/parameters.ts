import { usageError } from "../base/errors.js";
import { listed, quoted } from "../base/text.js";
import { oneOf, suggestion } from "../base/validate.js";

interface NumberParameter {
  /** A number, or a function of the frame count. */
  default: number | ((frames: number) => number);
  min?: number;
  max?: number;
  integer?: boolean;
  about?: string;
}

export type Parameter =
  | NumberParameter
  | { default: boolean; about?: string }
  | { default: string; choices: readonly string[]; about?: string };

export type Parameters = Record<string, Parameter>;
export type ParameterValue = number | boolean | string;

type ValueOf<P> = P extends { default: boolean } ? boolean : P extends { choices: readonly (infer C)[] } ? C : number;
export type ParameterValues<P> = { [Name in keyof P]: ValueOf<P[Name]> };

/** Checks assignments such as "k=3" against what the pager declares. */
export function parseParameters(
  pager: string,
  declared: Parameters,
  assignments: readonly string[],
): Record<string, ParameterValue> {
  const names = Object.keys(declared);
  const values: Record<string, ParameterValue> = {};
  for (const assignment of assignments) {
    const [, key = assignment, text] = /^(.*?)=(.*)$/.exec(assignment) ?? [];
    const name = names.find((candidate) => candidate.toLowerCase() === key.toLowerCase());
    if (name === undefined) {
      const known = names.length === 0 ? "It takes none." : `It takes ${listed(names)}.${suggestion(key, names)}`;
      throw usageError(`${pager} has no parameter ${quoted(key)}. ${known}`);
    }
    if (text === undefined) throw usageError(`give the parameter a value, as in ${pager}:${name}=VALUE`);
    if (Object.hasOwn(values, name)) throw usageError(`${pager}:${name} is given twice; keep one`);
    values[name] = parseValue(`${pager}:${name}`, declared[name], text);
  }
  return values;
}

function parseValue(name: string, parameter: Parameter, text: string): ParameterValue {
  if ("choices" in parameter) return oneOf(name, text, parameter.choices);
  if (typeof parameter.default === "boolean") return oneOf(name, text, ["true", "false"]) === "true";
  const { min = -Infinity, max = Infinity, integer } = parameter as NumberParameter;
  const value = text.trim() === "" ? Number.NaN : Number(text);
  if (Number.isFinite(value) && value >= min && value <= max && (!integer || Number.isInteger(value))) return value;
  throw usageError(`${name} must be ${allowedValues(parameter)}; got ${quoted(text)}`);
}

/** The values that a parameter takes, in words. */
export function allowedValues(parameter: Parameter): string {
  if ("choices" in parameter) return listed(parameter.choices, "or");
  if (typeof parameter.default === "boolean") return "true or false";
  const { min, max, integer } = parameter as NumberParameter;
  const kind = integer ? "a whole number" : "a number";
  if (min === undefined) return max === undefined ? kind : `${kind} up to ${max}`;
  return max === undefined ? `${kind} from ${min}` : `${kind} from ${min} to ${max}`;
}

export function defaultValues(declared: Parameters, frames: number): Record<string, ParameterValue> {
  return Object.fromEntries(
    Object.entries(declared).map(([name, { default: value }]) => [
      name,
      typeof value === "function" ? value(frames) : value,
    ]),
  );
}

/** A parameter that is a share of the frames. */
export const share = (value: number, about: string, max = 1) => ({ default: value, min: 0, max, about });

/** How many frames a share comes to, rounded down. The nudge keeps 0.29 × 100 from becoming 28. */
export const framesIn = (fraction: number, frames: number): number => Math.floor(fraction * frames + 1e-9);

/** Every value of a switch or a choice; none for a number. */
export const choicesOf = (parameter: Parameter): readonly ParameterValue[] =>
  "choices" in parameter ? parameter.choices : typeof parameter.default === "boolean" ? [true, false] : [];
