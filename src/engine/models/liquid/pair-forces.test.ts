import { expect, test } from "vitest";
import { box } from "../../../../test/synthetic.ts";
import { normals } from "../../base/random.ts";
import { Arena } from "../../compute/heap.ts";
import { allocatePoints } from "../../space/points.ts";
import { PairForces } from "./pair-forces.ts";

const DX = 0.05;
const GATES = { gate: 0.08, speedGate: 0.3 };
const WEIGHTS = Float32Array.from(normals("weights", 32), (normal) => 0.2 * normal);

/** Random particles in a periodic box of 8 spacings. Every `wallEvery`th is a wall, or with 1 none. Returns what the forces add to each. */
function forcesOn(dim, speed, wallEvery) {
  const count = 8 ** dim;
  using arena = new Arena();
  const [points, moves, accelerations] = [0, 1, 2].map(() => allocatePoints(arena, count));
  const surroundings = allocatePoints(arena, 2 * count);
  const noise = normals("particles", 12 * count);
  const particles = Array.from({ length: count }, (_, i) => {
    const vector = (first, scale) => Array.from(noise.slice(12 * i + first, 12 * i + first + dim), (x) => scale * x);
    const own = {
      place: vector(0, 100).map((x) => Math.abs(x) % 8),
      move: vector(4, speed),
      slip: vector(8, speed / 8),
    };
    const isWall = i % wallEvery === 1;
    points.set([...own.place.map((x) => DX * x), 0].slice(0, 3).concat(Number(!isWall)), 4 * i);
    moves.set(
      own.move.map((x) => DX * x),
      4 * i,
    );
    surroundings.set(
      own.slip.map((x) => DX * x),
      8 * i,
    );
    return { ...own, isWall };
  });
  const guide = { count, dx: DX, points, moves, accelerations, surroundings };
  using forces = new PairForces(box(new Array(dim).fill(8 * DX)), guide, WEIGHTS, GATES);
  forces.add();
  return particles.map((own, i) => ({
    ...own,
    force: Array.from(accelerations.slice(4 * i, 4 * i + dim), (x) => x / DX),
  }));
}

/** The formula of the manual, over every pair. */
function bruteForce(particles, own, dim) {
  const gateOf = ({ isWall, slip, move }) => {
    const q = (Math.hypot(...slip) / GATES.gate) ** 2 + (Math.hypot(...move) / GATES.speedGate) ** 2;
    return isWall ? 1 : Math.sqrt(Math.max(0, (q - 1) / (q + 1)));
  };
  const sum = new Array(dim).fill(0);
  for (const other of own.isWall ? [] : particles.filter((particle) => particle !== own)) {
    const u = own.move.map((x, axis) => x - other.move[axis]);
    const gap = own.place.map((x, axis) => x - other.place[axis] + 0.4 * u[axis]).map((x) => x - 8 * Math.round(x / 8));
    const r = Math.hypot(...gap);
    const rate = gap.reduce((total, x, axis) => total + (x * u[axis]) / r, 0);
    const [approach, parting] = [-rate, rate].map((x) => Math.min(2, Math.max(0, x)));
    const w = WEIGHTS.slice(16 * (dim - 2) + 8 * Number(other.isWall));
    const [near, far] = [Math.max(0, 1.05 - r), Math.max(0, 1 - r / 1.6)];
    const push = near * (w[0] + w[1] * approach + w[2] * parting) + far * (w[3] + w[4] * approach + w[5] * parting);
    const drag = far * (w[6] + w[7] * Math.min(2, Math.hypot(...u)));
    for (let axis = 0; axis < dim; axis++)
      sum[axis] += gateOf(own) * gateOf(other) * ((push * gap[axis]) / r - drag * u[axis]);
  }
  return sum;
}

test.each([2, 3])("in %iD the forces are those of the formula, across the periodic ends too", (dim) => {
  const particles = forcesOn(dim, 0.5, 5);
  for (const own of particles)
    expect(own.force).toEqual(bruteForce(particles, own, dim).map((part) => expect.closeTo(part, 3)));
  expect(Math.max(...particles.flatMap(({ force }) => force))).toBeGreaterThan(0.1);
});

test("they keep the fluid's momentum, and leave a slow flow alone", () => {
  const withoutWalls = forcesOn(3, 0.5, 1);
  for (const axis of [0, 1, 2]) expect(withoutWalls.reduce((sum, { force }) => sum + force[axis], 0)).toBeCloseTo(0, 3);
  expect(forcesOn(3, 0.03, 5).flatMap(({ force }) => force.filter(Boolean))).toEqual([]);
});
