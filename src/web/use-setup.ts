// From the lab's state to what the worker needs, and the ways of choosing another input.

import { useMemo, useState } from "preact/hooks";
import { ask } from "./client.js";
import { cleared, fieldValuesIn } from "./fields.js";
import type { LabState } from "./link.js";
import { isMine } from "./link.js";
import type { Problem } from "./problem.js";
import type { Change } from "./use-lab-state.js";
import type { Setup } from "./worker/service.js";

/** Those that have been opened, by name, so that Back finds them too. Each opening counts, since a file may change. */
const files = new Map<string, { file: File; opening: number }>();
let openings = 0;

function inputOf({
  source,
  input,
  format,
}: LabState): Pick<Setup, "name" | "content" | "inputKey" | "format"> | Problem {
  if (source === "refs") return { name: "references", content: input, inputKey: `refs/${input}`, format };
  if (source === "workload")
    return Object.hasOwn(WORKLOADS, input)
      ? { name: input, content: WORKLOADS[input].text, inputKey: `workload/${input}` }
      : { message: `There is no bundled workload "${input}". Choose one from the list.` };
  const opened = files.get(input);
  return opened
    ? { name: input, content: opened.file, inputKey: `file/${opened.opening}`, format }
    : {
        message: `This link was made with the file "${input}", which a link cannot hold. Open or drop that file here.`,
      };
}

/** @param script The student's code, or why it cannot be run. */
function setupOf(state: LabState, script: string | Problem): Setup | Problem {
  const { frames, tlb, sides } = state;
  const input = inputOf(state);
  const own = sides.some(isMine) ? script : undefined;
  if ("message" in input) return input;
  return typeof own === "object" ? own : { ...input, frames, tlb, sides, ...fieldValuesIn(state), script: own };
}

export function useSetup(state: LabState, change: Change, script: string | Problem) {
  const [isAdopting, setAdopting] = useState(false);
  const planned = setupOf(state, script);
  /** The same for as long as the problem is. */
  const key = JSON.stringify(planned, (name, value) => (name === "content" ? undefined : value));
  const stable = useMemo(() => planned, [key]);

  /** Goes to another input. A scenario then sets the frames and the pagers, as it does for the command. */
  function adopt(changed: Partial<LabState>): void {
    const setup = setupOf({ ...state, ...changed }, "") as Setup;
    change(changed, true);
    setAdopting(true);
    ask("own", [setup], ({ value = {} }) => {
      change(value);
      setAdopting(false);
    });
  }

  return {
    key,
    isAdopting,
    setup: isAdopting || "message" in stable ? undefined : stable,
    problem: "message" in stable ? stable : undefined,
    choose(name: string): void {
      const { frames = state.frames } = WORKLOADS[name];
      adopt({ ...cleared(), source: "workload", input: name, format: undefined, frames });
    },
    open(file: File | undefined): void {
      if (!file) return;
      const isAskedFor = state.source === "file" && state.input === file.name;
      files.set(file.name, { file, opening: ++openings });
      // A link that names this file has its own settings for it.
      if (isAskedFor && "message" in planned) change({});
      else adopt({ source: "file", input: file.name, format: isAskedFor ? state.format : undefined });
    },
  };
}
