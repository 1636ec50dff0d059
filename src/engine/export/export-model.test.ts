import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { reference, refusal, scratch } from "../../../test/files.ts";
import { readHaikuParameters } from "../formats/checkpoint/haiku.ts";
import { exportModel, openModel, rollout, train } from "../index.ts";

test.each(["gns-dam2d", "gns-rpf2d", "segnn-dam2d", "segnn-tgv3d"])(
  "%s comes out with the names, the order and the values that the authors' code wrote",
  async (name) => {
    const theirs = reference("checkpoints", name, "best");
    const { path } = await exportModel({ model: theirs, out: scratch() });
    expect([...readHaikuParameters(path)]).toEqual([...readHaikuParameters(theirs)]);
    expect((await openModel(path)).fingerprint).toBe((await openModel(theirs)).fingerprint);
  },
);

test.each([
  ["gns", "dam2d", "keep", "LagrangeBench"],
  ["segnn", "dam2d", "smooth", "Neural SPH"],
])("a trained %s rolls out on %s as its export does", async (model, name, force, runsIn) => {
  const dataset = reference("cases", name);
  const { path } = await train({ dataset, model, force, layers: 1, width: 8, steps: 3, out: scratch() });
  const exported = await exportModel({ model: path, out: scratch() });
  expect(exported).toMatchObject({ runsIn, warnings: [] });
  const errorOf = async (model) => (await rollout({ dataset, model, steps: 2, out: scratch() })).metrics.mse;
  expect(await errorOf(exported.path)).toBe(await errorOf(path));
  expect(readFileSync(join(exported.path, "config.yaml"), "utf8")).toContain(
    `${runsIn.replace(" ", "").toUpperCase()}_DEFAULTS`,
  );
});

test("what the authors' code would do differently is said, and what it cannot run is refused by name", async () => {
  const trained = async (name, settings) =>
    (await train({ dataset: reference("cases", name), layers: 1, width: 8, steps: 1, out: scratch(), ...settings }))
      .path;
  const exported = (model) => exportModel({ model, out: scratch() });
  expect((await exported(await trained("rpf2d", { model: "gns" }))).warnings).toEqual([
    expect.stringMatching(/smooths it with σ = 0.025/),
  ]);
  const [guided, relaxed] = [
    await trained("dam2d", { model: "guided" }),
    await trained("dam2d", { model: "gns", alpha: 0.01 }),
  ];
  expect(await refusal(() => exported(guided))).toMatch(/Guided-1-8 needs a pressure solve/);
  expect(await refusal(() => exported("liquid"))).toMatch(/Liquid.* needs a pressure solve/);
  expect(await refusal(() => exported(relaxed))).toMatch(/trained with a relaxation/);
});
