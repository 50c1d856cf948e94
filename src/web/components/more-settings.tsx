import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../../base/errors.js";
import { choosePager, listPagers } from "../../pagers/choice.js";
import type { LabField } from "../../settings/declaration.js";
import type { StartOptions } from "../../settings/start.js";
import { startOf } from "../../settings/start.js";
import type { FieldValues, LabState } from "../link.js";
import { FIELDS, MOST_FRAMES } from "../link.js";
import type { Change } from "../use-lab-state.js";
import { TextField } from "./text-field.js";

/** The parameters of one side's pager, as "k=3:history=2". The link gets them once they are sound. */
function ParameterField({ state: { sides }, change, index }: { state: LabState; change: Change; index: number }) {
  const [name, ...assignments] = sides[index].pager.split(":");
  const [draft, setDraft] = useState<{ text: string; problem?: string }>({ text: assignments.join(":") });
  useEffect(() => setDraft({ text: assignments.join(":") }), [name]);
  const parameters = listPagers().find((pager) => pager.name === name)?.parameters ?? [];
  const type = (text = "") => {
    try {
      const { label } = choosePager([name, ...text.split(/[\s:,]+/).filter(Boolean)].join(":"));
      change({ sides: sides.with(index, { ...sides[index], pager: label }) });
      setDraft({ text });
    } catch (thrown) {
      setDraft({ text, problem: messageOf(thrown) });
    }
  };
  if (parameters.length === 0) return null;
  return (
    <div class="wide">
      <TextField
        label={`Parameters of ${name}`}
        value={draft.text}
        hint={parameters.map((each) => `${each.name}=${each.default ?? "…"}`).join(" ")}
        onText={type}
      />
      {draft.problem && <small role="alert">{draft.problem}</small>}
    </div>
  );
}

/** 0 while the text is unfinished. The engine says what is wrong with it. */
function framesIn(options: StartOptions): number {
  try {
    return startOf(options)?.frames ?? 0;
  } catch {
    return 0;
  }
}

export function MoreSettings({ state, change }: { state: LabState; change: Change }) {
  /** Memory grows to hold what it starts with, and a table says just how large it is. */
  const type = (name: keyof FieldValues, text: string | undefined) => {
    const frames =
      name === "startTable"
        ? framesIn({ startTable: text })
        : name === "start"
          ? Math.max(state.frames, framesIn({ [text?.includes(":") ? "pageTable" : "start"]: text }))
          : 0;
    change({ [name]: text, frames: Math.min(MOST_FRAMES, frames || state.frames) });
  };
  const isWide = ({ wide, lines }: LabField) => Number(wide ?? lines ?? false);
  return (
    <section class="setup more" aria-label="More settings">
      {FIELDS.toSorted((a, b) => isWide(b) - isWide(a)).map(({ name, since: _, ...field }) => (
        <TextField key={name} {...field} value={state[name]} onText={(text) => type(name, text)} />
      ))}
      {state.sides.map((_, index) => (
        <ParameterField key={index} state={state} change={change} index={index} />
      ))}
    </section>
  );
}
