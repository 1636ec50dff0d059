import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { reference, refusal, scratch } from "../../../test/files.ts";
import { box, flowIn, lattice, writeDataset } from "../../../test/synthetic.ts";
import { info, rollout, train } from "../index.ts";

const fitted = (dataset, more) => train({ dataset, model: "guided", steps: 1, out: scratch(), ...more });

test.each([0.004, 0.05])("a shear wave that decays with ν = %f gives that viscosity", async (viscosity) => {
  const [dx, size] = [0.05, 1.6];
  const flow = flowIn(box([size, size]), dx);
  const rate = viscosity * ((2 * Math.PI) / size) ** 2;
  const start = lattice([32, 32], dx);
  const frames = Array.from({ length: 9 }, (_, k) => {
    const travelled = (0.02 * (1 - Math.exp(-rate * k * flow.frameTime))) / rate;
    return start.map((x, at) =>
      at % 2 ? x : (x + travelled * Math.sin((2 * Math.PI * start[at + 1]) / size) + size) % size,
    );
  });
  const dataset = await writeDataset(scratch(), flow, [{ types: new Int32Array(32 * 32), frames }]);
  expect(Math.abs((await fitted(dataset)).viscosity / viscosity - 1)).toBeLessThan(0.08);
});

test("the solver's Poiseuille flow is thicker than it states, and the guide alone then follows it", async () => {
  const dataset = reference("cases/rpf2d");
  const made = await fitted(dataset);
  // The flow is 17% slower than its parabola.
  expect(made.viscosity).toBeCloseTo(0.1 / 0.83, 2);
  expect(await info(made.path)).toMatchObject({ viscosity: made.viscosity, statedViscosity: [0.1, 0.1] });

  const errorOf = async (model) => (await rollout({ dataset, model, out: scratch() })).metrics.mse;
  const [viscous, inviscid] = [await errorOf(made.path), await errorOf("guide")];
  expect(viscous).toBeLessThan(inviscid / 10);

  const manifest = JSON.parse(readFileSync(join(made.path, "model.json"), "utf8"));
  writeFileSync(
    join(made.path, "model.json"),
    JSON.stringify({ ...manifest, spec: { ...manifest.spec, viscosity: undefined } }),
  );
  expect((await errorOf(made.path)) / inviscid).toBeCloseTo(1, 1);
});

test("water gets no viscous step, a given viscosity is kept through a fine-tuning, and GNS takes none", async () => {
  const dataset = reference("cases/dam2d");
  expect((await fitted(dataset)).viscosity).toBeUndefined();
  const { path } = await fitted(dataset, { viscosity: 0.002 });
  expect((await fitted(dataset, { from: path })).viscosity).toBe(0.002);
  expect(await refusal(() => fitted(dataset, { model: "gns", viscosity: 0.1 }))).toMatch(/GNS has none/);
});
