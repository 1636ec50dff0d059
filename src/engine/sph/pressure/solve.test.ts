// The pressure solve against closed forms.
import { afterEach, describe, expect, test } from "vitest";
import { below, frameBefore, scene, tank } from "../../../../test/tanks.ts";
import { configure } from "../../index.ts";
import { PressureSolve } from "./solve.ts";

/** Δt² g */
const KICK = 0.004;

afterEach(() => configure({ threads: 2 }));

/** For each fluid particle: its position in spacings, its acceleration, and its pressure. */
function solved({ particles, frame }, { before = frame, gravity = KICK, start = frame, guide } = {}) {
  const { dim } = particles.domain;
  using solve = new PressureSolve(particles, start, guide);
  const { accelerations, samples, iterations } = solve.solve(
    frame,
    before,
    frame.map((_, k) => (k % dim === 1 ? -gravity : 0)),
  ).arrays;
  const fluid = [...particles.types.keys()]
    .filter((i) => particles.types[i] === 0)
    .map((i) => ({
      site: Array.from(frame.subarray(i * dim, (i + 1) * dim), (x) => x / particles.dx),
      a: [...accelerations.subarray(4 * i, 4 * i + dim)],
      p: samples[2 * i],
    }));
  return Object.assign(fluid, { iterations: iterations[0] });
}

const largest = (fluid, measure) => fluid.reduce((most, particle) => Math.max(most, Math.abs(measure(particle))), 0);
const largestAcceleration = (fluid) => largest(fluid, ({ a }) => Math.hypot(...a));

describe("water at rest gets no acceleration, and a hydrostatic pressure", () => {
  const withBlock = (site) => (site[0] > 12 && site[0] < 17 && site[1] < 8 ? 1 : below(15)(site));
  const openTop = (site) => (site[1] > 20 ? undefined : tank([30, 30], below(15))(site));
  const baffle = (site) => (site[0] === 14.5 ? 1 : below(15)(site));
  test.each([
    ["in a tank", [30, 26], tank([30, 26], below(15)), {}],
    ["with walls inside its cells", [31, 27], tank([31, 27], below(15)), {}],
    ["in 3D", [14, 22, 13], tank([14, 22, 13], below(15)), {}],
    ["around a block", [30, 26], tank([30, 26], withBlock), { periodic: false }],
    ["in an open tank, whose outside the flood reaches too", [30, 30], openTop, { periodic: false }],
    ["on both sides of a thin baffle", [30, 26], tank([30, 26], baffle), {}],
    ["on a periodic floor", [20, 24], (site) => (site[1] === 2.5 ? 1 : site[1] > 3 ? below(15)(site) : undefined), {}],
    ["between bounds, with no wall particles", [20, 24], below(15), { periodic: false }],
  ])("%s", (_, cells, typeAt, options) => {
    const fluid = solved(scene(cells, typeAt, options));
    // The grid places the surface to about a tenth of a spacing, so the worst particle is where that meets a wall.
    expect(largestAcceleration(fluid)).toBeLessThan(0.06 * KICK);
    expect(fluid.reduce((sum, { a }) => sum + Math.hypot(...a), 0) / fluid.length).toBeLessThan(0.005 * KICK);
    // Within a cell of a wall or of the surface, the pressure is that of the nearest centre.
    const inner = fluid.filter(
      ({ site }) => site[1] > 5 && site[1] < 13 && !(site[1] < 10 && Math.abs(site[0] - 14.5) < 4),
    );
    expect(largest(inner, ({ site, p }) => p / (KICK * 0.1) - (15 - site[1]))).toBeLessThan(0.25);
  });
});

test("a thin wall holds a difference in level", () => {
  const levels = (site) => (site[0] === 14.5 ? 1 : below(site[0] < 14 ? 20 : 8)(site));
  const fluid = solved(scene([30, 26], tank([30, 26], levels)));
  expect(largestAcceleration(fluid.filter(({ site }) => Math.abs(site[0] - 14.5) > 2))).toBeLessThan(0.1 * KICK);
});

