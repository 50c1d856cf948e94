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
  // params, random(), writeBack(frame) and giveBack(frame).
  create({ frames, bits, say }) {
    // The frames in use, in a ring that starts at the hand. The extra node `end` closes it.
    const end = frames;
    const next = new Int32Array(frames + 1).fill(end);
    const previous = new Int32Array(frames + 1).fill(end);

    function append(frame: number) {
      previous[frame] = previous[end];
      next[frame] = end;
      next[previous[end]] = frame;
      previous[end] = frame;
    }

    function remove(frame: number) {
      next[previous[frame]] = next[frame];
      previous[next[frame]] = previous[frame];
    }

    return {
      // A page has been loaded into the frame. Its id comes second, if you keep a history.
      admit(frame) {
        append(frame);
      },

      // Memory is full: forget one frame and return it.
      evict() {
        for (;;) {
          const frame = next[end];
          remove(frame);
          if (!bits.referenced(frame)) {
            say?.(frame, "is under the hand with its bit clear"); // for explain --verbose
            return frame;
          }
          bits.clearReferenced(frame);
          append(frame);
        }
      },

      // The frame's process has exited, or has unmapped the page.
      release(frame) {
        remove(frame);
      },

      // Optional: what explain draws.
      inspect() {
        const ring: number[] = [];
        for (let frame = next[end]; frame !== end; frame = next[frame]) ring.push(frame);
        return { lists: [{ name: "clock", frames: ring, hand: ring[0] ?? -1 }] };
      },
    };
  },
});
