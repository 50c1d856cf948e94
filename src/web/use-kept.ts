import { useState } from "preact/hooks";

const kept = new Map<string, unknown>();

/** State that outlives its component, so that a change of panel or view loses nothing. There is one value for each key. */
export function useKept<Value>(key: string, initial: Value): [Value, (value: Value) => void] {
  const [, redraw] = useState<unknown>();
  const set = (value: Value) => {
    kept.set(key, value);
    redraw({});
  };
  return [kept.has(key) ? (kept.get(key) as Value) : initial, set];
}