describe("with walls that never pull", () => {
  const guide = { lead: 0, swell: 0, fullest: 1, leavesWalls: true };

  test("a film under the ceiling has no suction to hold it", () => {
    const film = scene(
      [30, 26],
      tank([30, 26], ([, y]) => (y > 21 ? 0 : undefined)),
    );
    expect(Math.min(...solved(film).map(({ p }) => p))).toBeLessThan(-0.05 * KICK);
    expect(largest(solved(film, { guide }), ({ p }) => p)).toBe(0);
  });

  test("a sealed compartment beside an open one stays at rest, though its upper half is below the mean pressure", () => {
    const halves = (site) => (site[0] === 14.5 ? 1 : site[0] < 14 ? 0 : below(15)(site));
    const fluid = solved(scene([30, 26], tank([30, 26], halves)), { guide }).filter(({ site }) => site[0] < 12);
    expect(Math.min(...fluid.map(({ p }) => p))).toBeLessThan(-0.5 * KICK);
    expect(largestAcceleration(fluid)).toBeLessThan(0.1 * KICK);
  });
});

test.each([[[30, 30]], [[20, 20, 20]]])("a falling ball in %j gets g, and no pressure", (cells) => {
  const ball = scene(
    cells,
    tank(cells, (site) => (Math.hypot(...site.map((x, axis) => x - cells[axis] / 2)) < 4 ? 0 : undefined)),
    { jitter: 0.2 },
  );
  const fluid = solved(ball, {
    before: frameBefore(ball.particles, ball.frame, (_, type) => (type ? [] : [0.03, -0.05])),
  });
  expect(largest(fluid, ({ a }) => Math.hypot(a[0], a[1] + KICK))).toBeLessThan(1e-3 * KICK);
  expect(largest(fluid, ({ p }) => p)).toBeLessThan(1e-3 * KICK);
});

describe("in a periodic box", () => {
  const wave = (x) => Math.sin((2 * Math.PI * x) / 4);
  const flowing = (cells, moveOf) => {
    const box = scene(cells, () => 0);
    return solved(box, { before: frameBefore(box.particles, box.frame, moveOf), gravity: 0 });
  };

  test.each([
    ["shear", [40, 40], ([, y]) => [0.05 * wave(y)]],
    ["shear in 3D", [8, 40, 6], ([, y]) => [0.05 * wave(y), 0, 0.02 * wave(y)]],
    ["drift", [41, 39], () => [0.13, -0.07]],
  ])("%s, which has no divergence, is left alone", (_, cells, moveOf) => {
    expect(largestAcceleration(flowing(cells, moveOf))).toBeLessThan(1e-5);
  });

  test("a vortex gets the pressure gradient that turns it", () => {
    const [size, k] = [0.04, (2 * Math.PI) / 4];
    // The last move belongs to the place half a move back.
    const at = ([x, y]) => [-size * Math.cos(k * x) * Math.sin(k * y), size * Math.sin(k * x) * Math.cos(k * y)];
    const fluid = flowing([40, 40], (point) => at(point.map((x, axis) => x - at(point)[axis] / 2)));
    const peak = (k * size * size) / 2;
    const error = ({ site, a }) => Math.hypot(...site.map((x, axis) => a[axis] + peak * Math.sin(2 * k * 0.1 * x)));
    expect(largest(fluid, error)).toBeLessThan(0.15 * peak);
  });

  test("a flow that only compresses is stopped", () => {
    const fluid = flowing([40, 40], ([x]) => [0.001 * wave(x)]);
    expect(largest(fluid, ({ site, a }) => a[0] + 0.001 * wave(0.1 * site[0]))).toBeLessThan(0.05 * 0.001);
  });
});

describe("moving walls", () => {
  test("a piston gives a column its own speed, wherever it has got to", () => {
    const column = (shift) =>
      scene([40, 10], ([x]) => (x === 4.5 + shift ? 2 : x > 5 + shift && x < 25 + shift ? 0 : undefined));
    const later = column(5);
    const before = frameBefore(later.particles, later.frame, (_, type) => (type === 2 ? [0.01] : []));
    // Nothing stops the flood from going round a periodic axis to the piston's back.
    const fluid = solved(later, { before, gravity: 0, start: column(0).frame });
    expect(largest(fluid, ({ a }) => Math.hypot(a[0] - 0.01, a[1]))).toBeLessThan(0.03 * 0.01);
  });

  test("a sliding lid displaces nothing", () => {
    const cavity = scene([26, 26], (site) => (site[1] === 23.5 ? 2 : tank([26, 26], () => 0)(site)));
    const before = frameBefore(cavity.particles, cavity.frame, (_, type) => (type === 2 ? [0.17] : []));
    expect(largestAcceleration(solved(cavity, { before, gravity: 0, start: before }))).toBeLessThan(1e-6);
  });
});

