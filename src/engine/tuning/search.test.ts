import { expect, test } from "vitest";
import { mapKeys } from "../base/lists.ts";
import { METRIC_NAMES } from "../metrics/names.ts";
import { summarise } from "../metrics/series.ts";
import { search as drive } from "./search.ts";
import { tuneSettings } from "./settings.ts";
import { scoreOf } from "./trial.ts";

/** `error` gives one figure per window, or null for a blow-up. `unphysicalFrom` gives a step, or null. */
async function search(error, dirichlet = () => 1, unphysicalFrom = () => null, isNarrow = () => false) {
  const { best, settled } = await drive(tuneSettings.parse({}), async (setting) => {
    const errors = error(setting);
    const windows = [errors ?? 1]
      .flat()
      .map((value) => ({ ...mapKeys(METRIC_NAMES, () => value), dirichlet: dirichlet(setting) }));
    const blowUp =
      errors === null ? { window: 0, step: 10 - Math.round(Math.abs(setting.alpha - 0.02) * 100), cause: "" } : null;
    return {
      ...setting,
      windows,
      metrics: summarise(windows).metrics,
      blowUp,
      unphysicalFromStep: unphysicalFrom(setting),
      onlyJust: isNarrow(setting),
      score: blowUp ? null : scoreOf(windows),
    };
  });
  return { best, stages: settled.map(({ result }) => result) };
}

const valley = (value, at) => 1 + Math.abs(Math.log((value + 1e-5) / (at + 1e-5)));
const bowl = (best) => (setting) =>
  setting.loops === 0
    ? 1e3
    : valley(setting.alpha, best.alpha) * valley(setting.loops, best.loops) * valley(setting.beta, best.beta);

test.each([
  [{ alpha: 0.02, loops: 3, beta: 0.2 }, [[], [], []]],
  [
    { alpha: 0.12, loops: 10, beta: 1 },
    [
      [0.08, 0.12, 0.2],
      [7, 10, 15],
      [1, 2],
    ],
  ],
  [{ alpha: 0.001, loops: 1, beta: 0 }, [[0.002, 0.001, 0.0005], [], []]],
])("finds %j, extending a range while the best is on its edge", async (best, extended) => {
  const result = await search(bowl(best));
  expect(result.best).toEqual(best);
  expect(result.stages.map((stage) => stage.extended)).toEqual(extended);
  expect(result.stages.map((stage) => stage.parameter)).toEqual(["alpha", "loops", "beta"]);
});

test("says when it has reached the end of a range", async () => {
  const { best, stages } = await search(bowl({ alpha: 0.02, loops: 30, beta: 0 }));
  expect(best.loops).toBe(20);
  expect(stages[1].reason).toMatch(
    /lowest error is at l = 20, 3\.1 times lower than with l = 1\. That is the end of the range/,
  );
});

test("no relaxation wins when every α harms, after trying smaller ones", async () => {
  const { best, stages } = await search(({ alpha }) => 1 + 40 * alpha);
  expect(best).toEqual({ alpha: 0, loops: 0, beta: 0 });
  expect(stages).toMatchObject([
    { extended: [0.002, 0.001], reason: "No other candidate has a lower error than no relaxation." },
  ]);
});

test("no relaxation wins when the gain is within the spread", async () => {
  const { best, stages } = await search(({ alpha }) => (alpha === 0.02 ? 0.97 : 1));
  expect(best.loops).toBe(0);
  expect(stages[0].reason).toBe(
    "The lowest error is at α = 0.02, but no relaxation is cheaper and only 3.1% worse, within the spread of 5.0%.",
  );
});

test("the same mean gain is taken when the windows agree, and not when they disagree", async () => {
  const withFive = (windows) =>
    search((s) =>
      s.loops === 5 && s.beta === 0 ? windows : [1, 1].map(() => bowl({ alpha: 0.02, loops: 3, beta: 0 })(s)),
    );
  expect((await withFive([0.8, 0.8])).best.loops).toBe(5);
  expect((await withFive([0.4, 1.6])).best.loops).toBe(3);
});

