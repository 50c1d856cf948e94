import { useEffect, useRef, useState } from "preact/hooks";
import type { Format } from "../../traces/formats/registry.js";
import { FORMATS } from "../../traces/formats/registry.js";
import { EXAMPLE, type LabState, MOST_FRAMES } from "../link.js";
import type { Change } from "../use-lab-state.js";
import { Choice } from "./choice.js";

const TYPED = "typed references";
const DETECT = "detect";

interface Props {
  state: LabState;
  change: Change;
  /** As the run has them, which a size of memory may decide. */
  frames: number | undefined;
  choose(workload: string): void;
  open(file: File | undefined): void;
}

export function SetupForm({ state, change, frames, choose, open }: Props) {
  const { source, input, format, tlb, memory } = state;
  /** The last references that were typed, to come back to. */
  const typed = useRef({ input: EXAMPLE.input, frames: EXAMPLE.frames });
  if (source === "refs") typed.current = { input, frames: state.frames };
  const onWorkload = (name: string) =>
    name === TYPED ? change({ source: "refs", ...typed.current, format: undefined }, true) : choose(name);
  const onFile = ({ currentTarget }: { currentTarget: HTMLInputElement }) => {
    open(currentTarget.files?.[0]);
    // Otherwise the same file could not be opened again once it has been edited.
    currentTarget.value = "";
  };
  return (
    <section class="setup" aria-label="Workload and memory">
      <Choice
        label="Workload"
        value={source === "refs" ? TYPED : input}
        options={[TYPED, ...Object.keys(WORKLOADS)]}
        onChoose={onWorkload}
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
      <Count
        label="Frames"
        value={memory === undefined ? state.frames : (frames ?? state.frames)}
        least={1}
        onCount={(count) => change({ frames: count, memory: undefined })}
      />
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
        <input type="file" onChange={onFile} />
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