describe("awkward scenes", () => {
  test("a sealed pocket beside open water is at rest too, with a hydrostatic pressure about a mean of 0", () => {
    const inBox = ([x, y]) => Math.max(Math.abs(x - 12), Math.abs(y - 12));
    const inside = (site) => (inBox(site) < 6 ? 0 : inBox(site) < 7 ? 1 : site[0] > 23 ? below(15)(site) : undefined);
    const fluid = solved(
      scene(
        [36, 26],
        tank([36, 26], (site) => (site[0] === 22.5 ? 1 : inside(site))),
      ),
    );
    expect(largestAcceleration(fluid)).toBeLessThan(0.04 * KICK);
    const pocket = fluid.filter(({ site }) => inBox(site) < 4);
    expect(largest(pocket, ({ site, p }) => p / (KICK * 0.1) - (12 - site[1]))).toBeLessThan(0.2);
  });

  test("a piston on a sealed tank, which no pressure can satisfy, gives moves no larger than its own", () => {
    const sealed = scene([26, 26], (site) =>
      site[0] === 2.5 && Math.abs(site[1] - 13) < 10 ? 2 : tank([26, 26], () => 0)(site),
    );
    const before = frameBefore(sealed.particles, sealed.frame, (_, type) => (type === 2 ? [0.01] : []));
    const fluid = solved(sealed, { before, gravity: 0 });
    expect(largestAcceleration(fluid)).toBeLessThan(1.05 * 0.01);
    expect(fluid.iterations).toBeLessThan(10);
  });

  test("walls without fluid give nothing, and one drop falls freely", () => {
    expect(
      solved(
        scene(
          [20, 20],
          tank([20, 20], () => undefined),
        ),
      ),
    ).toHaveLength(0);
    const drop = solved(
      scene(
        [20, 20],
        tank([20, 20], ([x, y]) => (x === 9.5 && y === 9.5 ? 0 : undefined)),
      ),
    );
    expect(drop[0].a).toEqual([0, expect.closeTo(-KICK, 8)]);
  });

  test("a wall whose particles are 1.7 spacings apart still holds water", () => {
    const { particles, frame } = scene([34, 26], (site) => (site[1] > 3 ? below(15)(site) : undefined));
    const floor = Array.from({ length: 20 }, (_, k) => [0.17 * k, 0.25]).flat();
    const types = Int32Array.from([...particles.types, ...new Array(20).fill(1)]);
    const fluid = solved({ particles: { ...particles, types }, frame: Float32Array.from([...frame, ...floor]) });
    expect(largestAcceleration(fluid)).toBeLessThan(0.1 * KICK);
  });

  test("water runs out of a real hole, and stays calm far from it", () => {
    const holed = (site) =>
      site[1] === 8.5 ? (Math.abs(site[0] - 10) < 3 ? undefined : 1) : site[1] > 9 ? below(17)(site) : undefined;
    const fluid = solved(scene([60, 26], holed));
    const over = fluid.filter(({ site }) => Math.abs(site[0] - 10) < 2 && site[1] < 11);
    expect(Math.max(...over.map(({ a }) => a[1]))).toBeLessThan(-KICK);
    expect(largestAcceleration(fluid.filter(({ site }) => Math.abs(site[0] - 40) < 5))).toBeLessThan(0.05 * KICK);
  });

  test.each([[[1, 1]], [[2, 30]], [[3, 2, 1]]])("a periodic box of only %j spacings falls as one", (cells) => {
    expect(largest(solved(scene(cells, () => 0)), ({ a }) => a[1] + KICK)).toBeLessThan(1e-3 * KICK);
  });
});

test("the iterations hardly grow with the grid, and the threads change no bit", () => {
  const dam = (size) => {
    const cells = [3 * size, 2 * size];
    return scene(
      cells,
      tank(cells, ([x, y]) => (x < size && y < 1.5 * size ? 0 : undefined)),
      { jitter: 0.2 },
    );
  };
  const [small, large] = [solved(dam(20)), solved(dam(120))];
  expect(large.iterations).toBeLessThanOrEqual(small.iterations + 3);
  configure({ threads: 3 });
  expect(solved(dam(120))).toEqual(large);
});
