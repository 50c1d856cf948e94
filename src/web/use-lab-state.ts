import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../base/errors.js";
import { EXAMPLE, fromLink, type LabState, toLink } from "./link.js";

export type Change = (change: Partial<LabState>) => void;

/** Browsers refuse to rewrite the address more than a few times a second. */
const LINK_DELAY_MS = 150;

function opened(): { state: LabState; linkProblem?: string } {
  try {
    return { state: location.hash.length > 1 ? fromLink(location.hash) : EXAMPLE };
  } catch (thrown) {
    return {
      state: EXAMPLE,
      linkProblem: `This link cannot be opened: ${messageOf(thrown).replace(/\.$/, "")}. Here is the example instead.`,
    };
  }
}

/** The lab's state, kept in the address. */
export function useLabState(): { state: LabState; change: Change; linkProblem?: string } {
  const [{ state, linkProblem }, set] = useState(opened);
  useEffect(() => {
    const reopen = () => set(opened());
    addEventListener("hashchange", reopen);
    return () => removeEventListener("hashchange", reopen);
  }, []);
  useEffect(() => {
    // A broken link stays in the address bar, to be mended.
    if (linkProblem) return undefined;
    const timer = setTimeout(() => history.replaceState(null, "", `#${toLink(state)}`), LINK_DELAY_MS);
    return () => clearTimeout(timer);
  }, [state, linkProblem]);
  return { state, linkProblem, change: (change) => set((old) => ({ state: { ...old.state, ...change } })) };
}
