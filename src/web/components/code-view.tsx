import { useRef } from "preact/hooks";
import { ask, type Reply, stop } from "../client.js";
import { compile } from "../compile.js";
import { HANDOUT } from "../handout.js";
import { isMine, type LabState, MINE } from "../link.js";
import type { Problem } from "../problem.js";
import type { Code } from "../use-code.js";
import { useKept } from "../use-kept.js";
import type { Change } from "../use-lab-state.js";
import type { Checked } from "../worker/checking.js";
import { Assignment } from "./assignment.js";
import { CheckReportView } from "./check-report.js";
import { Choice } from "./choice.js";
import { Editor } from "./editor.js";
import { PAGERS } from "./side-form.js";

const NOBODY = "nobody";
const FILE_NAME = `${HANDOUT?.scheme.entry?.replace(/\.\w+$/, "") ?? MINE}.ts`;

/** The inputs that the assignment's parts name. */
function inputsOfParts(): Record<string, string | Blob> {
  const names = HANDOUT?.scheme.parts.flatMap(({ duel }) => duel?.inputs ?? []) ?? [];
  const contentOf = (name: string) => {
    const packed = HANDOUT?.inputs[name];
    return packed ? new Blob([Uint8Array.from(atob(packed), (each) => each.charCodeAt(0))]) : WORKLOADS[name].text;
  };
  return Object.fromEntries(names.map((name) => [name, contentOf(name)]));
}

function download(text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: FILE_NAME }).click();
}

interface Props {
  state: LabState;
  change: Change;
  code: Code;
  /** What went wrong when a side of Steps ran it. */
  whileRunning: Problem | undefined;
}

export function CodeView({ state, change, code, whileRunning }: Props) {
  const { against, hardware, sides } = state;
  const { own, offered, earlier, script } = code;
  const [last, setLast] = useKept<(Reply<Checked> & { of: string }) | undefined>("check", undefined);
  const options = HANDOUT ? { scheme: HANDOUT.scheme } : { against, hardware };
  const about = JSON.stringify([own, against, hardware]);
  const isChecking = last?.progress !== undefined;
  const result = useRef<HTMLDivElement>(null);

  const check = () => {
    const compiled = compile(own);
    if (typeof compiled !== "string") return setLast({ problem: compiled, of: about });
    setLast({ progress: 0, of: about });
    result.current?.scrollIntoView({ block: "nearest" });
    const request = { script: compiled, name: FILE_NAME, options, inputs: inputsOfParts() };
    return ask("check", [request], (reply) => setLast({ ...reply, of: about }));
  };
  const cancel = () => {
    stop("check");
    setLast(undefined);
  };
  const stepThrough = () =>
    change({
      view: "steps",
      step: 0,
      sides: sides.some(isMine) ? sides : [MINE, against ?? sides[0].pager].map((pager) => ({ ...sides[0], pager })),
    });

  const current = last?.of === about ? last : undefined;
  const failure = current?.value?.report.failure;
  const inCheck = current?.problem ?? (failure && { message: failure.message, line: current?.value?.line });
  const problem = [typeof script === "object" ? script : undefined, inCheck, whileRunning].find((each) => each?.line);
  const starters = HANDOUT
    ? { "Start again": HANDOUT.starter }
    : { "Start from a pager": STARTERS.pager, "Start from a fault handler": STARTERS.handler };

  if (offered !== undefined)
    return (
      <section class="side" aria-label="Code from the link">
        <p role="alert">This link carries the code below. It has not been run. Your own code is kept either way.</p>
        <p class="actions">
          <button type="button" class="primary" onClick={() => code.replace(offered)}>
            Use and run this code
          </button>
          <button type="button" onClick={() => change({ code: undefined })}>
            Keep my own
          </button>
        </p>
        <Editor text={offered} problem={undefined} />
      </section>
    );
  return (
    <div class="workbench">
      <section class="side" aria-label="Your code">
        <p class="actions">
          {Object.entries(starters).map(([name, text]) => (
            <button key={name} type="button" onClick={() => code.replace(text)}>
              {name}
            </button>
          ))}
          {earlier !== undefined && earlier !== own && (
            <button type="button" onClick={() => code.replace(earlier)}>
              Back to my earlier code
            </button>
          )}
          <button type="button" onClick={() => download(own)}>
            Download {FILE_NAME}
          </button>
        </p>
        <Editor text={own} onText={code.edit} problem={problem} />
        {problem && <p role="alert" class="problem">{`Line ${problem.line}: ${problem.message}`}</p>}
        {!code.isSaved && (
          <p role="alert" class="problem">
            This browser does not let the page keep your code. Download it before you leave.
          </p>
        )}
      </section>
      <section class="side" aria-label="Checker">
        {HANDOUT && <Assignment scheme={HANDOUT.scheme} />}
        <div class="setup">
          {!HANDOUT && (
            <>
              <Choice
                label="Hold its victims against"
                value={against ?? NOBODY}
                options={[NOBODY, ...PAGERS]}
                onChoose={(name) => change({ against: name === NOBODY ? undefined : name })}
              />
              <label class="check">
                <input
                  type="checkbox"
                  checked={hardware === true}
                  onChange={() => change({ hardware: !hardware || undefined })}
                />
                Hardware hazards
              </label>
            </>
          )}
          <button type="button" class="primary" onClick={isChecking ? cancel : check}>
            {isChecking ? "Stop" : "Check"}
          </button>
          <button type="button" onClick={stepThrough}>
            Step through it
          </button>
        </div>
        <div ref={result} class="verdict" aria-live="polite">
          {isChecking && <progress aria-label="Checking" value={last.progress} />}
          {last && !current && !isChecking && (
            <p class="problem">Something has changed since this check. Check again.</p>
          )}
          {last?.problem && (
            <p role="alert" class="problem">
              {last.problem.message}
            </p>
          )}
          {last?.value && <CheckReportView checked={last.value} options={options} change={change} />}
        </div>
      </section>
    </div>
  );
}
