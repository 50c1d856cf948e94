import { useEffect, useState } from "preact/hooks";
import { withoutStart } from "../../settings/lookup.js";
import type { Format } from "../../traces/formats/registry.js";
import { FORMATS } from "../../traces/formats/registry.js";
import { EXAMPLE, type LabState, MOST_FRAMES } from "../link.js";
import type { Change } from "../use-lab-state.js";
import { Choice } from "./choice.js";

const TYPED = "typed references";
const DETECT = "detect";

export function SetupForm({
  state,
  change,
  open,
}: {
  state: LabState;
  change: Change;
  open(file: File | undefined): void;
}) {
  const { source, input, format, frames, tlb, sides } = state;
  const choose = (name: string) => {
    if (name === TYPED)
      return change({ source: "refs", input: EXAMPLE.input, frames: EXAMPLE.frames, format: undefined, step: 0 });
    const { frames: own, pagers, loadBit = "clear" } = WORKLOADS[name];
    const chosen = sides.map((side, index) => ({ ...side, pager: pagers[index] ?? side.pager, loadBit }));
    return change({
      source: "workload",
      input: name,
      ...withoutStart({}),
      record: undefined,
      unit: undefined,
      frames: own,
      sides: chosen,
      format: undefined,
      step: 1,
    });
  };
  return (
    <section class="setup" aria-label="Workload and memory">
      <Choice
        label="Workload"
        value={source === "refs" ? TYPED : input}
        options={[TYPED, ...Object.keys(WORKLOADS)]}
        onChoose={choose}
      />
      {source === "refs" ? (
        <label class="wide">
          <span>References (w marks a write)</span>
          <textarea
            rows={1}
            value={input}
            spellcheck={false}
            onInput={(event) => change({ input: event.currentTarget.value })}
          />
        </label>
      ) : (
        <p class="wide title">
          {source === "workload" && Object.hasOwn(WORKLOADS, input) ? WORKLOADS[input].title : input}
        </p>
      )}
      <Count label="Frames" value={frames} least={1} onCount={(count) => change({ frames: count })} />
      <Count label="TLB entries" value={tlb} least={0} onCount={(count) => change({ tlb: count })} />
      {source !== "workload" && (
        <Choice<Format | typeof DETECT>
          label="Format"
          value={format ?? DETECT}
          options={[DETECT, ...FORMATS.filter((name) => name !== "record")]}
          onChoose={(name) => change({ format: name === DETECT ? undefined : name })}
        />
      )}
      <label class="file">
        <input type="file" onChange={(event) => open(event.currentTarget.files?.[0])} />
        Open or drop a trace
      </label>
    </section>
  );
}

/** A number field that keeps what is being typed, and passes on only whole numbers in range. */
function Count({
  label,
  value,
  least,
  onCount,
}: {
  label: string;
  value: number;
  least: number;
  onCount(count: number): void;
}) {
  const [text, setText] = useState(String(value));
  useEffect(() => setText(String(value)), [value]);
  const isValid = (typed: string) => /^\d+$/.test(typed) && Number(typed) >= least && Number(typed) <= MOST_FRAMES;
  const type = (typed: string) => {
    setText(typed);
    if (isValid(typed)) onCount(Number(typed));
  };
  return (
    <label>
      <span>{label}</span>
      <input
        type="number"
        min={least}
        max={MOST_FRAMES}
        value={text}
        aria-invalid={!isValid(text)}
        onInput={(event) => type(event.currentTarget.value)}
      />
      {!isValid(text) && <small role="alert">{`${least} to ${MOST_FRAMES}`}</small>}
    </label>
  );
}
