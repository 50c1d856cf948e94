import { expect, test } from "vitest";
import { checkPager } from "../../src/node/index.js";
import { scratch } from "../support/command.js";
import { CAR, CLOCK } from "../support/pager-sources.js";

const { file, pagelab } = scratch();

function planted(source, from, to) {
  expect(source).toContain(from);
  return file("mine.ts", source.replace(from, to));
}

test("correct pagers pass against their references, with measured traits", async () => {
  const clock = await checkPager(file("clock.ts", CLOCK), { against: "clock" });
  const car = await checkPager(file("car.js", CAR), { against: "car" });
  expect(clock).toMatchObject({
    passed: true,
    traits: { scanResistance: 0, anomaly: { frames: 3, faults: 9, moreFaults: 10 } },
  });
  expect(car).toMatchObject({ passed: true, traits: { scanResistance: 1 } });
  expect(car.traits.faultRateByLoadBit.set).toBeGreaterThan(car.traits.faultRateByLoadBit.clear);
  expect(clock.traits.timesOpt.loop).toBeGreaterThan(5);
});

test.each([
  ["the bit is never cleared", "clock", "contract", CLOCK, "bits.clearReferenced(ring[hand]);", ""],
  ["the hand is not advanced", "clock", "victim", CLOCK, "0, frame); hand = (hand + 1) % ring.length;", "0, frame);"],
  ["the hand is reset at each fault", "clock", "victim", CLOCK, "/* start */", "hand = 0;"],
  ["a frame is stale after release", "clock", "victim", CLOCK, "release(frame) {", "release(frame) { return;"],
  ["CAR has > for ≥", "car", "victim", CAR, "t1.length >= Math", "t1.length > Math"],
  ["CAR adapts before it replaces", "car", "victim", CAR, "/* start */", "adapt(incoming); adapted = true;"],
  ["a loop never ends", undefined, "time", CLOCK, "/* start */", "while (ring.length > 1);"],
  [
    "chance comes from Math.random",
    undefined,
    "determinism",
    CLOCK,
    "/* start */",
    "hand = Math.floor(Math.random() * ring.length);",
  ],
])("the checker finds a short string when %s", async (_, against, rule, source, from, to) => {
  const path = planted(source, from, to);
  const { passed, failure } = await checkPager(path, { against, timeLimit: 1000 });
  expect([passed, failure.rule]).toEqual([false, rule]);
  expect(failure.refs.split(" ").length).toBeLessThanOrEqual(30);
  if (rule === "determinism") return;
  const { refs, frames, loadBit, refBits } = failure;
  expect((await checkPager(path, { against, refs, frames, loadBit, refBits, timeLimit: 300 })).failure).toEqual(
    failure,
  );
});

test("a failure exits with 1, shows both choices, and prints a command that replays it", () => {
  planted(CLOCK, "/* start */", "hand = 0;");
  const { status, stdout } = pagelab(["check", "./mine.ts", "--against", "clock"]);
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/mine.ts evicts page \d in frame \d\s+clock evicts page \d/),
  ]);
  const { replay, failure } = JSON.parse(pagelab(["check", "./mine.ts", "--against", "clock", "--json"]).stdout);
  const words = replay
    .match(/"[^"]*"|\S+/g)
    .slice(1)
    .map((word) => word.replaceAll('"', ""));
  expect(JSON.parse(pagelab([...words, "--json"]).stdout).failure).toEqual(failure);
});

test.each([
  ["export default {", /FAIL mine.ts:1: /],
  ["export const pager = 1", /must export a pager by default/],
  ["throw new Error('oops')", /threw while loading: oops/],
  ["process.exit(0)", /must not call process.exit/],
])("the file %j fails the check", (source, message) => {
  file("mine.ts", source);
  expect(pagelab(["check", "mine.ts"])).toMatchObject({ status: 1, stdout: expect.stringMatching(message) });
});
