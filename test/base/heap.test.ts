import fc from "fast-check";
import { expect, test } from "vitest";
import { Heap } from "../../src/base/heap.js";

test("the heap's first item is always the least, through sets and removals", () => {
  const changes = fc.array(fc.tuple(fc.nat(39), fc.option(fc.nat(10), { freq: 3 })), { maxLength: 300, size: "max" });
  fc.assert(
    fc.property(changes, (steps) => {
      const heap = new Heap(40);
      const keys = new Map();
      for (const [item, key] of steps) {
        if (key !== null) heap.set(item, keys.set(item, key).get(item), item);
        else if (keys.delete(item)) heap.remove(item);
        const sorted = [...keys.keys()].sort((a, b) => keys.get(a) - keys.get(b) || a - b);
        expect(heap.first).toBe(sorted[0] ?? -1);
      }
    }),
  );
});
