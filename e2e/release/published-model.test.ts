// The tuner and the relaxations on a model that LagrangeBench's own code trained.
import { expect, test } from "vitest";
import { rollout, tune } from "../../src/engine/index.ts";
import { hasOutsideData, outsideData, scratch } from "../../test/files.ts";

test.skipIf(!hasOutsideData)(
  "tuning the trained cavity model lowers Sinkhorn 40-fold and the energy error 10-fold",
  { timeout: 600_000 },
  async () => {
    const pair = {
      dataset: outsideData("datasets/2D_LDC_733_600every100"),
      model: outsideData("checkpoints/gns_ldc2d"),
    };
    const { improvement } = (await tune({ ...pair, steps: 200, out: scratch() })).test;
    expect(improvement.sinkhorn).toBeGreaterThan(40);
    expect(improvement.kineticEnergyMse).toBeGreaterThan(10);
  },
);

test.skipIf(!hasOutsideData)(
  "on that model, the conserving method beats the recipe in Sinkhorn, density and energy",
  async () => {
    const pair = {
      dataset: outsideData("datasets/2D_LDC_733_600every100"),
      model: outsideData("checkpoints/gns_ldc2d"),
    };
    const metricsOf = async (setting) =>
      (await rollout({ ...pair, ...setting, steps: 200, sinkhornEvery: 10, out: scratch() })).metrics;
    const recipe = await metricsOf({ alpha: 0.03, loops: 5 });
    const ours = await metricsOf({ alpha: 0.02, loops: 10, method: "conserving" });
    for (const name of ["sinkhorn", "densityMae", "kineticEnergyMse"])
      expect(ours[name], name).toBeLessThan(recipe[name]);
  },
);
