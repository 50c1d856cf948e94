import { useLayoutEffect, useState } from "preact/hooks";

const kept = new Map<string, unknown>();
/** A value may be set after its component has been made anew, as when a check ends. */
const redraws = new Set<(anew: object) => void>();

/** State that outlives its component, so that a change of panel or view loses nothing. There is one value for each key. */
export function useKept<Value>(key: string, initial: Value): [Value, (value: Value) => void] {
  const [, redraw] = useState({});
  useLayoutEffect(() => {
    redraws.add(redraw);
    return () => redraws.delete(redraw);
  }, []);
  const set = (value: Value) => {
    kept.set(key, value);
    for (const each of redraws) each({});
  };
  return [kept.has(key) ? (kept.get(key) as Value) : initial, set];
}
