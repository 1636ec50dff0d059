import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { copyOf, loadCase, reference, refusal, scratch } from "../../../test/files.ts";
import { writeDataset } from "../../../test/synthetic.ts";
import { Ticker } from "../base/job.ts";
import { loadHdf5 } from "../formats/hdf5/file.ts";
import { info, measure, predict, restoreSetting, rollout, tune } from "../index.ts";
import { storedFrames } from "../rollout/frames.ts";
import { openInputs, planRollout } from "../rollout/plan.ts";
import { runTrial } from "./evaluate.ts";
import { FilmWriter, filmFrames } from "./film.ts";

const inputs = { dataset: reference("cases/rpf2d"), model: reference("checkpoints/gns-rpf2d"), steps: 3 };

async function watched(options) {
  const resumed = [];
  const result = await tune(options, { onTrial: (_, saved) => resumed.push(saved) });
  return { result, resumed };
}

test("an interrupted sweep resumes, and ends as an uninterrupted one does", async () => {
  const whole = await tune({ ...inputs, out: scratch() });
  const out = scratch();
  const stop = new AbortController();
  let seen = 0;
  await expect(
    tune({ ...inputs, out }, { signal: stop.signal, onTrial: () => ++seen === 3 && stop.abort() }),
  ).rejects.toThrow(/abort/);
  expect(await refusal(() => info(out))).toMatch(/has not finished/);
  const saved = readdirSync(join(out, "trials"));
  expect(saved).toHaveLength(3);
  writeFileSync(join(out, "trials", saved[0]), "{");

  const { result, resumed } = await watched({ ...inputs, out });
  expect(result).toEqual({ ...whole, path: out });
  expect(resumed.filter(Boolean)).toHaveLength(2);
  expect(resumed).toHaveLength(whole.trials.length);
  expect((await watched({ ...inputs, out })).resumed.every(Boolean)).toBe(true);
});

test("saved trials are not reused for other inputs", async () => {
  const out = scratch();
  await tune({ ...inputs, out });
  expect(await refusal(() => tune({ ...inputs, out, steps: 2 }))).toMatch(/other inputs or settings/);
  for (const change of [{ steps: 2 }, { externalForce: "1,0" }, { model: reference("checkpoints/gns-dam2d") }]) {
    expect((await watched({ ...inputs, ...change, out, overwrite: true })).resumed).not.toContain(true);
  }
});

test("it chooses on the validation split and reports on the test split", async () => {
  const { flow, frames, particles } = await loadCase("rpf2d");
  const dataset = copyOf("cases/rpf2d");
  const later = await writeDataset(scratch(), flow, [{ types: particles.types, frames: frames.slice(2) }]);
  cpSync(join(later, "test.h5"), join(dataset, "test.h5"));
  const options = { ...inputs, dataset };
  const { best, trials, test: figures } = await tune({ ...options, out: scratch() });
  const metricsOf = async (settings) => (await rollout({ ...options, ...settings, out: scratch() })).metrics;
  expect(best.loops).toBeGreaterThan(0);
  expect(trials[0].metrics).toEqual(await metricsOf({ split: "valid" }));
  for (const trial of trials.filter(({ blowUp }) => !blowUp).slice(0, 4)) {
    const { alpha, loops, beta } = trial;
    const { verdict } = await rollout({ ...options, alpha, loops, beta, split: "valid", out: scratch() });
    expect(trial.unphysicalFromStep).toBe(verdict.unphysicalFromStep);
  }
  expect(figures.baseline).toEqual(await metricsOf({}));
  expect(figures.baseline).not.toEqual(trials[0].metrics);
  expect(figures.tuned).toEqual(await metricsOf(best));
  expect(figures.improvement.sinkhorn).toBe(figures.baseline.sinkhorn / figures.tuned.sinkhorn);
});

function modelWith(relaxation) {
  const model = copyOf("checkpoints/gns-rpf2d/best");
  writeFileSync(join(model, "relaxation.json"), JSON.stringify({ formatVersion: 3, relaxation, dataset: "old" }));
  return model;
}

const FEW = { alphas: [0.01], loopCounts: [1], betas: [0] };

test("the saved setting contends and is tested; one that is replaced is kept, and can be restored", async () => {
  const weak = { alpha: 0.0001, loops: 1, beta: 0 };
  const model = modelWith(weak);
  const { best, saved, test: figures } = await tune({ ...inputs, ...FEW, model, save: true, out: scratch() });
  expect([saved, best.alpha > weak.alpha]).toEqual([weak, true]);
  expect(figures.saved).toEqual((await rollout({ ...inputs, ...weak, out: scratch() })).metrics);
  expect((await info(model)).saved).toMatchObject({
    relaxation: best,
    replaced: [{ relaxation: weak, dataset: "old" }],
  });
  expect((await restoreSetting({ model })).saved).toMatchObject({ relaxation: weak, replaced: [{ relaxation: best }] });
  expect(await refusal(() => restoreSetting({ model, back: 2 }))).toMatch(/keeps only 1 replaced setting/);
});

test("a saved setting that beats the recipe's choice stays", async () => {
  const strong = { alpha: 0.02, loops: 6, beta: 0, method: "accelerated" };
  const model = modelWith(strong);
  const { best, test: figures } = await tune({ ...inputs, ...FEW, model, save: true, out: scratch() });
  expect([best, figures.saved]).toEqual([strong, figures.tuned]);
  expect((await info(model)).saved.replaced).toBeUndefined();
});

