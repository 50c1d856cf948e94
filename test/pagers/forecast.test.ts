import fc from "fast-check";
import { expect, test } from "vitest";
import { sum, upTo } from "../../src/base/arrays.js";
import { compare, defineScenario, explain, patterns } from "../../src/index.js";
import { bandOf, lowestAgeIn, Returns } from "../../src/pagers/forecast/returns.js";

test("bands follow each other without a gap, four to a doubling", () => {
  for (const band of upTo(110))
    expect([bandOf(lowestAgeIn(band)), bandOf(lowestAgeIn(band + 1) - 1)]).toEqual([band, band]);
  expect(bandOf(2000) - bandOf(1000)).toBe(4);
});

test("a page's worth is the best ratio of uses to time, from the share of pages used in each band", () => {
  const [classes, bands] = [12, 14];
  const event = fc.record({
    of: fc.constantFrom(0, 4, 5, 9),
    age: fc.nat(30),
    fate: fc.constantFrom("used", "forgotten", "waiting"),
  });
  fc.assert(
    fc.property(fc.array(event, { maxLength: 60, size: "max" }), (events) => {
      const returns = new Returns(classes, bands);
      for (const { of, age, fate } of events) {
        if (fate === "used") returns.noteUse(of, age);
        else if (fate === "forgotten") returns.noteForgotten(of, age);
        else returns.waiting[returns.at(of, age)]++;
      }
      returns.refit(1);

      const chance = (among, band, guess, weight) => {
        const pages = events
          .filter(({ of }) => among(of))
          .map(({ age, fate }) => ({ end: Math.min(bandOf(age), bands - 1), fate }));
        const used = pages.filter(({ end, fate }) => end === band && fate === "used").length;
        const reached = sum(
          pages.map(({ end, fate }) => (end > band ? 1 : end < band ? 0 : fate === "used" ? 1 : 0.5)),
        );
        return (used + guess * weight) / (reached + weight);
      };
      for (const own of [0, 4, 5, 6, 9]) {
        const chances = upTo(bands - 1).map((band) => {
          const ofAll = chance((of) => of > 0, band, 0.5, 0.25);
          const ofFamily = own === 0 ? ofAll : chance((of) => of >> 2 === own >> 2, band, ofAll, 4);
          return chance((of) => of === own, band, ofFamily, 16);
        });
        for (const from of upTo(bands - 1)) {
          let [uses, time, left, best] = [0, 0, 1, 0];
          for (const band of upTo(bands - 1).slice(from)) {
            uses += left * chances[band];
            time += left * (lowestAgeIn(band + 1) - lowestAgeIn(band)) * (1 - chances[band] / 2);
            left *= 1 - chances[band];
            best = Math.max(best, uses / time);
          }
          expect(returns.worth[own * bands + from]).toBeCloseTo(best, 12);
        }
      }
    }),
    { numRuns: 20 },
  );
});

const against = (pattern, frames) => {
  const scenario = defineScenario({ processes: [{ references: 30_000, pattern }] });
  const [own, clock] = compare(scenario, { frames, loadBit: "set", pager: "forecast,clock" });
  expect(own.bitsReadPerFault).toBeLessThanOrEqual(16);
  return own.faults / clock.faults;
};

test("with a real CPU's load bit, it keeps most of a loop, and a hot set through a scan", () => {
  expect(against(patterns.loop({ pages: 250 }), 200)).toBeLessThan(0.3);
  expect(against(patterns.mix([patterns.uniform({ pages: 150 }), patterns.scan()]), 200)).toBeLessThan(0.8);
});

test("it says why a page went", () => {
  const { steps } = explain("1 2 3 4 1 2", { frames: 3, pager: "forecast" });
  expect(steps[3].story.join(" ")).toMatch(/is worth least of the pages looked at: .* pages used once earn/);
});
