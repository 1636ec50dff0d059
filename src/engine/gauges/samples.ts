// What the particles of one frame say about a place. Coordinates are the frames'.

import type { Up } from "../scene/scene.ts";
import { minimumImage, periods } from "../space/domain.ts";
import { freeCount, isWall, type Particles } from "../space/particles.ts";
import { kernelWeight, SUPPORT } from "../sph/kernel.ts";

/** Calls `visit` for each particle within the kernel's reach of `point`, with its squared distance in dx. `skipped` is an axis to ignore. */
function forNear(
  { domain, dx, types }: Particles,
  frame: Float32Array,
  point: number[],
  visit: (i: number, squared: number) => void,
  skipped = -1,
): void {
  const { dim } = domain;
  const wraps = periods(domain);
  // Most particles are far away along the first axis that counts, which shows without a division.
  const first = Number(skipped === 0);
  const [reach, wrapped] = [1.001 * SUPPORT * dx, (wraps[first] || Infinity) - 1.001 * SUPPORT * dx];
  for (let i = 0; i < types.length; i++) {
    const gap = Math.abs(frame[i * dim + first] - point[first]);
    if (gap > reach && gap < wrapped) continue;
    let squared = 0;
    for (let axis = 0; axis < dim && squared < SUPPORT ** 2; axis++) {
      if (axis !== skipped) squared += (minimumImage(frame[i * dim + axis] - point[axis], wraps[axis]) / dx) ** 2;
    }
    if (squared < SUPPORT ** 2) visit(i, squared);
  }
}

/** Where the fluid has less than this share of the kernel's weight, there is only spray. */
const LEAST_FLUID = 0.1;

/** The kernel's mean of the fluid's velocity, or zeros in the air. */
export function velocityAt(
  particles: Particles,
  frame: Float32Array,
  velocities: ArrayLike<number>,
  point: number[],
): number[] {
  const { dim } = particles.domain;
  const sums = point.map(() => 0);
  let weights = 0;
  forNear(particles, frame, point, (i, squared) => {
    const weight = isWall(particles.types[i]) ? 0 : kernelWeight(Math.sqrt(squared), dim);
    weights += weight;
    for (let axis = 0; axis < dim; axis++) sums[axis] += weight * velocities[i * dim + axis];
  });
  return sums.map((sum) => (weights > LEAST_FLUID ? sum / weights : 0));
}

/** The vertical is sampled this many times a spacing. */
const LEVELS = 4;
/** A wet stretch that is shorter than this, in dx, is a drop, unless it lies on a wall. */
const LEAST_THICKNESS = 1.5;

/** The highest place on the vertical through `point` where the fluid fills half of the space that the walls leave. Null if it is dry. */
export function surfaceAt(
  particles: Particles,
  frame: Float32Array,
  point: number[],
  { axis, sign }: Up,
): number | null {
  const { domain, dx, types } = particles;
  const step = dx / LEVELS;
  const bottom = sign > 0 ? domain.lower[axis] : domain.upper[axis];
  const count = Math.ceil((domain.upper[axis] - domain.lower[axis]) / step) + 2;
  const [fluid, walls] = [new Float64Array(count), new Float64Array(count)];
  const add = (i: number, squared: number) => {
    const own = (sign * (frame[i * domain.dim + axis] - bottom)) / step;
    const sums = isWall(types[i]) ? walls : fluid;
    for (
      let level = Math.max(0, Math.ceil(own - SUPPORT * LEVELS));
      level < Math.min(count - 1, own + SUPPORT * LEVELS);
      level++
    )
      sums[level] += kernelWeight(Math.sqrt(squared + ((level - own) / LEVELS) ** 2), domain.dim);
  };
  forNear(particles, frame, point, add, axis);
  const fill = fluid.map((weight, level) => weight / Math.max(0.3, 1 - walls[level]));
  for (let top = count - 2; top >= 0; top--) {
    if (fill[top] <= 0.5) continue;
    let lowest = top;
    while (lowest > 0 && fill[lowest - 1] > 0.5) lowest--;
    if (top - lowest >= LEAST_THICKNESS * LEVELS || walls[lowest] > 0.1 || lowest === 0)
      return bottom + sign * step * (top + (fill[top] - 0.5) / (fill[top] - fill[top + 1]));
    top = lowest;
  }
  return null;
}

/** A particle with fewer than this many others within this many dx is a drop. */
const COMPANY = { particles: 2, within: 2.5 };

/** How far the fluid has got along an axis, drops aside. Null if it is all drops. */
export function frontOf(particles: Particles, frame: Float32Array, axis: number, sign: number): number | null {
  const {
    domain: { dim },
    dx,
    types,
  } = particles;
  const along = (i: number) => sign * frame[i * dim + axis];
  const fluid = types
    .map((_, i) => i)
    .filter((i) => !isWall(types[i]))
    .sort((a, b) => along(b) - along(a));
  const leader = fluid.find((i) => {
    let others = -1;
    forNear(particles, frame, [...frame.subarray(i * dim, (i + 1) * dim)], (j, squared) => {
      if (!isWall(types[j]) && squared < COMPANY.within ** 2) others++;
    });
    return others >= COMPANY.particles;
  });
  return leader === undefined ? null : sign * (along(leader) + dx / 2);
}

/** Each particle stands for a square or a cube of side dx, and counts with the part of that which lies in the box. */
export function volumeIn(
  { domain: { dim }, dx, types }: Particles,
  frame: Float32Array,
  from: number[],
  to: number[],
): number {
  let volume = 0;
  for (let i = 0; i < types.length; i++) {
    let part = Number(!isWall(types[i]));
    for (let axis = 0; axis < dim && part > 0; axis++) {
      const x = frame[i * dim + axis];
      part *= Math.max(0, Math.min(to[axis], x + dx / 2) - Math.max(from[axis], x - dx / 2));
    }
    volume += part;
  }
  return volume;
}

export function centreOfMass({ domain: { dim }, types }: Particles, frame: Float32Array): number[] {
  const sums = new Array<number>(dim).fill(0);
  for (let i = 0; i < types.length; i++)
    if (!isWall(types[i])) for (let axis = 0; axis < dim; axis++) sums[axis] += frame[i * dim + axis];
  const count = Math.max(1, freeCount(types));
  return sums.map((sum) => sum / count);
}