test("α stays below where the Dirichlet energy turns upward", async () => {
  const { best, stages } = await search(bowl({ alpha: 0.05, loops: 1, beta: 0 }), ({ alpha }) => valley(alpha, 0.02));
  expect(best.alpha).toBe(0.02);
  expect(stages[0].reason).toMatch(/At α = 0.03 the Dirichlet energy turns upward/);
});

test("a setting that blows up is never chosen over one that does not", async () => {
  const { best, stages } = await search((s) =>
    s.loops === 0 || s.alpha > 0.02 ? null : bowl({ alpha: 0.05, loops: 2, beta: 0 })(s),
  );
  expect(best).toEqual({ alpha: 0.02, loops: 2, beta: 0 });
  expect(stages[0].reason).toBe(
    "The lowest error is at α = 0.02, and no relaxation blows up. It blows up at α = 0.03, α = 0.05.",
  );
});

test("when every α blows up, it goes on with the one that lasts longest", async () => {
  const { best, stages } = await search(({ loops, beta }) => (loops === 3 ? 1 + beta : null));
  expect(best).toEqual({ alpha: 0.02, loops: 3, beta: 0 });
  expect(stages[0].reason).toMatch(/Every candidate blows up, and α = 0.02 lasts longest, to step 10/);
});

const searchWhere = (isPhysical, best, dirichlet) =>
  search(bowl(best), dirichlet, (setting) => (isPhysical(setting) ? null : 2));

test("a physical setting goes before any unphysical one, whatever their errors", async () => {
  const { best, stages } = await searchWhere(({ alpha, loops }) => alpha === 0.01 && loops < 3, {
    alpha: 0.03,
    loops: 5,
    beta: 0,
  });
  expect(best).toEqual({ alpha: 0.01, loops: 2, beta: 0 });
  expect(stages[1].reason).toMatch(
    /^The rollout is not physical with l = 3, l = 5\. Of the rest, the lowest error is at l = 2/,
  );
});

test("even past the turn of the Dirichlet energy", async () => {
  const turning = ({ alpha }) => valley(alpha, 0.01);
  expect(
    (await searchWhere(({ alpha }) => alpha === 0.03, { alpha: 0.01, loops: 1, beta: 0 }, turning)).best.alpha,
  ).toBe(0.03);
});

test.each([
  [5, /α = 0.08, 0.05 and 0.03 were tried with l = 5 as well/],
  [10, /were tried with l = 5 and 10 as well/],
])("when no α is physical with one loop, gentler ones are tried with %i", async (least, reason) => {
  const isPhysical = ({ alpha, loops }) => alpha <= 0.03 && loops >= least;
  const { best, stages } = await searchWhere(isPhysical, { alpha: 0.08, loops: 1, beta: 0 });
  expect(best).toEqual({ alpha: 0.03, loops: least, beta: 0 });
  expect(stages[0].reason).toMatch(/^No candidate is physical with l = 1.*goes on with that α\.$/);
  expect(stages[0].reason).toMatch(reason);
});

test("when nothing is physical, the errors decide, and it says so", async () => {
  const { best, stages } = await searchWhere(() => false, { alpha: 0.02, loops: 3, beta: 0.2 });
  expect(best).toEqual({ alpha: 0.02, loops: 3, beta: 0.2 });
  expect(stages[0].reason).toMatch(/None of those is physical, so they change nothing/);
  expect(stages[2].reason).toMatch(/No candidate is physical\. Another method/);
});

test("a setting that is only just physical gives way to a safe one, and to nothing else", async () => {
  const from = ({ loops }) => (loops >= 5 ? null : 2);
  const withSafe = (most) =>
    search(bowl({ alpha: 0.05, loops: 1, beta: 0 }), undefined, from, ({ alpha, loops }) => loops >= 5 && alpha > most);
  expect((await withSafe(0.03)).best).toEqual({ alpha: 0.03, loops: 5, beta: 0 });
  expect((await withSafe(0)).best).toEqual({ alpha: 0.05, loops: 5, beta: 0 });
});

test("l grows for as long as that puts the failure off", async () => {
  const late = ({ loops }) => (loops >= 15 ? null : 1 + loops);
  expect((await search(bowl({ alpha: 0.02, loops: 2, beta: 0 }), undefined, late)).best.loops).toBe(15);
});
