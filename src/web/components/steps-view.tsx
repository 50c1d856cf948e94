import { useMemo } from "preact/hooks";
import { grouped } from "../../base/text.js";
import { type FaultLog, firstDifference } from "../../experiments/explain/faults.js";
import type { Step } from "../../experiments/explain/step.js";
import type { PagePicture } from "../../experiments/profile/page-picture.js";
import { percent } from "../../report/units.js";
import { useService } from "../client.js";
import type { LabState } from "../link.js";
import { PANELS } from "../link.js";
import type { Setup } from "../service.js";
import type { Change } from "../use-lab-state.js";
import { AccessPath } from "./access-path.js";
import { GridPanel, MOST_GRID_FRAMES } from "./grid-panel.js";
import { PagerDrawing } from "./pager-drawing.js";
import { Predict } from "./predict.js";
import { SideForm } from "./side-form.js";
import { Strip } from "./strip.js";
import { TablesPanel } from "./tables-panel.js";
import { Tape } from "./tape.js";
import { Transport } from "./transport.js";

/** Steps are fetched a block at a time, with a margin on both sides for the tape. */
const MARGIN = 14;
/** How far the grid reaches back in a long run, and ahead when predicting. */
const GRID = { back: 60, ahead: 12 };
const PANEL_NAMES = { pager: "Pager", tables: "Page table", grid: "Grid" };
const blockFor = (frames: number) => Math.max(20, Math.min(200, Math.floor(20_000 / frames)));

interface Props {
  state: LabState;
  change: Change;
  /** Undefined while the totals are being worked out. */
  setup: Setup | undefined;
  logs: FaultLog[] | undefined;
  picture: PagePicture | undefined;
}

export function StepsView({ state, change, setup, logs, picture }: Props) {
  const total = logs?.[0].loads.length ?? 0;
  const at = Math.min(state.step, total);
  const start = at - (at % blockFor(state.frames));
  const { panel = "pager" } = state;
  const window = useService(
    "steps",
    setup && [
      setup,
      Math.max(1, start - (panel === "grid" ? GRID.back : MARGIN)),
      Math.min(total, start + blockFor(state.frames) + MARGIN),
    ],
  );
  const sides = (logs && window.value?.sides) ?? [];
  const stepOf = (side: number, reference: number): Step | undefined =>
    sides[side]?.[reference - (window.value?.from ?? 1)];
  const difference = useMemo(() => (logs?.length === 2 ? firstDifference(logs[0], logs[1]) : undefined), [logs]);

  const next = stepOf(0, at + 1);
  const go = (step: number) => change({ step: Math.max(0, Math.min(total, step)) });
  const nextFault = () => {
    let index = state.predict ? at + 1 : at;
    while (index < total && !logs?.some(({ loads }) => loads[index] !== 0)) index++;
    // When predicting, stop just short of it.
    go(state.predict ? index : index + 1);
  };

  return (
    <>
      {logs && (
        <section class="player" aria-label="Player">
          <Transport
            at={at}
            total={total}
            go={go}
            nextFault={nextFault}
            difference={difference}
            ready={next !== undefined}
            asking={state.predict && next?.victim !== undefined}
            predict={state.predict}
            change={change}
          />
          <Tape at={at} sides={sides} names={state.sides.map(({ pager }) => pager)} />
          {picture && <Strip picture={picture} at={at} pager={state.sides[0].pager} go={go} />}
          {state.predict && panel !== "grid" && (
            <Predict
              pager={state.sides[0].pager}
              now={stepOf(0, at)}
              next={next}
              advance={() => go(at + 1)}
              key={setup}
            />
          )}
        </section>
      )}
      {window.current && window.error && (
        <p role="alert" class="problem">
          {window.error}
        </p>
      )}
      <nav aria-label="Panel" class="tabs">
        {PANELS.map((name) => (
          <button key={name} type="button" aria-pressed={panel === name} onClick={() => change({ panel: name })}>
            {PANEL_NAMES[name]}
          </button>
        ))}
      </nav>
      <div class="sides">
        {state.sides.map((side, index) => {
          const step = stepOf(index, at);
          const result = logs?.[index]?.result;
          return (
            <section key={index} class="side" aria-label={`Machine ${index + 1}: ${side.pager}`}>
              <div class="side-head">
                <SideForm state={state} change={change} index={index} />
                {result && (
                  <p class="score">
                    <b>{at === 0 ? 0 : step ? grouped(step.faults) : "…"}</b> of{" "}
                    <span class="total">{grouped(result.faults)}</span> faults
                    <small>{percent(result.faultRate, 1)} in the end</small>
                  </p>
                )}
              </div>
              {step && panel === "tables" && <TablesPanel step={step} />}
              {panel === "grid" && result && result.frames > MOST_GRID_FRAMES && (
                <p class="note">{`The grid needs ${MOST_GRID_FRAMES} frames or fewer.`}</p>
              )}
              {panel === "grid" && result && window.current && result.frames <= MOST_GRID_FRAMES && (
                <GridPanel
                  key={setup}
                  result={result}
                  at={at}
                  predict={state.predict}
                  steps={(sides[index] ?? []).filter(
                    ({ reference }) => reference > at - GRID.back && reference <= at + GRID.ahead,
                  )}
                />
              )}
              {step && panel === "pager" && (
                <div class="side-body">
                  <PagerDrawing step={step} />
                  <AccessPath step={step} tlbEntries={state.tlb} />
                </div>
              )}
              <p class="story" aria-live="polite">
                {logs &&
                  (at === 0
                    ? `Memory ${state.start ? `holds ${state.start}` : state.startTable ? "holds the pages of the table" : "is empty"}. Step forward to make the first reference.`
                    : (step?.story.join(" ") ?? "Working…"))}
              </p>
            </section>
          );
        })}
      </div>
    </>
  );
}
