import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { copyOf, loadCase, reference, refusal, scratch } from "../../../test/files.ts";
import { writeDataset } from "../../../test/synthetic.ts";
import { info, rollout, tune } from "../index.ts";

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
