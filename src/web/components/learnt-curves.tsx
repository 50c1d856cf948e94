import { grouped } from "../../base/text.js";
import type { PagerView } from "../../pagers/contract.js";

const [WIDTH, HEIGHT, LEFT, BOTTOM] = [320, 130, 34, 18];
const DASHES = ["", "6 3", "2 3"];
/** The lowest value that is drawn, as a share of the highest. */
const DEPTH = 1e-4;

/** A pager's curves, with both axes logarithmic. The x values are evenly spaced on such an axis already. */
export function LearntCurves({ curves: { title, x, lines } }: { curves: NonNullable<PagerView["curves"]> }) {
  const most = Math.max(...lines.flatMap(({ y }) => y));
  if (!(most > 0)) return <p class="note">It starts to learn when memory is full.</p>;
  const top = 10 ** Math.ceil(Math.log10(most));
  const xAt = (index: number) => LEFT + ((WIDTH - LEFT - 4) * index) / (x.length - 1);
  const yAt = (value: number) => 6 + ((HEIGHT - BOTTOM - 6) * Math.log(Math.max(value / top, DEPTH))) / Math.log(DEPTH);
  const every = 4 * Math.ceil(x.length / 24);
  return (
    <figure class="learnt">
      <figcaption>{`${title} (in faults)`}</figcaption>
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label={title}>
        {[top, top / 100, top * DEPTH].map((value) => (
          <g key={value}>
            <line x1={LEFT} x2={WIDTH} y1={yAt(value)} y2={yAt(value)} />
            <text x={LEFT - 3} y={yAt(value) + 3} text-anchor="end">
              {Number(value.toPrecision(1))}
            </text>
          </g>
        ))}
        {x.map(
          (value, index) =>
            index % every === 0 &&
            index < x.length - 2 && (
              <text key={value} x={xAt(index)} y={HEIGHT - 3} text-anchor="middle">
                {grouped(value)}
              </text>
            ),
        )}
        {lines.map(({ name, y }, line) => (
          <polyline
            key={name}
            class={`line${line}`}
            stroke-dasharray={DASHES[line]}
            points={y.map((value, index) => `${xAt(index)},${yAt(value)}`).join(" ")}
          />
        ))}
      </svg>
      {lines.map(({ name }, line) => (
        <p key={name} class="note">
          <svg viewBox="0 0 24 6" width="24" aria-hidden="true">
            <polyline class={`line${line}`} stroke-dasharray={DASHES[line]} points="0,3 24,3" />
          </svg>{" "}
          {name}
        </p>
      ))}
    </figure>
  );
}
