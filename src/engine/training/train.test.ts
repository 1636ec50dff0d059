import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as tf from "@tensorflow/tfjs-core";
import { expect, test, vi } from "vitest";
import { copyOf, editJson, ROOT, reference, refusal, scratch } from "../../../test/files.ts";
import { heap } from "../compute/heap.ts";
import { configure, info, openModel, rollout, train } from "../index.ts";

const dataset = reference("cases/dam2d");
const small = { dataset, layers: 1, width: 8, steps: 70, pushforward: 3 };
const weightsIn = (folder) => readFileSync(join(folder, "model.safetensors"));
const held = () => [heap.bytesInUse, tf.memory().numTensors];

/** Trains until the job has paused `pauses` times, which may be in the middle of a step or of a validation. */
async function interrupted(options, pauses) {
  const stop = new AbortController();
  let count = 0;
  const onPause = () => ++count === pauses && stop.abort();
  await expect(train(options, { signal: stop.signal, onPause })).rejects.toMatchObject({ name: "AbortError" });
}

test.each([
  ["gns", "rpf2d"],
  ["segnn", "dam2d"],
  ["gns", "tgv3d"],
  ["segnn", "tgv3d"],
])("%s learns %s, and its best weights give the validation error that it reports", async (model, name) => {
  const options = {
    dataset: reference("cases", name),
    model,
    layers: 1,
    width: 12,
    steps: 65,
    rate: 0.01,
    rateFall: 3,
  };
  const made = await train({ ...options, out: scratch() });
  const { loss, validations } = made.training;
  expect(made).toMatchObject({
    kind: "model",
    architecture: model,
    steps: 65,
    force: name === "tgv3d" ? "keep" : "smooth",
  });
  expect(Math.min(...loss.means.slice(-3))).toBeLessThan(0.9 * loss.means[0]);
  expect(validations.map(({ step }) => step)).toEqual([30, 60, 65]);
  expect(made.validationMse).toBe(Math.min(...validations.map(({ mse }) => mse)));
  const run = await rollout({ dataset: options.dataset, model: made.path, split: "valid", out: scratch() });
  expect(run.metrics.mse / made.validationMse).toBeCloseTo(1, 10);
});

test.each([
  ["gns", "soap"],
  ["gns", "adamw"],
  ["guided", "soap"],
])(
  "stopping and resuming %s with %s, on other numbers of threads, gives the same bits and leaks nothing",
  async (model, optimiser) => {
    const options = { ...small, model, optimiser };
    const whole = await train({ ...options, out: scratch() });
    const before = held();
    const out = scratch();
    for (const [k, pauses] of [3, 10, 207, 215, 9, 140].entries()) {
      configure({ threads: 1 + (k % 3) });
      await interrupted(k % 2 ? { dataset, out, resume: true } : { ...options, out }, pauses);
      expect((await info(out)).training.finished).toBe(false);
    }
    expect((await rollout({ dataset, model: out, out: scratch() })).warnings.join()).toMatch(
      /has not finished: it is at step \d\d/,
    );
    const resumed = await train({ dataset, out, resume: true });
    expect(weightsIn(out).equals(weightsIn(whole.path))).toBe(true);
    expect({ ...resumed.training, seconds: 0 }).toEqual({ ...whole.training, seconds: 0 });
    expect(held()).toEqual(before);
    expect(readdirSync(out).sort()).toEqual(["checkpoint.safetensors", "model.json", "model.safetensors"]);
    expect(weightsIn((await train({ ...options, seed: 1, out: scratch() })).path).equals(weightsIn(out))).toBe(false);
  },
);

test("the checkpoint alone is enough to resume, and a new budget extends a training", async () => {
  const { path: out, validationMse } = await train({ ...small, steps: 10, out: scratch() });
  for (const file of ["model.json", "model.safetensors"]) rmSync(join(out, file));
  expect(await train({ dataset, out, resume: true })).toMatchObject({ steps: 10, validationMse });
  expect(await train({ dataset, out, resume: true, steps: 25 })).toMatchObject({ steps: 25, width: 8 });
});

