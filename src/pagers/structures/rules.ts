// Sentences that the quiz rules of several pagers share.

export const HAND_RULE = "The hand starts at the oldest page, and after an eviction stands just past the new one.";
export const TIE_RULES: Record<string, string> = { lru: "the least recently used", oldest: "the one loaded first" };
export const carRule = ({ step }: Record<string, unknown>) =>
  `T1 and T2 are clocks, B1 and B2 their histories, and p starts at 0. To evict, look at the head of T1 if |T1| ≥ max(1, p), else of T2: if its bit is set, clear it and move the page to T2's tail; if not, evict it into B1 or B2. Then, if the new page is in B1, raise p by max(1, |B2|/|B1|), to at most the frame count c; if in B2, lower p by max(1, |B1|/|B2|), to at least 0; ${step === "whole" ? "round the quotients down" : "do not round"}. Such a page joins T2's tail. Any other joins T1's tail, after B1 forgets its oldest if |T1| + |B1| = c, or else B2 if the four lists hold 2c pages.`;
