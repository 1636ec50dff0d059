import fc from "fast-check";
import { expect, test } from "vitest";
import { loadCase, readGroup, reference, refusal } from "../../../test/files.ts";
import { largestGap, plainLoop } from "../../../test/oracles.ts";
import { box, lattice } from "../../../test/synthetic.ts";
import { displacements } from "../space/domain.ts";
import { relax } from "./relax.ts";

const optionsOf = ({ domain, dx, types }) => ({
  dim: domain.dim,
  dx,
  types,
  periodic: domain.periodic,
  bounds: domain.lower.map((lower, axis) => [lower, domain.upper[axis]]),
});

test.each(["dam2d", "dam2d-viscous", "rpf2d-viscous", "tgv2d", "tgv3d"])(
  "%s matches the authors' code within 1e-4 dx",
  async (name) => {
    const group = await readGroup(reference("relaxation.h5"), name);
    const { particles } = await loadCase(group.case);
    const options = {
      ...optionsOf(particles),
      positions: group.position,
      previous: group.previous,
      alpha: group.alpha,
      beta: group.beta,
    };
    const gap = (loops, expected) =>
      largestGap(relax({ ...options, loops }), expected, particles.domain) / particles.dx;
    expect(gap(0, group.expected)).toBeGreaterThan(0.01);
    expect(gap(1, group.after_one_loop)).toBeLessThan(1e-4);
    expect(gap(group.loops, group.expected)).toBeLessThan(1e-4);
  },
);

test("equals the plain equations in open, periodic and thin boxes, with walls", () => {
  const shapes = fc.constantFrom([12, 9], [4, 20], [6, 5, 4]);
  fc.assert(
    fc.property(shapes, fc.boolean(), fc.constantFrom(0, 0.5), fc.nat(), (cells, periodic, beta, seed) => {
      const positions = lattice(cells, 0.1, 0.3, seed);
      const previous = lattice(cells, 0.1, 0.3, seed + 1);
      const types = new Int32Array(positions.length / cells.length).map((_, i) => (i < cells[0] ? 1 + (i % 3) : 0));
      const particles = {
        domain: box(
          cells.map((n) => n * 0.1),
          periodic,
        ),
        dx: 0.1,
        types,
      };
      const expected = plainLoop(particles, positions, previous, { alpha: 0.03, beta });
      expect(
        largestGap(
          relax({ ...optionsOf(particles), positions, previous, alpha: 0.03, beta }),
          expected,
          particles.domain,
        ),
      ).toBeLessThan(1e-5);
    }),
    { numRuns: 20 },
  );
});

test("a neighbour list kept across loops misses nothing when particles move far", () => {
  // Two squeezed blocks start out of each other's reach, and swell until they meet.
  const block = lattice([12, 12], 0.06, 0.1);
  const positions = Float32Array.of(...block, ...block.map((x, k) => (k % 2 ? x : x + 1.04)));
  const options = { dim: 2, dx: 0.1, alpha: 0.05 };
  let stepwise = positions;
  for (let loop = 0; loop < 40; loop++) stepwise = relax({ ...options, positions: stepwise });
  expect(largestGap(stepwise.slice(0, 288), relax({ ...options, positions: block, loops: 40 }))).toBeGreaterThan(0.01);
  // Rounding tips some densities over the free-surface threshold. A list that was never rebuilt is 0.13 off.
  expect(largestGap(relax({ ...options, positions, loops: 40 }), stepwise)).toBeLessThan(0.01);
});

test("a free surface is not pulled in", () => {
  const positions = lattice([8, 8], 0.12);
  expect(relax({ positions, dim: 2, dx: 0.1, alpha: 0.05, loops: 5 })).toEqual(positions);
});

