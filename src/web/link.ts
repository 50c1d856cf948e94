import { upTo } from "../base/arrays.js";
import { usageError } from "../base/errors.js";
import { listed, quoted } from "../base/text.js";
import { given, oneOf, wholeNumber } from "../base/validate.js";
import { LOAD_BITS, type LoadBit, REF_BITS, type RefBits } from "../hardware/mmu.js";
import { choosePager } from "../pagers/choice.js";
import type { LabField } from "../settings/declaration.js";
import type { SettingWith } from "../settings/lookup.js";
import { settingsWith } from "../settings/lookup.js";
import type { Format } from "../traces/formats/registry.js";
import { FORMATS } from "../traces/formats/registry.js";

/** The text fields under "More settings". A link has the lowest version that holds those in use, so older labs open it too. */
export const FIELDS: (LabField & { name: keyof FieldValues })[] = [
  ...settingsWith("lab").map(([name, field]) => ({ name, ...field })),
  { name: "ways", since: 3, label: "TLB ways", hint: "all" },
  {
    name: "record",
    since: 3,
    label: "What a line holds (a pattern or reading flag on each line)",
    hint: "{pid} {op} {address:x}",
    lines: true,
  },
  { name: "unit", since: 3, label: "Pattern's unit", hint: "1" },
];
const VERSIONS = upTo(Math.max(...FIELDS.map(({ since }) => since))).map((index) => String(index + 1));

export type FieldValues = Partial<Record<SettingWith<"lab"> | "ways" | "record" | "unit", string>>;

export const fieldValuesIn = (state: FieldValues): FieldValues =>
  given(Object.fromEntries(FIELDS.map(({ name }) => [name, state[name]])));
export const PANELS = ["pager", "tables", "grid"] as const;
export const MOST_FRAMES = 4096;

/** One of the two machines that the lab can show. */
export interface Side {
  pager: string;
  loadBit: LoadBit;
  refBits: RefBits;
}

/** Everything that a link holds. Of a dropped file it holds only the name. */
export interface LabState extends FieldValues {
  source: "refs" | "workload" | "file";
  /** The references, the name of a bundled workload, or the name of a file. */
  input: string;
  format?: Format;
  frames: number;
  /** Entries; 0 for no TLB. */
  tlb: number;
  sides: Side[];
  /** References played so far. */
  step: number;
  view: "steps" | "curves";
  predict: boolean;
  /** What each side shows; its pager by default. */
  panel?: (typeof PANELS)[number];
}

export const EXAMPLE: LabState = {
  source: "refs",
  input: "1 2 3 1 2w 8 7 6 3 4 3 1 2 7 6 4 1 3 1 2 5 3 9 1 4 2 3 8w 1 2 6 3 9 1",
  frames: 5,
  tlb: 2,
  sides: [
    { pager: "car", loadBit: "clear", refBits: "eager" },
    { pager: "clock", loadBit: "clear", refBits: "eager" },
  ],
  step: 23,
  view: "steps",
  predict: false,
};

const SIDE_SUFFIXES = ["", "2"];

/** The part of the address after #. */
export function toLink(state: LabState): string {
  const { source, input, format, frames, tlb, sides, step, view, predict, panel = "pager" } = state;
  const used = FIELDS.filter(({ name }) => state[name] !== undefined);
  const params = new URLSearchParams({
    v: String(Math.max(1, ...used.map(({ since }) => since))),
    [source]: input,
    ...(format && { format }),
    frames: String(frames),
    tlb: String(tlb),
    ...fieldValuesIn(state),
  });
  for (const [index, side] of sides.entries()) {
    for (const [key, value] of Object.entries(side)) params.set(key + SIDE_SUFFIXES[index], value);
  }
  params.set("step", String(step));
  params.set("view", view);
  if (predict) params.set("predict", "1");
  if (panel !== "pager") params.set("panel", panel);
  return String(params);
}

/** Checks every field. A pager can only be a built-in's name, so a link cannot bring code. */
export function fromLink(link: string): LabState {
  const params = new URLSearchParams(link.replace(/^#/, ""));
  const version = params.get("v");
  if (version === null) throw usageError("it has no version, so it may have been cut short");
  if (!VERSIONS.includes(version))
    throw usageError(`it has version ${quoted(version)}, and this lab reads versions ${listed(VERSIONS)}`);
  const source = (["refs", "workload", "file"] as const).find((key) => params.has(key));
  if (!source || !params.has("frames"))
    throw usageError("it lacks its references or its frame count, so it may have been cut short");

  const sides = SIDE_SUFFIXES.filter((suffix) => suffix === "" || params.has(`pager${suffix}`)).map((suffix) => ({
    pager: choosePager(params.get(`pager${suffix}`) ?? "car").label,
    loadBit: oneOf("the load bit", params.get(`loadBit${suffix}`) ?? "clear", LOAD_BITS),
    refBits: oneOf("the reference bits", params.get(`refBits${suffix}`) ?? "eager", REF_BITS),
  }));
  return {
    source,
    input: params.get(source) ?? "",
    format: params.has("format") ? oneOf("the format", params.get("format"), FORMATS) : undefined,
    frames: wholeNumber("the frame count", params.get("frames"), 1, MOST_FRAMES),
    tlb: wholeNumber("the TLB size", params.get("tlb") ?? 0, 0, MOST_FRAMES),
    sides,
    step: wholeNumber("the step", params.get("step") ?? 0, 0),
    view: oneOf("the view", params.get("view") ?? "steps", ["steps", "curves"]),
    predict: params.get("predict") === "1",
    ...(params.has("panel") && { panel: oneOf("the panel", params.get("panel"), PANELS) }),
    ...Object.fromEntries(
      FIELDS.flatMap(({ name, since }) =>
        Number(version) >= since && params.has(name) ? [[name, params.get(name)]] : [],
      ),
    ),
  };
}
