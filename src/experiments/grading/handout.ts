import type { Scheme } from "./scheme.js";

/** An assignment as the lab's page holds it. */
export interface Handout {
  /** Tells the code that a student has stored for it from that for others. */
  id: string;
  scheme: Scheme;
  /** The code to start from. */
  starter: string;
  /** The inputs of its parts that are not bundled, in base 64. */
  inputs: Record<string, string>;
}