test.each(["a step", "a validation"])(
  "a budget in minutes that runs out in %s ends with a validation",
  async (moment) => {
    let now = 0;
    const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
    const job =
      moment === "a step"
        ? { onStart: () => (now = 61_000) }
        : { onStart: () => (now = 10_000), onValidation: () => (now = 61_000) };
    const { training } = await train({ ...small, steps: undefined, minutes: 1, out: scratch() }, job).finally(() =>
      clock.mockRestore(),
    );
    expect(training.seconds).toBe(61);
    expect(training.validations).toMatchObject([{ step: training.steps, share: 1 }]);
  },
);

test("another training is never replaced unasked", async () => {
  const { path: out } = await train({ ...small, steps: 2, out: scratch() });
  const before = weightsIn(out);
  const refused = (options) => refusal(() => train({ ...small, steps: 2, out, ...options }));
  expect(await refused({ steps: 3 })).toMatch(/holds a training with `steps` 2, not 3. With `resume` it goes on/);
  expect(await refused({ resume: true, rate: 0.1 })).toMatch(/with `rate` 0.003, not 0.1/);
  expect(await refused({ resume: true, width: 9 })).toMatch(/`width`/);
  expect(await refused({ dataset: reference("cases/rpf2d") })).toMatch(/on other data/);
  expect(await refused({ from: out })).toMatch(/cannot replace the model that it starts from/);
  writeFileSync(join(out, ".training"), String(process.ppid));
  expect(await refused({})).toMatch(/Another Neural SPH is training into this folder/);
  for (const file of [".training", "checkpoint.safetensors"]) rmSync(join(out, file));
  expect(await refused({})).toMatch(/holds a model, and no checkpoint/);
  expect(weightsIn(out).equals(before)).toBe(true);
  expect((await train({ ...small, steps: 1, width: 4, out, overwrite: true })).width).toBe(4);
});

test.each(["gns-rpf2d", "segnn-dam2d"])(
  "fine-tuning starts from the checkpoint %s, and never ends worse",
  async (name) => {
    const inputs = { dataset: reference("cases", name.split("-")[1]), model: reference("checkpoints", name) };
    const { metrics } = await rollout({ ...inputs, split: "valid", out: scratch() });
    const options = { dataset: inputs.dataset, from: inputs.model, steps: 10 };
    const better = await train({ ...options, rate: 3e-3, out: scratch() });
    expect(better.training.validations[0]).toMatchObject({ step: 0, mse: expect.closeTo(metrics.mse, 12) });
    expect(better.validationMse).toBeLessThan(metrics.mse);

    const worse = await train({ ...options, rate: 1e-12, steps: 1, out: scratch() });
    expect(worse.warnings.join()).toMatch(/No step improved/);
    expect((await openModel(worse.path)).parameters).toEqual((await openModel(inputs.model)).parameters);
    expect(await refusal(() => train({ ...options, layers: 7, out: scratch() }))).toMatch(
      /`layers` is 7, but the model/,
    );
  },
);

test("a loss that turns NaN stops with advice, and leaves a model that opens", async () => {
  const out = scratch();
  const before = held();
  expect(await refusal(() => train({ ...small, rate: 1e30, out }))).toMatch(
    /turned NaN or infinite at step \d+.*lower `rate`/,
  );
  expect((await openModel(out)).training).toMatchObject({ steps: 0, finished: false });
  expect(held()).toEqual(before);
});

test("what cannot work is refused before anything is written", async () => {
  const out = join(scratch(), "model");
  const refused = (options) => refusal(() => train({ ...small, out, ...options }));
  expect(await refused({ layers: 500, width: 1024 })).toMatch(
    /GNS-500-1024 on [\d,]+ particles needs about \d+ GB of memory.*smaller `width`/,
  );
  expect(await refused({ force: "smooth", externalForce: "none" })).toMatch(/the data has none/);
  expect(await refused({ loops: 2 })).toMatch(/nothing without alpha/);
  expect(await refused({ from: reference("checkpoints/gns-tgv3d"), layers: undefined, width: undefined })).toMatch(
    /it is a 3D model/,
  );
  const copy = copyOf("cases/dam2d");
  editJson(join(copy, "metadata.json"), { acc_std: [0, 1] });
  expect(await refused({ dataset: copy, noise: 0 })).toMatch(/nothing to normalise by/);
  rmSync(join(copy, "valid.h5"));
  expect(await refused({ dataset: copy })).toMatch(/no valid split/);
  expect(existsSync(out)).toBe(false);
});