test("float64 positions far from the origin keep their precision, and padding stays out of it", () => {
  const near = lattice([10, 10], 0.1, 0.3);
  const expected = relax({ positions: near, dim: 2, dx: 0.1, alpha: 0.03 });
  const far = [...near, 0, 0, 0, 0].map((x, k) => (k < 200 ? x + 5e6 : x));
  const result = relax({ positions: far, types: [...new Array(100).fill(0), -1, -1], dim: 2, dx: 0.1, alpha: 0.03 });
  expect(
    largestGap(
      result.slice(0, 200).map((x) => x - 5e6),
      expected,
    ),
  ).toBeLessThan(1e-5);
  expect([...result.slice(200)]).toEqual([0, 0, 0, 0]);
});

test.each([
  [{ positions: [0, 0, 1] }, /positions has 3 values/],
  [{ positions: [0, Number.NaN] }, /positions\[1\] is NaN/],
  [
    {
      positions: [
        [0, 0],
        [1, 1],
      ],
    },
    /flat array/,
  ],
  [{ types: [0, 0] }, /types does not match/],
  [{ periodic: true }, /needs bounds/],
  [
    {
      bounds: [
        [1, 0],
        [0, 1],
      ],
    },
    /lower below upper/,
  ],
  [{ beta: 0.2 }, /give the frame before/i],
  [{ alpha: -1 }, /alpha must be at least 0/],
  [{ alpha: undefined }, /alpha is missing/],
  [{ loop: 3 }, /no setting called loop/],
  [{ positions: new Float32Array(40_000) }, /clump/],
])("refuses bad options: %#", async (options, message) => {
  expect(await refusal(() => relax({ positions: [0, 0], dim: 2, dx: 1, alpha: 0.02, ...options }))).toMatch(message);
});

test.each([
  ["closes gaps in a periodic box", true, 0.98],
  ["leaves a free surface alone", false, 1],
])("the accelerated method equals its plain equations, and %s", (_, periodic, sparse) => {
  const [previous, positions] = [0, 0.3].map((jitter) => lattice([12, 9], 0.1, jitter));
  const particles = { domain: box([1.2, 0.9], periodic), dx: 0.1, types: new Int32Array(108) };
  let [frame, move] = [Float64Array.from(positions), new Float64Array(positions.length)];
  for (let loop = 0; loop < 3; loop++) {
    move = plainLoop(particles, frame, previous, { alpha: 0.03, beta: 0.2, sparse }).map(
      (x, k) => x - frame[k] + 0.3 * move[k],
    );
    frame = frame.map((x, k) => x + move[k]);
  }
  const options = { ...optionsOf(particles), positions, previous, alpha: 0.03, beta: 0.2, loops: 3 };
  expect(largestGap(relax({ ...options, method: "accelerated" }), frame, particles.domain)).toBeLessThan(1e-5);
  expect(largestGap(relax(options), frame, particles.domain)).toBeGreaterThan(1e-3);
});

test("the conserving method is the accelerated one, stretched until it does no work on the predicted moves", () => {
  const particles = { domain: box([1.2, 0.9], true), dx: 0.1, types: new Int32Array(108) };
  const [start, rough] = [0, 0.03].map((jitter) => lattice([12, 9], 0.1, jitter));
  const shear = start.map((_, k) => (k % 2 ? 0 : 0.05 * Math.sin((2 * Math.PI * start[k + 1]) / 0.9)));
  const moveFrom = (previous, method) => {
    const options = { ...optionsOf(particles), positions: rough, previous, alpha: 0.03, loops: 3, method };
    return displacements(particles.domain, relax(options), previous);
  };
  const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);
  const previous = start.map((x, k) => x - shear[k]);
  const predicted = displacements(particles.domain, rough, previous);
  const [lossy, kept] = ["accelerated", "conserving"].map((method) => moveFrom(previous, method));
  expect(dot(lossy, predicted) / dot(predicted, predicted)).toBeLessThan(0.999);
  expect(dot(kept, predicted) / dot(predicted, predicted)).toBeCloseTo(1, 5);
  expect(dot(kept, lossy) / Math.sqrt(dot(kept, kept) * dot(lossy, lossy))).toBeCloseTo(1, 8);
  // At rest, all that is predicted is noise.
  expect(moveFrom(start, "conserving")).toEqual(moveFrom(start, "accelerated"));
});
