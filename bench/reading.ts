import { parseTrace } from "pagelab";
import { against, medians, report } from "./measure.js";

const LINES = 2_000_000;

const timeToRead = (text: string, record?: string[]) => {
  const bytes = new TextEncoder().encode(text);
  return () => {
    const start = performance.now();
    parseTrace(bytes, { record });
    return performance.now() - start;
  };
};

/** The speed of --record, in memory. */
export function reading(): void {
  const lineAt = (_: unknown, line: number) =>
    `${(0x40000000 + ((line * 7919) % 2 ** 24)).toString(16)} ${line % 5 ? "R" : "W"}\n`;
  const trace = Array.from({ length: LINES }, lineAt).join("");
  const [own, pattern] = medians(9, timeToRead(trace), timeToRead(trace, ["{address:x} {op}"]));
  report("a pattern, times as fast as the rw reader", own / pattern, "×", { atLeast: 0.33 }, against(pattern, own));

  // Each of these nearly matches at every byte of its line.
  const hard = ["...{} ...a...a...b {page}", "...0{page:x}z", "... ,... ;x{page}", "{page} ..."];
  const growths = ["a", "0", " ", "a ", ", "].map((unit) => {
    const text = (length: number) => `1 ${unit.repeat(length / unit.length)}!\n`.repeat(200);
    const [short, long] = medians(5, timeToRead(text(6000), hard), timeToRead(text(60_000), hard));
    return long / short;
  });
  report("hard patterns on lines ten times as long", Math.max(...growths), "×", { atMost: 13 });
}
