import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readGroup, refusal, scratch } from "../../../test/files.ts";
import { randomModel } from "../../../test/random-model.ts";
import { box, flowIn, lattice, writeDataset } from "../../../test/synthetic.ts";
import { exportRun, openRun, rollout, tune } from "../index.ts";

/** Eight frames of a jittered fluid at rest, under a lid that slides along x. */
const types = new Int32Array(256).fill(2, 240);
const frameAt = (k) => lattice([16, 16], 1 / 16, 0.3).map((x, i) => (i >= 480 && i % 2 === 0 ? (x + k / 64) % 1 : x));
const dataset = await writeDataset(scratch(), flowIn(box([1, 1]), 1 / 16), [
  { types, frames: Array.from({ length: 8 }, (_, k) => frameAt(k)) },
]);
const inputs = { dataset, model: randomModel({}, 0), steps: 30 };

test("past the end of the data a lid keeps sliding, and nothing is compared with the solver", async () => {
  expect(await refusal(() => rollout({ ...inputs, out: scratch() }))).toMatch(/at most 2 steps, or `extrapolate`/);
  const run = await openRun((await rollout({ ...inputs, extrapolate: true, out: scratch() })).path);
  expect(run.windows).toMatchObject([{ completedSteps: 30, referenceSteps: 2 }]);
  expect(run.metrics).toEqual({
    mse: null,
    kineticEnergyMse: null,
    sinkhorn: null,
    chamfer: null,
    densityMae: expect.any(Number),
    dirichlet: expect.any(Number),
  });
  const { position } = await readGroup(join(run.path, "rollout.h5"), "00000");
  expect(Array.from(position.slice(-512))).toEqual(Array.from(frameAt(35), (x) => expect.closeTo(x, 5)));

  const [predicted, solved] = [
    await exportRun({ run, format: "csv" }),
    await exportRun({ run, format: "csv", reference: true }),
  ];
  expect([predicted.files.length, solved.files.length]).toEqual([36, 8]);
  expect(readFileSync(predicted.files[35], "utf8")).not.toMatch(/error/);
});

test("a tuning without a reference scores density and Dirichlet energy alone", async () => {
  const { best, trials, test: figures, warnings } = await tune({ ...inputs, extrapolate: true, out: scratch() });
  for (const { score, metrics, blowUp } of trials)
    if (!blowUp) expect(score / Math.sqrt(metrics.densityMae * metrics.dirichlet)).toBeCloseTo(1, 10);
  expect([best.alpha > 0, figures.improvement.densityMae > 2, figures.improvement.sinkhorn]).toEqual([
    true,
    true,
    null,
  ]);
  expect(warnings.join()).toMatch(/Nothing is compared with the solver/);
  expect((await tune({ ...inputs, steps: undefined, out: scratch() })).warnings.join()).toMatch(
    /room for only 2 steps.*`extrapolate`/,
  );
});
