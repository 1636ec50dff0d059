import fc from "fast-check";
import { expect, test } from "vitest";
import { mapKeys } from "../base/lists.ts";
import { METRIC_NAMES } from "../metrics/names.ts";
import { summarise } from "../metrics/series.ts";
import { describeRelaxation } from "../sph/relaxation.ts";
import { plainReason, testSentence } from "./plain-reason.ts";
import { RECIPE, stageStandings } from "./recipe.ts";
import { search } from "./search.ts";
import { tuneSettings } from "./settings.ts";
import { isPhysical, scoreOf } from "./trial.ts";
import { trialChart } from "./trial-chart.ts";
import { trialRange } from "./tuning-cost.ts";

function trialOf(setting, { errors, dirichlet = 1, state = "physical", lasts = 3, symptoms }) {
  const windows = errors.map((error) => ({ ...mapKeys(METRIC_NAMES, () => error), dirichlet }));
  const blowUp = state === "blows up" ? { window: 0, step: lasts, cause: "" } : null;
  return {
    ...setting,
    windows,
    metrics: summarise(windows).metrics,
    blowUp,
    score: blowUp ? null : scoreOf(windows),
    unphysicalFromStep: blowUp || state === "unphysical" ? lasts : null,
    onlyJust: state === "only just",
    symptoms: { compressedShare: 0, leakedParticles: 0, energyRatio: 1, ...symptoms },
  };
}

/** Errors that lie close together, so that the spread between the windows matters, and some far apart. */
const error = fc.oneof(fc.integer({ min: 90, max: 125 }), fc.integer({ min: 1, max: 3000 })).map((n) => n / 100);
const tables = fc.subarray(["physical", "only just", "unphysical", "blows up"], { minLength: 1 }).chain((states) =>
  fc.array(
    fc.record({
      errors: fc.tuple(error, error),
      dirichlet: fc.constantFrom(1, 1, 1, 0.9, 1.1),
      state: fc.constantFrom(...states),
      lasts: fc.integer({ min: 1, max: 9 }),
    }),
    { minLength: 40, maxLength: 40 },
  ),
);

test("for any table of trials, the recommended one is the best eligible point of the chart", async () => {
  const candidates = tuneSettings.parse({});
  const seen = new Set();
  const property = fc.asyncProperty(tables, async (table) => {
    const all = new Map();
    const settled = [];
    for (const [index, parameter] of RECIPE.entries()) {
      const [asked, before] = [new Set(), all.size];
      const evaluate = async (setting) => {
        const name = describeRelaxation(setting);
        if (!all.has(name)) all.set(name, trialOf(setting, table[all.size]));
        asked.add(all.get(name));
        return all.get(name);
      };
      const stage = (await search(candidates, evaluate, { earlier: settled, stages: index + 1 })).settled[index];
      if (!stage) break;
      settled.push(stage);
      const [least, most] = trialRange(candidates, index, index + 1);
      expect([asked.size - Number(index > 0) >= least, all.size - before <= most]).toEqual([true, true]);

      const standings = stageStandings(index, [...asked]);
      const { points, y, noise } = trialChart(parameter, standings, all.get("no relaxation"));
      const [star, ...others] = points.toSorted((a, b) => b.isRecommended - a.isRecommended);
      expect([star.trial[parameter], star.exclusion, points.length]).toEqual([stage.choice, undefined, asked.size]);
      for (const { trial, error: height, exclusion, isRecommended } of others) {
        seen.add(exclusion);
        expect(isRecommended).toBe(false);
        if (height !== null) expect(height >= y.domain[0] && height <= y.domain[1]).toBe(true);
        if (!exclusion) expect(height).toBeGreaterThanOrEqual(star.error * (1 - 1e-12));
        // What the chart says against a point must be true of it.
        if (exclusion === "blowsUp") expect(height).toBeNull();
        if (exclusion === "unphysical") expect(isPhysical(trial)).toBe(false);
        if (exclusion === "onlyJust") expect(trial.onlyJust).toBe(true);
        if (exclusion === "overshoots") expect(parameter).toBe("alpha");
        if (exclusion === "withinNoise")
          expect([trial[parameter] > stage.choice, height >= noise[0] * (1 - 1e-9)]).toEqual([true, true]);
        if (isPhysical(trial)) expect(isPhysical(star.trial)).toBe(true);
      }
      expect(plainReason(parameter, standings)).toMatch(/^[A-Z](?!.*(undefined|NaN|\. )).*\.$/);
    }
  });
  await fc.assert(property, { seed: 26, numRuns: 300 });
  expect(seen.size).toBe(6);
});

test("a trial is not recommended over a cheaper one with a lower error, however unsure its own is", () => {
  const trials = [
    [1.1, 1.1],
    [0.7, 2],
    [1, 1],
  ].map((errors, k) => trialOf({ alpha: 0.01, loops: k + 1, beta: 0 }, { errors }));
  expect(stageStandings(1, trials).recommended.loops).toBe(3);
});

const at = (alpha, loops, errors, state, symptoms) =>
  trialOf({ alpha, loops, beta: 0 }, { errors: [errors], state, symptoms });
const plain = at(0, 0, 100, "unphysical", { compressedShare: 0.58, leakedParticles: 40 });

test.each([
  [
    [plain, at(0.03, 1, 20, "unphysical"), at(0.12, 1, 2, "unphysical", { compressedShare: 0.31 }), at(0.03, 5, 3)],
    "With 5 loops it stops the leaks and cuts the compressed fluid from 58% to 0%, while α = 0.12 with 1 loop has a lower error but leaves 31% of the fluid compressed.",
  ],
  [
    [at(0, 0, 10), at(0.01, 1, 2), at(0.02, 1, 3, "physical", { energyRatio: 0.8 })],
    "It leaves 20% of the clumping, while α = 0.02 loses 20% of the flow's energy.",
  ],
  [
    [at(0, 0, 1), at(0.01, 1, 0.98)],
    "More does not help: α = 0.01 has a lower error but only by as much as chance gives.",
  ],
])("the reason names clumping, compression, leaks and lost energy: %#", (trials, sentence) => {
  expect(plainReason("alpha", stageStandings(0, trials))).toBe(sentence);
});

test("the test keeps an old setting that is physical, whatever the new one's error", () => {
  expect(testSentence(plain, at(0.1, 1, 1, "unphysical", { leakedParticles: 7 }), at(0.03, 5, 3))).toBe(
    "Keep the old setting: the new one lets 7 particles leak.",
  );
});
