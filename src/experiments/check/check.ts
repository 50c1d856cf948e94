import { sum } from "../../base/arrays.js";
import { usageError } from "../../base/errors.js";
import { oneOf, wholeNumber } from "../../base/validate.js";
import type { LoadBit, RefBits } from "../../hardware/mmu.js";
import type { PagerChoice } from "../../pagers/choice.js";
import type { Sees } from "../../pagers/contract.js";
import { SEES } from "../../pagers/contract.js";
import type { CheckFailure, TrialChecks } from "./examiner.js";
import { Examiner, trialOf } from "./examiner.js";
import { lessonOf, likenessesOf } from "./lesson.js";
import { notesOn } from "./notes.js";
import type { TrialOptions } from "./options.js";
import { drawOf, groupsOf } from "./options.js";
import { storyOfPage } from "./page-story.js";
import type { TimeLimit } from "./play.js";
import { RaceSearch } from "./races.js";
import { shrunk } from "./shrink.js";
import type { Traits } from "./traits.js";
import { traitsOf } from "./traits.js";
import type { Trial } from "./trial.js";
import { actionsToText, needsHardware } from "./trial.js";
import type { Draw, Group } from "./workloads.js";
import { HARDWARE_GROUPS, trialsOf } from "./workloads.js";

export interface CheckReport {
  pager: string;
  against?: string;
  passed: boolean;
  /** How many workloads ran. */
  workloads: number;
  /** Whether each group of workloads passed. */
  groups: Partial<Record<Group, boolean>>;
  failure?: CheckFailure;
  /** A difference that shows only once a frame has been freed, and is no failure. */
  afterFree?: CheckFailure;
  /** For a pager that fails: the built-in pagers and settings whose victims it has. */
  equals?: string[];
  notes: string[];
  /** Measured only if the pager passed. */
  traits?: Traits;
  /** Absent if the pager did not load. */
  sees?: Sees;
  /** The share of workloads that passed, from 0 to 1. */
  score: number;
  /** The same counts for each group. */
  tallies: Partial<Record<Group, { passed: number; workloads: number }>>;
  /** For a pager that fails: the bit settings under which it would pass. */
  passesWith?: { loadBit: LoadBit[]; refBits: RefBits[] };
  /** For a pager that fails: what its compiler warned of. */
  compilerWarnings?: string[];
}

/** Chance may repeat itself once, but hardly this often. */
const REPLAY_REPEATS = 40;
/** After this many workloads that ran out of time or memory, the rest count as failed, since each costs a whole limit. */
const MOST_EXHAUSTED = 3;

/** Books and papers never free a frame, so what a pager does after that is its own affair. */
const followsFree = ({ refs, step }: CheckFailure) => refs.split(" ", step).some((token) => token.startsWith("free"));

/** One check of one pager, under way. */
class Check {
  readonly report: CheckReport;
  private readonly draw: Draw;
  private exhausted = 0;
  /** The bit models of the workloads that failed. */
  private readonly failedUnder: Pick<Trial, "loadBit" | "refBits">[] = [];

  constructor(
    private readonly examiner: Examiner,
    private readonly options: TrialOptions,
  ) {
    const { label, sees } = examiner.fresh();
    this.draw = drawOf(options);
    this.report = {
      pager: label,
      against: examiner.against?.label,
      passed: true,
      workloads: 0,
      groups: {},
      notes: [],
      sees,
      score: 1,
      tallies: {},
    };
  }

  replay(refs: string, frames: number): void {
    const { examiner, options, draw } = this;
    const plain = trialOf({ refs, frames, loadBit: draw.loadBits[0], refBits: draw.refBits[0] });
    const hardware =
      options.hardware || HARDWARE_GROUPS.some((group) => group === options.group) || plain.actions.some(needsHardware);
    const trial = { ...plain, hardware };
    const checks = { repeats: 0, interleaves: false, milliseconds: examiner.limitFor(trial) };
    const found =
      examiner.examine(trial, { ...checks, repeats: trial.actions.length > 1000 ? 1 : REPLAY_REPEATS }) ??
      examiner.examine(trial, { ...checks, interleaves: true });
    this.report.workloads = 1;
    if (found) this.file(found);
    this.report.score = Number(this.report.passed);
  }

