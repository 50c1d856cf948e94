import { expect, test } from "vitest";
import { upTo } from "../../src/base/arrays.js";
import { Random } from "../../src/base/random.js";
import { Machine } from "../../src/index.js";
import { variantsOf } from "../../src/pagers/choice.js";
import { BUILT_IN } from "../../src/pagers/registry.js";

const variants = BUILT_IN.filter(({ sees }) => sees !== "future").flatMap(variantsOf);

test.each(variants)("%s never evicts a pinned page, however many are pinned for however long", (pager) => {
  for (const seed of upTo(6)) {
    const random = new Random(seed, "pins");
    const frames = [2, 3, 5, 12, 40, 70][seed];
    const machine = new Machine({ frames, pageSize: 1, pager, loadBit: random.pick(["clear", "set"]) });
    const pinned = [];
    for (let turn = 0; turn < 1500; turn++) {
      const page = random.below(1 + random.below(5 * frames));
      machine.access(page, { write: random.below(3) === 0 });
      const wanted = turn % 500 < 350 ? frames - 1 : 0;
      if (pinned.length > wanted || (pinned.length > 0 && random.below(30) === 0)) {
        machine.unpin(pinned.splice(random.below(pinned.length), 1)[0]);
      } else if (pinned.length < wanted && !pinned.includes(page) && machine.entry(page).present) {
        machine.pin(page);
        pinned.push(page);
      }
    }
    const listed = machine.inspect().lists.flatMap((list) => list.frames);
    const unpinned = upTo(frames).filter(
      (frame) => machine.frame(frame) && !pinned.includes(Number(machine.frame(frame).page)),
    );
    expect([...new Set(listed)].sort((a, b) => a - b)).toEqual(unpinned);
  }
});
