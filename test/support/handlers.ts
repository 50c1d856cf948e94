import { defineHandler } from "../../src/index.js";

const [PRESENT, WRITABLE, ACCESSED, DIRTY] = [1, 2, 4, 8];

/** The steps of an eviction. `kept` holds the entry that the handler believes in. */
const STEPS = {
  look: ({ pte }, page, _frame, kept) => Object.assign(kept, { entry: pte(page) }),
  clear: ({ setPte }, page) => setPte(page, 0),
  take: ({ setPte }, page, _frame, kept) => Object.assign(kept, { entry: setPte(page, 0) }),
  invalidate: ({ invalidate }, page) => invalidate(page),
  save: ({ diskWrite }, page, frame, kept) => kept.entry & DIRTY && diskWrite(page, frame),
  write: ({ diskWrite }, page, frame) => diskWrite(page, frame),
};

/** FIFO, which evicts by these steps. It fills its frames in the order of `frameOf`. */
export const fifoHandler = (steps = "take invalidate save", frameOf = (turn, frames) => turn % frames) =>
  defineHandler({
    name: "mine",
    create(context) {
      const pageIn = [];
      let turn = 0;
      return {
        fault(page) {
          const frame = frameOf(turn++, context.frames);
          const kept = {};
          if (frame in pageIn) for (const step of steps.split(" ")) STEPS[step](context, pageIn[frame], frame, kept);
          pageIn[frame] = page;
          context.diskRead(page, frame);
          context.setPte(page, frame * 4096 + PRESENT + WRITABLE);
        },
      };
    },
  });

/** The key to the assignment: FIFO that needs no hardware bit, CLOCK, and a policy for loops. */
export const threePolicies = (safely = true) =>
  defineHandler({
    name: "vm",
    parameters: { policy: { default: 0 } },
    create({ frames, params: { policy }, random, pte, setPte, invalidate, diskRead, diskWrite }) {
      const pageIn = [];
      let hand = 0;
      const clearAccessed = (page) => {
        const entry = safely ? setPte(page, 0) : pte(page);
        invalidate(page);
        setPte(page, entry & ~ACCESSED);
      };
      return {
        fault(page) {
          if (pte(page) & PRESENT) return void setPte(page, pte(page) | WRITABLE);
          if (policy === 2 && pageIn.length === frames && random() < 0.5) hand = Math.floor(random() * frames);
          for (; policy > 0 && hand in pageIn && pte(pageIn[hand]) & ACCESSED; hand = (hand + 1) % frames)
            clearAccessed(pageIn[hand]);
          if (hand in pageIn) {
            const entry = setPte(pageIn[hand], 0);
            invalidate(pageIn[hand]);
            if (entry & (policy === 0 ? WRITABLE : DIRTY)) diskWrite(pageIn[hand], hand);
          }
          pageIn[hand] = page;
          diskRead(page, hand);
          setPte(page, hand * 4096 + PRESENT + (policy === 0 ? 0 : WRITABLE));
          hand = (hand + 1) % frames;
        },
      };
    },
  });

export const withPolicy = (policy, safely?) => ({
  ...threePolicies(safely),
  parameters: { policy: { default: policy } },
});
