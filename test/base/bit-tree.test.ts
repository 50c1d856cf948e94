import fc from "fast-check";
import { expect, test } from "vitest";
import { BitTree } from "../../src/base/bit-tree.js";

test.each([1, 32, 33, 1024, 40_000])("a bit tree of %i gives up its items in order", (capacity) => {
  fc.assert(
    fc.property(fc.uniqueArray(fc.nat(capacity - 1), { maxLength: Math.min(capacity, 80) }), (items) => {
      const tree = new BitTree(capacity);
      for (const item of items) tree.add(item);
      expect(items.map(() => tree.shift())).toEqual(items.toSorted((a, b) => a - b));
    }),
  );
});