test("a model keeps the statistics that it learned with, and says when the data has another scale", async () => {
  const { path: model } = await train({ ...small, steps: 3, out: scratch() });
  const copy = copyOf("cases/dam2d");
  const runOn = (data) => rollout({ dataset: data, model, out: scratch() });
  editJson(join(copy, "metadata.json"), { acc_std: [1e-5, 1e-5], vel_mean: [1, 1] });
  expect((await runOn(copy)).metrics).toEqual((await runOn(dataset)).metrics);
  editJson(join(copy, "metadata.json"), { write_every: 50 });
  expect((await runOn(copy)).warnings.join()).toMatch(/was trained with dx = .* and the data has/);
});

test("a stated force is remembered on resuming", async () => {
  const out = scratch();
  await interrupted({ ...small, steps: 6, externalForce: "0.1 sin(2 pi y),0", alpha: 0.01, out }, 30);
  expect(await train({ dataset, out, resume: true })).toMatchObject({
    steps: 6,
    force: "smooth",
    relaxation: { alpha: 0.01, loops: 1 },
  });
});

test("a training stored in format 1 opens, and resumes", async () => {
  const out = scratch();
  cpSync(join(ROOT, "test/stored/v1/model"), out, { recursive: true });
  const { training } = await info(out);
  const { metrics } = await rollout({ dataset, model: out, split: "valid", out: scratch() });
  expect(metrics.mse / training.best.mse).toBeCloseTo(1, 3);
  const again = scratch();
  cpSync(out, again, { recursive: true });
  const resumed = await train({ dataset, out, resume: true });
  expect(resumed.training).toMatchObject({ steps: 70, finished: true, settings: { optimiser: "adamw", rate: 1e-3 } });
  // The command that began it goes on with AdamW too.
  const { layers, width, steps, pushforward } = training.settings;
  await train({ dataset, layers, width, steps, pushforward, out: again });
  expect(weightsIn(again).equals(weightsIn(out))).toBe(true);
  expect(resumed.training.validations.slice(0, 1)).toEqual(training.validations);
});

test("a guided training stored in format 2 gives its stored figures with its saved setting, and resumes", async () => {
  const out = scratch();
  cpSync(join(ROOT, "test/stored/v2/guided"), out, { recursive: true });
  const stored = await info(join(ROOT, "test/stored/v2/tuning"));
  const run = await rollout({ dataset, model: out, tuned: true, steps: 2, trajectories: 1, out: scratch() });
  expect([run.relaxation, run.verdict.wallStops]).toEqual([stored.best, stored.test.verdicts.tuned.wallStops]);
  expect(run.metrics.mse / stored.test.tuned.mse).toBeCloseTo(1, 2);
  const { training } = await train({ dataset, out, resume: true });
  expect(training).toMatchObject({ steps: 70, finished: true, settings: { model: "guided", optimiser: "soap" } });
});

test("the command that began a training of a steady flow with the earlier defaults goes on with those", async () => {
  const command = { dataset: "cavity", model: "guided", layers: 1, width: 8, steps: 12 };
  const earlier = { noise: 4e-4, speedNoise: 0.035, pushforward: 3 };
  const [whole, stopped] = [scratch(), scratch()];
  await train({ ...command, ...earlier, out: whole });
  await interrupted({ ...command, ...earlier, out: stopped }, 20);
  expect((await info(stopped)).training.finished).toBe(false);
  expect((await train({ ...command, out: stopped })).training.settings).toMatchObject(earlier);
  expect(weightsIn(stopped).equals(weightsIn(whole))).toBe(true);
  expect(await refusal(() => train({ ...command, pushforward: 12, out: stopped }))).toContain("3, not 12");
});
