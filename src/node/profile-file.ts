import { withDoubts } from "../experiments/pages/doubts.js";
import type { PagePicture } from "../experiments/profile/page-picture.js";
import type { Profile, ProfileOptions } from "../experiments/profile/profiler.js";
import { withDefaults } from "../experiments/workloads/workload.js";
import { warnOfUnknown } from "../settings/unknown-options.js";
import type { Scenario } from "../synthetic/scenario.js";
import type { InputInfo, ReadOptions } from "../traces/input-info.js";
import type { Input } from "./input.js";
import { inputAt } from "./input.js";
import type { RunnerOptions } from "./runner/runner.js";
import { runOnInput } from "./runner/runner.js";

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
  runner?: RunnerOptions,
): Promise<FileProfile & { picture: PagePicture }> {
  const tasksOf = (scenario?: Scenario) => [
    { kind: "profile" as const, options: scenario ? withDefaults(scenario, asked) : asked },
  ];
  const { input, outcomes, guessedPages } = await runOnInput(
    origin,
    { ...asked, needsPageSize: true },
    tasksOf,
    runner,
  );
  const [{ profile, picture }] = outcomes;
  const played = { ...profile, processes: profile.processes.length };
  return { input: withDoubts(input, guessedPages, played), profile, picture };
}
