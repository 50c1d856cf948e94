import { useEffect, useMemo, useState } from "preact/hooks";
import { readAsLines, skippedNotes } from "../../report/describe.js";
import { useService } from "../client.js";
import { FIELDS, fieldValuesIn, type LabState, toLink } from "../link.js";
import type { Setup } from "../service.js";
import { useLabState } from "../use-lab-state.js";
import { CurvesView } from "./curves-view.js";
import { MoreSettings } from "./more-settings.js";
import { SetupForm } from "./setup-form.js";
import { StepsView } from "./steps-view.js";

/** What the worker needs to run this state, or why it cannot. */
function setupOf(state: LabState, file: File | undefined): Setup | string {
  const { source, input, format, frames, tlb, sides } = state;
  const machine = { format, frames, tlb, sides, ...fieldValuesIn(state) };
  if (source === "refs") return { ...machine, name: "references", content: input, inputKey: `refs/${format}/${input}` };
  if (source === "file") {
    if (file?.name !== input)
      return `This link was made with the file "${input}", which a link cannot hold. Open or drop that file here.`;
    return {
      ...machine,
      name: input,
      content: file,
      inputKey: `file/${format}/${input}/${file.size}/${file.lastModified}`,
    };
  }
  if (!Object.hasOwn(WORKLOADS, input)) return `There is no bundled workload "${input}". Choose one from the list.`;
  return { ...machine, format: undefined, name: input, content: WORKLOADS[input].text, inputKey: `workload/${input}` };
}

export function App() {
  const { state, change, linkProblem } = useLabState();
  const [file, setFile] = useState<File>();
  const [copied, setCopied] = useState<string>();
  const { source, input, format, frames, tlb, sides, view } = state;
  const fields = FIELDS.map(({ name }) => state[name]);
  const [more, setMore] = useState(fields.some(Boolean));
  const planned = useMemo(() => setupOf(state, file), [source, input, format, frames, tlb, sides, ...fields, file]);
  const setup = typeof planned === "string" ? undefined : planned;
  const overview = useService("overview", setup && [setup]);
  const problem = setup ? overview.current && overview.error : (planned as string);

  const open = (chosen: File | undefined) => {
    if (!chosen) return;
    setFile(chosen);
    change({ source: "file", input: chosen.name, format: undefined, step: 1 });
  };
  useEffect(() => {
    document.ondragover = (event) => event.preventDefault();
    document.ondrop = (event) => {
      if (event.dataTransfer?.files.length) event.preventDefault();
      open(event.dataTransfer?.files[0]);
    };
  }, []);

  const link = toLink(state);
  const copy = async () => {
    history.replaceState(null, "", `#${link}`);
    await navigator.clipboard?.writeText(location.href).then(
      () => setCopied(link),
      () => {},
    );
  };
  const assumptions = (overview.value?.logs ?? []).flatMap(({ result }) =>
    result.warning ? `${result.pager}: ${result.warning}` : [],
  );
  const isWorking = setup !== undefined && !overview.current;
  const info = problem ? undefined : overview.value?.input;

  return (
    <>
      <header>
        <h1>
          pagelab <span>paging lab</span>
        </h1>
        <nav aria-label="View" class="tabs">
          {(["steps", "curves"] as const).map((name) => (
            <button key={name} type="button" aria-pressed={view === name} onClick={() => change({ view: name })}>
              {name === "steps" ? "Steps" : "Curves"}
            </button>
          ))}
        </nav>
        <button type="button" aria-expanded={more} onClick={() => setMore(!more)}>
          More settings
        </button>
        <button type="button" onClick={copy}>
          {copied === link ? "Link copied" : "Copy link"}
        </button>
      </header>
      <main aria-busy={isWorking}>
        <SetupForm state={state} change={change} open={open} />
        {more && <MoreSettings state={state} change={change} />}
        {isWorking && (
          <p role="status" class="working">
            <progress aria-hidden="true" /> Running the workload…
          </p>
        )}
        {[linkProblem, problem].filter(Boolean).map((text) => (
          <p key={text} role="alert" class="problem">
            {text}
          </p>
        ))}
        {info &&
          [info.description ?? "", ...skippedNotes(info), ...info.warnings, ...assumptions]
            .filter(Boolean)
            .map((note) => (
              <p key={note} class="note">
                {note}
              </p>
            ))}
        {info?.firstLines && (
          <pre class="note first-lines">{readAsLines({ ...info, readAs: undefined }).join("\n")}</pre>
        )}
        {view === "curves" ? (
          <CurvesView state={state} change={change} setup={problem ? undefined : setup} />
        ) : (
          <StepsView
            state={state}
            change={change}
            setup={overview.current && !problem ? setup : undefined}
            logs={problem ? undefined : overview.value?.logs}
            picture={overview.value?.picture}
          />
        )}
      </main>
    </>
  );
}
