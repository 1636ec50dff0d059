// The bundled examples, against what is promised of them.
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readGroup, scratch } from "../../../test/files.ts";
import { demo, info, rollout } from "../index.ts";
import { EXAMPLES, exampleNames, readExample } from "../storage/examples.ts";

test("the examples take at most 20 MB, and open by name", async () => {
  const sizes = readdirSync(EXAMPLES, { recursive: true }).map((name) => statSync(join(EXAMPLES, name)).size);
  expect(sizes.reduce((a, b) => a + b)).toBeLessThan(20e6);
  expect(exampleNames()).toEqual(["cavity", "dam-break", "tank"]);
  expect([await info("dam-break"), await info("dam-break/model")]).toMatchObject([
    { case: "DAM" },
    { kind: "model", force: "smooth" },
  ]);
});

test.runIf(process.env.LONG_TESTS)(
  "the demo ends physical, improves the cavity's Sinkhorn divergence at least 30-fold on test data, and exports it",
  async () => {
    const { test: figures, exported } = await demo({ out: scratch() });
    expect(figures.baseline.sinkhorn / figures.tuned.sinkhorn).toBeGreaterThan(30);
    expect(figures.verdicts.tuned.unphysicalFromStep).toBeNull();
    expect(exported.files.filter(existsSync)).toHaveLength(207);
  },
  300_000,
);

test("the relaxed dam break keeps its fluid in the tank, and sloshes in time with the solver", async () => {
  const run = await rollout({
    dataset: "dam-break",
    model: "dam-break",
    ...readExample("dam-break").relaxation,
    sinkhornEvery: 10,
    out: scratch(),
  });
  expect([run.windows[0].completedSteps, run.verdict.leakedParticles]).toEqual([320, 0]);
  const centres = async (file) => {
    const { position, particle_type: types } = await readGroup(join(run.path, file), "00000");
    const fluid = [...types.keys()].filter((i) => types[i] === 0n);
    return Array.from(
      { length: 326 },
      (_, frame) => fluid.reduce((sum, i) => sum + position[2 * (frame * types.length + i)], 0) / fluid.length,
    );
  };
  const [predicted, solved] = [await centres("rollout.h5"), await centres("reference.h5")];
  // The centre of mass travels more than 2 along the tank, and turns back.
  expect(Math.max(...predicted.map((x, frame) => Math.abs(x - solved[frame])))).toBeLessThan(0.2);
});
