import { useRef, useState } from "preact/hooks";
import type { Step } from "../../experiments/explain/step.js";

const MOST_CHOICES = 64;

/** Asks which page goes, when the next step evicts one, and keeps the score. */
export function Predict({ pager, now, next, advance }: { pager: string; now?: Step; next?: Step; advance(): void }) {
  const [guesses, setGuesses] = useState<Record<number, string>>({});
  const [right, setRight] = useState(0);
  const box = useRef<HTMLDivElement>(null);
  const pages = now?.frames.flatMap((frame) => frame?.page ?? []) ?? [];
  const guessed = now && guesses[now.reference];
  const guess = (page: string) => {
    if (!next) return;
    // Only the first answer to a question counts.
    if (!(next.reference in guesses) && page === next.victim?.page) setRight(right + 1);
    setGuesses({ ...guesses, [next.reference]: page });
    box.current?.focus();
    advance();
  };
  return (
    <div class="predict" ref={box} tabIndex={-1}>
      <p aria-live="polite">
        {guessed !== undefined && (
          <b>
            {guessed === now?.victim?.page
              ? `Right: page ${guessed}. `
              : `Not page ${guessed}: it was page ${now?.victim?.page}. `}
          </b>
        )}
        {pages.length > MOST_CHOICES
          ? `Predicting needs ${MOST_CHOICES} frames or fewer.`
          : next?.victim
            ? `Page ${next.page} faults next. Which page does ${pager} evict?`
            : "Step on to the next eviction."}
      </p>
      {next?.victim &&
        pages.length <= MOST_CHOICES &&
        pages.map((page) => (
          <button key={page} type="button" aria-label={`Evict page ${page}`} onClick={() => guess(page)}>
            {page}
          </button>
        ))}
      <span class="position">{`${right} of ${Object.keys(guesses).length} right`}</span>
    </div>
  );
}