test("a damaged saved setting is a warning, and saving keeps its file", async () => {
  const model = modelWith("none");
  const { warnings, test: figures } = await tune({ ...inputs, ...FEW, model, save: true, out: scratch() });
  expect([warnings.join(), figures.saved]).toEqual([expect.stringContaining("relaxation.json"), undefined]);
  expect(readFileSync(join(model, "relaxation.json.damaged"), "utf8")).toContain('"none"');
});

test("a film has the rollout's frames, or every so many of a long one, beside the solver's", async () => {
  const { dataset, model } = await openInputs({ dataset: "tank", model: "guide" });
  const plan = await planRollout(dataset, model, "valid", { steps: 12, trajectories: 1 });
  const setting = { alpha: 0.01, loops: 1, beta: 0 };
  const path = join(scratch(), "film.h5");
  await runTrial(plan, setting, new Ticker({}), path);
  const run = await rollout({ dataset, model, split: "valid", steps: 12, trajectories: 1, ...setting, out: scratch() });
  using whole = await storedFrames(run, 0);
  using film = await filmFrames(plan, path);
  for (const side of ["predicted", "reference"])
    expect([film.length(side), film.frame(side, 12)]).toEqual([13, whole.frame(side, 17)]);

  const long = { ...plan, steps: 1e4, extrapolates: true };
  {
    using writer = new FilmWriter(await loadHdf5(), long, path);
    writer.begin(whole);
    for (let step = 0; step <= 100; step++)
      writer.see({ step, positions: whole.frame("predicted", 0).map((x) => x + step) });
    writer.end();
  }
  using thinned = await filmFrames(long, path);
  const { stride } = thinned;
  expect(4 * 2 * whole.types.length * (1e4 / stride)).toBeLessThanOrEqual(8e6);
  expect(thinned.frame("predicted", 2 * stride + 1)[0]).toBeCloseTo(whole.frame("predicted", 0)[0] + 2 * stride, 4);
  expect(thinned.frame("reference", 2 * stride + 1)).toEqual(thinned.frame("reference", 2 * stride));
});

describe("on a case", () => {
  const DAM = { units: "mm", size: [900, 500], fluid: [{ from: [0, 0], to: [300, 300] }], dx: 25, duration: 0.3 };
  function caseOf(fields) {
    const path = join(scratch(), "tank.yaml");
    writeFileSync(path, JSON.stringify(fields));
    return path;
  }

  test("it says the cost, runs the solver twice, and keeps those runs", async () => {
    const options = { case: caseOf({ ...DAM, frameTime: 0.05 }), model: "liquid", ...FEW, out: scratch() };
    const told = [];
    const job = { onCost: (text) => told.push(text), onProgress: ({ stage }) => told.push(stage) };
    const tuning = await tune(options, job);
    expect(told[0]).toMatch(/^The solver's two runs take about \d+ s\. Then 3 to \d+ trials and the test take/);
    // A frame of 0.05 s takes five of the model's steps, and the first six frames are its input.
    expect([tuning.validation.steps, tuning.test.saved.mse > 0]).toEqual([25, true]);
    const frames = { trajectories: 1, frames: 31 };
    expect(await info(tuning.dataset)).toMatchObject({
      dx: 0.025,
      frameTime: 0.01,
      splits: { valid: frames, test: frames },
    });
    expect(tuning.test.baseline).not.toEqual(tuning.trials[0].metrics);
    expect((await measure({ source: tuning.path, gauges: ["height:100"] })).gauges[0].values[0]).toBeCloseTo(0.3, 1);

    told.length = 0;
    expect(await tune(options, job)).toEqual(tuning);
    expect(told.filter((text) => /solver|Simulating|Settling/.test(text))).toEqual([]);
    const { relaxation } = await predict({ case: options.case, alpha: 0.02, loops: 3, duration: 0.05, out: scratch() });
    expect(relaxation).toEqual({ alpha: 0.02, loops: 3, beta: 0 });
  });

  test("a model of another size is scaled to the scene, as in a prediction", async () => {
    const scene = { case: caseOf({ ...DAM, dx: undefined }), model: "tank" };
    const tuning = await tune({ ...scene, ...FEW, steps: 10, out: scratch() });
    const { dx, frameTime, prediction } = await predict({ ...scene, duration: 0.2, out: scratch() });
    expect(prediction.units.length).toBeLessThan(0.9);
    expect(await info(tuning.dataset)).toMatchObject({
      dx: expect.closeTo(dx, 9),
      frameTime: expect.closeTo(frameTime, 9),
    });
    expect([tuning.warnings.join(), tuning.test.tuned.mse < (0.5 * dx) ** 2]).toEqual([
      expect.not.stringContaining("poor"),
      true,
    ]);
  });

  test.each([
    [{ case: "flume", dataset: "tank" }, /a dataset or a case/],
    [{ case: "flume", extrapolate: true }, /`extrapolate` is for a tuning on a dataset/],
    [{ dataset: "tank", quality: "draft" }, /`quality` is for a tuning on a case/],
    [{ case: "flume", save: true }, /Copy its folder/],
    [{ case: "flume", duration: 0.02 }, /ends before a trial could begin/],
  ])("%j is refused before any work", async (options, message) => {
    const out = join(scratch(), "tuning");
    expect(await refusal(() => tune({ model: "liquid", ...options, out }))).toMatch(message);
    expect(existsSync(out)).toBe(false);
  });
});
