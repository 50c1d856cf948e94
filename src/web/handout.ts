import type { Handout } from "../experiments/grading/handout.js";

/** The assignment that `pagelab lab --assignment` has written into this page, if it has. */
export const HANDOUT: Handout | undefined =
  JSON.parse(document.getElementById("handout")?.textContent || "null") ?? undefined;
