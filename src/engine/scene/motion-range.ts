// How fast and how far a scene's motions go over a run, from samples. It runs in a browser.
import { applied, type Motion, moverOf, plus, type Vector, vectorOf } from "./motion.ts";
import { inFrames, movingBodies, type Scene } from "./scene.ts";
import { boxAround, type Shape } from "./shapes.ts";
import { frameFieldAt, gravityOf } from "./tank-frame.ts";

/** A run is sampled at least this often in a unit of time, within these limits on the count. */
const SAMPLES = { rate: 100, least: 400, most: 4000 };

function timesOf(duration: number): { times: number[]; step: number } {
  const count = Math.ceil(Math.max(SAMPLES.least, Math.min(SAMPLES.most, SAMPLES.rate * duration)));
  return { times: Array.from({ length: count + 1 }, (_, k) => (k * duration) / count), step: duration / count };
}

function cornersOf({ from, to }: { from: number[]; to: number[] }): Vector[] {
  return Array.from({ length: 2 ** from.length }, (_, k) =>
    vectorOf(from.map((x, axis) => ((k >> axis) & 1 ? to[axis] : x))),
  );
}

function remembered<T>(known: WeakMap<Motion, [number, T]>, motion: Motion, duration: number, work: () => T): T {
  const [before, value] = known.get(motion) ?? [];
  if (before === duration && value) return value;
  const made = work();
  known.set(motion, [duration, made]);
  return made;
}

export interface TankRange {
  /** The largest size of what the motion adds to gravity, in the tank's corners, and of its part across gravity. */
  most: number;
  across: number;
  /** The least that is left of gravity, along itself. */
  weight: number;
  /** The largest speed that the part across gravity could give the liquid. */
  speed: number;
}

const tankRanges = new WeakMap<Motion, [number, TankRange]>();

/** Its figures are NaN if a formula is not finite somewhere. */
export function tankRange(scene: Scene, duration: number): TankRange {
  const gravity = gravityOf(scene);
  const g = Math.hypot(...gravity);
  const range = { most: 0, across: 0, weight: g, speed: 0 };
  if (!scene.motion) return range;
  return remembered(tankRanges, scene.motion, duration, () => {
    const from = inFrames(scene, scene.origin);
    const corners = cornersOf({ from, to: from.map((x, axis) => x + scene.size[axis]) });
    const { times, step } = timesOf(duration);
    let [gained, fastest] = [0, 0];
    for (const time of times) {
      const field = frameFieldAt(scene, time, step);
      const added = corners.map((corner) => (field ? applied(field, corner) : corner));
      const downs = added.map((a) => (g > 0 ? (a[0] * gravity[0] + a[1] * gravity[1] + a[2] * gravity[2]) / g : 0));
      const across = Math.max(...added.map((a, k) => Math.hypot(...plus(a, gravity, g > 0 ? -downs[k] / g : 0))));
      range.most = Math.max(range.most, ...added.map((a) => Math.hypot(...a)));
      range.across = Math.max(range.across, across);
      range.weight = Math.min(range.weight, g + Math.min(...downs));
      // A jolt is too short to drive the liquid along the whole tank.
      gained += across * step;
      fastest = Math.max(fastest, Math.min(gained, Math.sqrt(across * Math.max(...scene.size))));
    }
    return { ...range, speed: fastest };
  });
}

export interface BodyRange {
  /** The highest speed of any of its points. */
  speed: number;
  /** The box around it at each sampled time. */
  boxes: { time: number; from: number[]; to: number[] }[];
}

const bodyRanges = new WeakMap<Motion, [number, BodyRange]>();

function outlineOf(shape: Shape, size: number[]): { points: Vector[]; radius: number } {
  if (shape.centre) return { points: [vectorOf(shape.centre)], radius: shape.radius ?? 0 };
  const box = boxAround(shape, size);
  const levels = size.length === 3 ? [box.from[2], box.to[2]] : [0];
  return {
    points: shape.points?.flatMap(([x, y]) => levels.map((z): Vector => [x, y, z])) ?? cornersOf(box),
    radius: 0,
  };
}

export function bodyRange(
  scene: Scene,
  { shape, motion }: { shape: Shape; motion: Motion },
  duration: number,
): BodyRange {
  return remembered(bodyRanges, motion, duration, () => {
    const mover = moverOf(motion, scene);
    const { points, radius } = outlineOf(shape, scene.size);
    const { times, step } = timesOf(duration);
    const range: BodyRange = { speed: 0, boxes: [] };
    let before: Vector[] = [];
    for (const [k, time] of times.entries()) {
      const pose = mover.poseAt(time);
      const now = points.map((point) => applied(pose, point));
      const rim = radius * Math.abs(mover.angleAt(time) - mover.angleAt(times[Math.max(0, k - 1)]));
      for (const [at, point] of before.entries())
        range.speed = Math.max(range.speed, (Math.hypot(...plus(now[at], point, -1)) + rim) / step);
      const along = scene.size.map((_, axis) => now.map((point) => point[axis]));
      range.boxes.push({
        time,
        from: along.map((xs) => Math.min(...xs) - radius),
        to: along.map((xs) => Math.max(...xs) + radius),
      });
      before = now;
    }
    return range;
  });
}

export function fastestBody(scene: Scene, duration: number): number {
  return Math.max(0, ...movingBodies(scene).map((body) => bodyRange(scene, body, duration).speed));
}
