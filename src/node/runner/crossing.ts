import { type ErrorKind, PagelabError } from "../../base/errors.js";
import { isOutOfMemory, OUT_OF_MEMORY } from "../../base/limits.js";

/** A result or one of our errors, in a form that survives the way back from a worker thread. */
export type Crossing<Result> = { result: Result } | { kind: ErrorKind; message: string };

export async function pack<Result>(action: () => Promise<Result>): Promise<Crossing<Result>> {
  try {
    return { result: await action() };
  } catch (thrown) {
    if (thrown instanceof PagelabError) return { kind: thrown.kind, message: thrown.message };
    if (isOutOfMemory(thrown)) return { kind: "limit", message: OUT_OF_MEMORY };
    throw thrown;
  }
}

export function unpack<Result>(crossing: Crossing<Result>): Result {
  if ("result" in crossing) return crossing.result;
  throw new PagelabError(crossing.kind, crossing.message);
}
