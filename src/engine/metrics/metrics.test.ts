import fc from "fast-check";
import { expect, test } from "vitest";
import { loadCase, readGroup, reference } from "../../../test/files.ts";
import { plainChamfer, plainSinkhorn } from "../../../test/oracles.ts";
import { box, lattice } from "../../../test/synthetic.ts";
import { mapKeys } from "../base/lists.ts";
import { chamferDistance } from "./chamfer.ts";
import { METRIC_NAMES } from "./names.ts";
import { Recorder } from "./recorder.ts";
import { bandsOf, SERIES_NAMES, windowMetrics } from "./series.ts";
import { sinkhornDivergence } from "./sinkhorn.ts";

const relativeError = (value, expected) => Math.abs(value / expected - 1);

test.each(["dam2d", "rpf2d", "tgv2d", "tgv3d"])(
  "every metric of %s matches the authors' code within 1%",
  async (name) => {
    const expected = await readGroup(reference("metrics.h5"), name);
    const { flow, particles, frames } = await loadCase(name);
    using recorder = new Recorder(particles, flow.frameTime, { sinkhornEvery: 1 }, frames[5]);
    const size = frames[0].length;
    for (let k = 0; k < 4; k++) recorder.record(expected.predicted.slice(k * size, (k + 1) * size), frames[6 + k]);
    const { series } = recorder;
    const pairs = [
      [series.mse, expected.mse],
      [series.sinkhorn, expected.sinkhorn],
      [series.densityMae, expected.density_mae],
      [series.dirichlet, expected.dirichlet],
      [series.chamfer, expected.chamfer],
      [series.kineticEnergy.slice(1), expected.kinetic_energy_predicted],
      [series.referenceKineticEnergy.slice(1), expected.kinetic_energy_reference],
      [
        series.kineticEnergyMse.slice(1),
        expected.kinetic_energy_predicted.map((e, k) => (e - expected.kinetic_energy_reference[k]) ** 2),
      ],
    ];
    for (const [ours, theirs] of pairs) {
      expect(ours).toHaveLength(theirs.length);
      for (const [k, value] of ours.entries()) expect(relativeError(value, theirs[k])).toBeLessThan(0.01);
    }
  },
);

const outlier = lattice([25, 25], 0.01, 0.2, 2);
outlier.set([0.6, 0.6]);

test.each([
  ["nearly equal frames", box([1, 2]), lattice([20, 40], 0.05, 0.02, 1), lattice([20, 40], 0.05, 0.02, 2)],
  ["a thin periodic box", box([1, 2, 0.5]), lattice([10, 20, 5], 0.1, 0.1, 1), lattice([10, 20, 5], 0.1, 0.1, 2)],
  ["a cube", box([1, 1, 1]), lattice([12, 12, 12], 1 / 12, 0.1, 1), lattice([12, 12, 12], 1 / 12, 0.1, 2)],
  ["a collapsed column", box([5.5, 2.2]), lattice([30, 15], 0.06, 0.2, 1), lattice([75, 6], 0.06, 0.2, 2)],
  ["an open box", box([1, 1], false), lattice([25, 21], 0.04, 0.2, 1), lattice([25, 21], 0.04, 0.2, 2)],
  ["one far outlier", box([1, 1], false), lattice([25, 25], 0.01, 0.2, 1), outlier],
  ["a clump", box([1, 1]), lattice([25, 25], 0.04, 0.2, 1), lattice([25, 25], 1e-4)],
])("Sinkhorn equals the dense iteration for %s", (_, domain, x, y) => {
  expect(relativeError(sinkhornDivergence(domain, x, y), plainSinkhorn(domain, x, y, 1e-6))).toBeLessThan(0.003);
});

test("Sinkhorn of a translation is its squared length, and 0 between equal frames", () => {
  const x = lattice([30, 30], 0.01, 0.3);
  expect(
    relativeError(
      sinkhornDivergence(
        box([1, 1], false),
        x,
        x.map((v) => v + 0.05),
      ),
      2 * 0.05 ** 2,
    ),
  ).toBeLessThan(0.003);
  expect(sinkhornDivergence(box([1, 1]), x, x)).toBeLessThan(1e-12);
  expect(sinkhornDivergence(box([1, 1]), new Float32Array(8), new Float32Array(8))).toBe(0);
});

test("Sinkhorn stays right when a particle is so far away that the kernel underflows", () => {
  const x = lattice([30, 30], 0.01, 0.2);
  const y = x.slice();
  y[0] = 30;
  // Nearly all of the cost is that of carrying one particle in 900 there.
  expect(relativeError(sinkhornDivergence(box([1, 1], false), x, y), 29.8 ** 2 / 900)).toBeLessThan(0.02);
});

test("Chamfer equals brute force, however far apart the frames are", () => {
  fc.assert(
    fc.property(
      fc.constantFrom([15, 9], [6, 5, 4]),
      fc.constantFrom(1e-4, 0.03, 0.1, 0.5),
      fc.constantFrom(0, -0.4, 9),
      fc.nat(),
      (cells, spacing, offset, seed) => {
        const domain = box(cells.map((n) => n * 0.1));
        const x = lattice(cells, 0.1, 0.5, seed);
        const y = lattice(cells, spacing, 2, seed + 1).map((v) => v + offset);
        const particles = { domain, dx: 0.1, types: new Int32Array(x.length / cells.length) };
        expect(relativeError(chamferDistance(particles, x, y), plainChamfer(domain, x, y))).toBeLessThan(1e-5);
      },
    ),
  );
});

const ramp = (steps, scale = 1) => mapKeys(SERIES_NAMES, () => Array.from({ length: steps }, (_, k) => scale * k));

test("a figure samples the steps that the authors sample", () => {
  expect(windowMetrics(ramp(21))).toEqual({
    mse: 10,
    chamfer: 10,
    sinkhorn: 10,
    densityMae: 10,
    dirichlet: 10,
    kineticEnergyMse: 6,
  });
  expect(windowMetrics(ramp(20))).toMatchObject({ mse: 9.5, sinkhorn: 5, kineticEnergyMse: 6 });
  expect(windowMetrics(ramp(1))).toEqual(mapKeys(METRIC_NAMES, () => 0));
  expect(windowMetrics(ramp(0))).toEqual(mapKeys(METRIC_NAMES, () => null));
});

test("bands are quartiles over the windows that reach each step", () => {
  const { mse } = bandsOf([ramp(3, 10), ramp(2, 1), ramp(2, 2), ramp(2, 3)]);
  expect(mse).toEqual({ mean: [0, 4, 20], lower: [0, 1.75, 20], upper: [0, 4.75, 20] });
});

test("measuring only for the summary gives the same six figures", async () => {
  const { flow, particles, frames } = await loadCase("dam2d");
  const [whole, summary] = [{ sinkhornEvery: 1 }, "summary"].map((detail) => {
    using recorder = new Recorder(particles, flow.frameTime, detail, frames[0]);
    for (let step = 1; step < 14; step++) recorder.record(frames[step % 7], frames[(step + 2) % 7]);
    return windowMetrics(recorder.series);
  });
  expect(summary).toEqual(whole);
  expect(Object.values(whole).every((value) => value > 0)).toBe(true);
});
