import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../../base/errors.js";
import { choosePager, listPagers } from "../../pagers/choice.js";
import type { LabState } from "../link.js";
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

export function MoreSettings({ state, change }: { state: LabState; change: Change }) {
  const setStart = (start: string | undefined) => {
    const cells = start?.includes(":") ? 0 : (start?.trim().split(/[\s,]+/).length ?? 0);
    change({ start, frames: Math.min(MOST_FRAMES, Math.max(state.frames, cells)) });
  };
  return (
    <section class="setup more" aria-label="More settings">
      {FIELDS.toSorted((a, b) => Number(b.wide ?? 0) - Number(a.wide ?? 0)).map(({ name, label, hint, wide }) => (
        <TextField
          key={name}
          {...{ label, hint, wide }}
          value={state[name]}
          onText={name === "start" ? setStart : (text) => change({ [name]: text })}
        />
      ))}
      {state.sides.map((_, index) => (
        <ParameterField key={index} state={state} change={change} index={index} />
      ))}
    </section>
  );
}