  search(): void {
    const { report, options, examiner, draw } = this;
    const allowed = oneOf("--sees", options.sees ?? "future", SEES);
    if (SEES.indexOf(report.sees as Sees) > SEES.indexOf(allowed)) {
      const how = report.sees === "future" ? "asks for next uses" : "defines hit, and so is told of every access";
      const message = `pager ${report.pager} ${how}, but it may see only ${allowed}`;
      this.file({
        rule: "sees",
        message,
        refs: "",
        frames: 0,
        loadBit: draw.loadBits[0],
        refBits: draw.refBits[0],
        step: 0,
      });
      this.exhausted = MOST_EXHAUSTED;
    }
    for (const group of groupsOf(options)) this.runGroup(group);
    const { failure } = report;
    if (failure?.rule === "victim" && examiner.against) {
      const others = (["small", "medium", "large"] as const).flatMap((group) => trialsOf(group, draw));
      report.equals = likenessesOf(examiner, examiner.against, trialOf(failure), others);
      report.passesWith = this.otherBitSettings();
    }
    const tallies = Object.values(report.tallies);
    const [passed, workloads] = [sum(tallies.map((each) => each.passed)), sum(tallies.map((each) => each.workloads))];
    if (report.passed && options.group === undefined) this.measureTraits();
    // A failure among the workloads of the traits counts as one more.
    report.score = report.passed ? 1 : passed / Math.max(workloads, passed + 1);
  }

  private runGroup(group: Group): void {
    const { report, options } = this;
    const trials = trialsOf(group, this.draw);
    const races = new RaceSearch(this.examiner);
    let examiner = this.examiner;
    let passed = 0;
    for (const trial of trials) {
      if (this.exhausted >= MOST_EXHAUSTED) break;
      report.workloads++;
      const checks = checksOf(group, trial, examiner);
      const found = group === "races" ? races.search(trial, checks) : examined(examiner, group, trial, checks);
      if (found?.rule === "time" || found?.rule === "memory") this.exhausted++;
      if (found && this.file(report.failure ? found : shrunk(examiner, found, checks))) {
        this.failedUnder.push(trial);
        continue;
      }
      passed++;
      if (!found || options.strict) continue;
      // The difference after a free is on record. What is left to find in this group is a broken contract.
      if (examiner.last?.pager?.ignoresFrees) {
        passed += trials.length - 1 - trials.indexOf(trial);
        break;
      }
      examiner = examiner.alone();
    }
    report.tallies[group] = { passed, workloads: trials.length };
    report.groups[group] = passed === trials.length;
  }

  /** Keeps the first failure, and the first difference that is none. Returns whether this one is a failure. */
  private file(found: CheckFailure): boolean {
    const { report, examiner, options } = this;
    const isExcused =
      !options.strict && followsFree(found) && (found.rule === "victim" || examiner.last?.pager?.ignoresFrees === true);
    const key = isExcused ? "afterFree" : "failure";
    report.passed &&= isExcused;
    if (report[key]) return !isExcused;
    report[key] = found;
    const { rule } = found;
    if (rule === "victim" && examiner.against)
      found.lesson = lessonOf(examiner, examiner.against, trialOf(found), found.step);
    if (rule === "lost-write" || rule === "stale-mapping") {
      const whole = trialOf(found);
      const trial = { ...whole, actions: whole.actions.slice(0, found.step), hardware: true };
      found.story = storyOfPage(trial, rule, (witness) =>
        examiner.play(examiner.fresh(), trial, undefined, { witness }),
      );
    }
    return !isExcused;
  }

