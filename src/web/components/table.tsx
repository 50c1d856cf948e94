import type { ComponentChildren } from "preact";

interface Props {
  caption: string;
  header: readonly string[];
  rows: readonly (readonly ComponentChildren[])[];
  /** The row to mark. */
  current?: number;
}

/** A table that scrolls within its card. The first cell of a row is its heading. */
export function Table({ caption, header, rows, current }: Props) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll it
    <div class="scroll" tabIndex={0}>
      <table>
        <caption>{caption}</caption>
        <thead>
          <tr>
            {header.map((cell, index) => (
              <th key={index} scope="col">
                {cell}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(([heading, ...cells], row) => (
            <tr key={row} aria-current={row === current}>
              <th scope="row">{heading}</th>
              {cells.map((cell, index) => (
                <td key={index}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
