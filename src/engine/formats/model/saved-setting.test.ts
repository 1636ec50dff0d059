import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { copyOf, editJson, reference, refusal, scratch } from "../../../../test/files.ts";
import { importData, info, openModel, packModel, rollout, train, tune } from "../../index.ts";
import { saveSetting } from "./saved-setting.ts";

const dataset = reference("cases/rpf2d");
const short = { dataset, steps: 3 };
const SETTING = { relaxation: { alpha: 0.02, loops: 2, beta: 0.1 }, dataset: "mine" };

test("a tuning saves its choice in the model's folder, and a copy of that rolls out with it", async () => {
  const model = copyOf("checkpoints/gns-rpf2d");
  expect(await refusal(() => rollout({ ...short, model, tuned: true, out: scratch() }))).toMatch(
    /No setting is saved.*`save`/,
  );
  const { best, test: figures, savedTo } = await tune({ ...short, model, guard: true, save: true, out: scratch() });
  expect([best.loops > 0, existsSync(savedTo)]).toEqual([true, true]);

  const copy = scratch();
  cpSync(model, copy, { recursive: true });
  const run = await rollout({ ...short, model: copy, tuned: true, out: scratch() });
  expect(run).toMatchObject({ relaxation: best, metrics: figures.tuned, verdict: { wallStops: 0 }, warnings: [] });
  expect((await info(copy)).saved).toMatchObject({ relaxation: best, dataset: "rpf2d", guard: true });
  for (const given of [{ alpha: 0.01 }, { beta: 0.1 }]) {
    expect(await refusal(() => rollout({ ...short, model, tuned: true, ...given, out: scratch() }))).toMatch(
      /either `tuned` or those/,
    );
  }
});

test("nothing is saved with a bundled model, which is said before the tuning starts", async () => {
  const out = join(scratch(), "tuning");
  expect(await refusal(() => tune({ ...short, model: "guide", save: true, out }))).toMatch(/Copy its folder/);
  expect([existsSync(out), (await info("cavity/model")).saved.relaxation.loops > 0]).toEqual([false, true]);
});

test("more training makes a saved setting stale, and a new training removes it", async () => {
  const options = { dataset, layers: 1, width: 4, out: scratch() };
  await train({ ...options, steps: 2 });
  saveSetting(await openModel(options.out), SETTING);
  expect((await train({ ...options, steps: 40, resume: true })).warnings.join()).toMatch(/have changed since/);
  expect((await rollout({ ...short, model: options.out, tuned: true, out: scratch() })).warnings.join()).toMatch(
    /Tune it again/,
  );
  expect((await train({ ...options, steps: 1, overwrite: true })).saved).toBeUndefined();
});

test("a damaged setting is named, and stops only the rollout that asks for it", async () => {
  const model = await openModel(copyOf("checkpoints/gns-rpf2d"));
  const path = join(model.path, "relaxation.json");
  saveSetting(model, SETTING);
  editJson(path, { relaxation: { ...SETTING.relaxation, alpha: "0,02" } });
  expect(await refusal(() => rollout({ ...short, model, tuned: true, out: scratch() }))).toMatch(
    /relaxation\.json: relaxation\.alpha must be a number/,
  );
  writeFileSync(path, "{");
  expect((await info(model.path)).warnings.join()).toMatch(/relaxation\.json/);
  expect((await rollout({ ...short, model, out: scratch() })).windows[0].completedSteps).toBe(3);
});

test.each([
  ["a LagrangeBench checkpoint", async () => copyOf("checkpoints/gns-rpf2d")],
  ["a guided model", async () => (await train({ dataset, model: "guided", steps: 2, out: scratch() })).path],
])("%s goes through a zip with its setting", async (_, make) => {
  const model = await openModel(await make());
  saveSetting(model, SETTING);
  const { path } = await packModel({ model, out: join(scratch(), "mine") });
  const opened = await importData({ paths: path, out: scratch() });
  expect(opened).toMatchObject({ kind: "model", saved: SETTING, warnings: [] });
  expect((await openModel(opened.path)).fingerprint).toBe(model.fingerprint);

  const before = readFileSync(path);
  expect(await refusal(() => packModel({ model: "guide", out: path }))).toMatch(/mine\.zip: This file is in the way/);
  expect(readFileSync(path).equals(before)).toBe(true);
});
