import { expect, test } from "vitest";
import { simulate } from "../../src/index.js";

const pagerWith = (methods, sees?) => ({
  name: "mine",
  sees,
  create: (context) => ({ admit() {}, evict: () => 0, release() {}, ...methods(context) }),
});

test.each([
  [
    "returns a frame that does not exist",
    () => ({ evict: () => 2 }),
    /pager mine at reference 3: evict\(\) returned 2, but must return a frame in use/,
  ],
  ["returns a string", () => ({ evict: () => "0" }), /returned the string "0"/],
  ["returns nothing", () => ({ evict() {} }), /returned undefined/],
  ["throws", () => ({ admit: () => [][0].x }), /pager mine at reference 1: admit\(\) threw: /],
  [
    "reads a frame that does not exist",
    ({ bits }) => ({ evict: () => bits.referenced(7) }),
    /bits.referenced\(7\), but frames run from 0 to 1/,
  ],
  ["lacks a method", () => ({ release: undefined }), /release is missing/],
  ["asks about the future", ({ nextUse }) => ({ admit: nextUse }), /only a pager with sees: "future"/],
  [
    "never stops",
    ({ bits }) => ({
      evict() {
        for (;;) bits.dirty(0);
      },
    }),
    /evict\(\) never returns/,
  ],
])("a pager that %s gets a message with its name, the reference and the rule", (_, methods, message) => {
  expect(() => simulate("1 2 3", { frames: 2, pager: pagerWith(methods) })).toThrow(message);
});

test("a user's pager has no way to set a bit", () => {
  let keys;
  const look = ({ bits }) => {
    keys = Object.keys(bits);
  };
  simulate("1", { frames: 1, pager: pagerWith(look) });
  expect(keys).toEqual(["referenced", "dirty", "clearReferenced"]);
});
