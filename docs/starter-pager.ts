// A pager to start from: CLOCK. Change it, and then try
//
//   pagelab check ./mine.ts --against clock
//   pagelab run scan --pager ./mine.ts,clock,opt
//   pagelab explain --refs "7 0 1 2 0 3 0 4" --frames 3 --pager ./mine.ts --verbose
//
// Nothing needs installing or building: pagelab supplies this import itself.
import { definePager } from "pagelab";

export default definePager({
  // "bits" is what hardware offers. With "accesses", add hit(frame) below to hear of every hit.
  sees: "bits",

  // Declared parameters arrive in `params`, and are set as in --pager ./mine.ts:laps=2
  // parameters: { laps: { default: 1, min: 1, integer: true } },

  // Called once for each run, so keep all state in here. The context also has
  // frames, params, random() and writeBack(frame).
  create({ bits, say }) {
    // The frames in use, starting at the hand. A Set keeps them in order of insertion.
    const clock = new Set<number>();

    return {
      // A page has been loaded into the frame. Its id comes second, if you keep a history.
      admit(frame) {
        clock.add(frame);
      },

      // Memory is full: forget one frame and return it.
      evict() {
        for (;;) {
          const [frame] = clock;
          clock.delete(frame);
          if (!bits.referenced(frame)) {
            say?.(frame, "is under the hand with its bit clear"); // for explain --verbose
            return frame;
          }
          bits.clearReferenced(frame);
          clock.add(frame);
        }
      },

      // The frame's process has exited, or has unmapped the page.
      release(frame) {
        clock.delete(frame);
      },

      // Optional: what explain draws.
      inspect() {
        const frames = [...clock];
        return { lists: [{ name: "clock", frames, hand: frames[0] ?? -1 }] };
      },
    };
  },
});
