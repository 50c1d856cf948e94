import { warnOfUnknown } from "../base/option-names.js";
import type { PagePicture } from "../experiments/profile/page-picture.js";
import type { Profile, ProfileOptions } from "../experiments/profile/profiler.js";
import { withDoubts } from "../experiments/workloads/late-warnings.js";
import { withDefaults } from "../experiments/workloads/workload.js";
import type { Scenario } from "../synthetic/scenario.js";
import type { InputInfo, ReadOptions } from "../traces/format.js";
import type { Trace } from "../traces/trace.js";
import type { Input, OnRead } from "./input.js";
import { inputAt } from "./input.js";
import { runPlan } from "./runner/runner.js";

/** What `pagelab profile --json` prints. */
export interface FileProfile {
  input: InputInfo;
  profile: Profile;
}

/** Like `profile`, on a file, in one streamed pass. */
export async function profileFile(path: string, options: ProfileOptions & ReadOptions = {}): Promise<FileProfile> {
  warnOfUnknown(options);
  const { input, profile } = await profileInput(inputAt(path), options);
  return { input, profile };
}

export async function profileInput(
  origin: Input,
  asked: ProfileOptions & ReadOptions,
  onProgress?: OnRead,
): Promise<FileProfile & { picture: PagePicture }> {
  const tasksOf = (workload?: Trace | Scenario) => [
    { kind: "profile" as const, options: workload ? withDefaults(workload, asked) : asked },
  ];
  const { input, outcomes, guessedPages } = await runPlan(
    origin,
    { ...asked, needsPageSize: true },
    tasksOf,
    onProgress,
  );
  const [{ profile, picture }] = outcomes;
  const played = { ...profile, processes: profile.processes.length };
  return { input: withDoubts(input, guessedPages, played), profile, picture };
}