  /** The widest choice of bit models under which no workload failed, if the check passes when run with just those. */
  private otherBitSettings(): CheckReport["passesWith"] {
    const { draw, examiner, options, failedUnder } = this;
    const isClear = (loadBits: readonly LoadBit[], model: RefBits) =>
      !failedUnder.some(({ loadBit, refBits }) => loadBits.includes(loadBit) && refBits === model);
    const untried = (["clear", "set"] as const).filter((bit) => !draw.loadBits.includes(bit));
    for (const loadBits of [draw.loadBits, ...[...draw.loadBits, ...untried].map((bit) => [bit])]) {
      const refBits = draw.refBits.filter((model) => isClear(loadBits, model));
      const passes = (group: Group) =>
        trialsOf(group, { ...draw, loadBits, refBits }).every((trial) => {
          const found = examiner.examine(trial, {
            repeats: 0,
            interleaves: false,
            milliseconds: examiner.limitFor(trial),
          });
          return !found || (!options.strict && followsFree(found));
        });
      if (refBits.length > 0 && groupsOf(options).every(passes)) return { loadBit: [...loadBits], refBits };
    }
    return undefined;
  }

  private measureTraits(): void {
    const { report, examiner } = this;
    const traits = traitsOf(this.draw.seed, (trial, other) => {
      if (!report.passed) return { victims: [], givenBack: new Map(), faults: 1 };
      const outcome = examiner.play(other ?? examiner.fresh(), trial);
      if (outcome.breach) {
        const { actions, hardware: _, ...machine } = trial;
        const checks = { repeats: 0, interleaves: false, milliseconds: examiner.limitFor(trial) };
        const whole = { ...outcome.breach, ...machine, refs: actionsToText(actions), step: actions.length };
        this.file(shrunk(examiner, examiner.examine(trial, checks) ?? whole, checks));
      }
      return outcome;
    });
    if (report.passed) report.traits = traits;
  }
}

function checksOf(group: Group, trial: Trial, examiner: Examiner): TrialChecks {
  return {
    repeats: group === "long" || trial.hardware ? 0 : 1,
    interleaves: group === "interleaved",
    milliseconds: examiner.limitFor(trial),
  };
}

/** The many small workloads are run again only to tell a wrong victim from one that chance chose. */
function examined(examiner: Examiner, group: Group, trial: Trial, checks: TrialChecks): CheckFailure | undefined {
  if (group !== "small" && group !== "frees") return examiner.examine(trial, checks);
  const first = examiner.examine(trial, { ...checks, repeats: 0 });
  return first?.rule === "victim" ? (examiner.examine(trial, { ...checks, repeats: 3 }) ?? first) : first;
}

/** Checks a pager's contract and determinism, and that it picks victims which a reference pager allows. */
export function check(
  fresh: () => PagerChoice,
  against: PagerChoice | undefined,
  options: TrialOptions,
  within: TimeLimit,
): CheckReport {
  const limit = wholeNumber("--time-limit", options.timeLimit ?? 2000, 1, 3_600_000);
  const tick = options.tick === undefined ? undefined : wholeNumber("--tick", options.tick, 1);
  const examiner = new Examiner(fresh, against, options.strict === true, limit, within, tick);
  const run = new Check(examiner, options);
  const { report } = run;
  if (options.refs === undefined && options.frames === undefined) {
    run.search();
  } else {
    if (options.refs === undefined || options.frames === undefined)
      throw usageError("to replay one workload, give both --refs and --frames");
    run.replay(options.refs, wholeNumber("--frames", options.frames, 1));
  }
  const { origin } = fresh();
  if (!report.passed && origin.kind === "process" && origin.compilerWarnings.length > 0)
    report.compilerWarnings = origin.compilerWarnings;
  report.notes = notesOn(examiner, report).map((note) => `Note: ${note}.`);
  return report;
}
