// What the liquid feels in the frame of a moving tank, and in a zone that absorbs waves. It runs in a browser.
import { type Affine, cross, moverOf, plus, turned, UNIT_VECTORS, type Vector, vectorOf, ZERO } from "./motion.ts";
import { depthOf, inFrames, type Scene } from "./scene.ts";
import { boxAround, contains } from "./shapes.ts";

/** What is added to the scene's own acceleration, at a place x of the frames and a velocity v: the affine map of x, and − 2 spin × v. */
export interface FrameField extends Affine {
  spin: Vector;
}

export const gravityOf = ({ acceleration }: Scene) =>
  vectorOf(acceleration?.kind === "constant" ? acceleration.value : []);

/** Gravity as it turns with the tank, less the tank's acceleration, with the Euler and centrifugal terms. Undefined for a tank at rest. */
export function frameFieldAt(scene: Scene, time: number, step: number): FrameField | undefined {
  if (!scene.motion) return undefined;
  const mover = moverOf(scene.motion, scene);
  const { axis } = mover;
  const { spin, spinUp, acceleration } = mover.ratesAt(time, step);
  const ofTurning = (r: Vector) => {
    const across = cross(axis, r);
    return plus(plus(ZERO, across, -spinUp), cross(axis, across), -spin * spin);
  };
  const gravity = gravityOf(scene);
  const felt = scene.motion.withGravity ? ZERO : turned(gravity, axis, -mover.angleAt(time));
  const uniform = plus(plus(felt, gravity, -1), acceleration, -1);
  return {
    columns: UNIT_VECTORS.map(ofTurning),
    offset: plus(uniform, ofTurning(vectorOf(inFrames(scene, mover.about))), -1),
    spin: plus(ZERO, axis, spin),
  };
}

/** A long wave that crosses the zone and comes back keeps about e to the minus a third of this. */
const ABSORPTION = 10;

/** The rate at which the velocity is damped at a place of the frames along x. It grows as the square of the way into the zone. */
export function dampingOf(scene: Scene): ((x: number) => number) | undefined {
  if (!scene.absorb) return undefined;
  const [from, to] = scene.absorb.map((x) => x + scene.frameOrigin[0]);
  const most = (ABSORPTION * Math.sqrt(Math.hypot(...gravityOf(scene)) * depthOf(scene))) / Math.abs(to - from);
  return (x) => most * Math.max(0, Math.min(1, (x - from) / (to - from))) ** 2;
}

/** What the field adds to each move in a step. Without `moves` the tank does not turn. */
function writeField(
  { columns, offset, spin }: FrameField,
  step: number,
  dim: number,
  frame: Float32Array,
  moves: Float64Array | undefined,
  out: Float64Array,
): void {
  const [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz], [ox, oy, oz]] = [...columns, offset].map((vector) =>
    plus(ZERO, vector, step * step),
  );
  const [sx, sy, sz] = plus(ZERO, spin, -2 * step);
  for (let k = 0; k < frame.length; k += dim) {
    const x = frame[k];
    const y = frame[k + 1];
    const z = dim === 3 ? frame[k + 2] : 0;
    const u = moves ? moves[k] : 0;
    const v = moves ? moves[k + 1] : 0;
    const w = moves && dim === 3 ? moves[k + 2] : 0;
    out[k] = ox + xx * x + yx * y + zx * z + sy * w - sz * v;
    out[k + 1] = oy + xy * x + yy * y + zy * z + sz * u - sx * w;
    if (dim === 3) out[k + 2] = oz + xz * x + yz * y + zz * z + sx * v - sy * u;
  }
}

/**
 * What those add to each particle's move in a step of length `step` from `time`, as [count × dim]. `moves` led to `frame`.
 * Undefined if the scene has neither. `out` saves a new array at each step.
 */
export function frameKicks(
  scene: Scene,
  time: number,
  step: number,
  frame: Float32Array,
  moves: () => Float64Array,
  out?: Float64Array,
): Float64Array | undefined {
  const [field, damping] = [frameFieldAt(scene, time, step), dampingOf(scene)];
  if (!field && !damping) return undefined;
  const dim = scene.size.length;
  const kicks = out ?? new Float64Array(frame.length);
  const last = damping || scene.motion?.turn ? moves() : undefined;
  if (field) writeField(field, step, dim, frame, last, kicks);
  else kicks.fill(0);
  for (let k = 0; damping && last && k < frame.length; k += dim) {
    const rate = damping(frame[k]);
    for (let axis = 0; rate > 0 && axis < dim; axis++) kicks[k + axis] += Math.expm1(-rate * step) * last[k + axis];
  }
  return kicks;
}

const SAMPLES_ALONG = 32;

/** The depth that the liquid has once it lies over the tank's whole floor. Obstacles do not count. */
export function settledDepth(scene: Scene): number {
  const { liquid, size, up } = scene;
  if (!liquid) return size[up.axis];
  if (liquid.every(({ fill }) => fill)) return depthOf(scene);
  const count = SAMPLES_ALONG ** size.length;
  let volume = 0;
  for (const [index, shape] of liquid.entries()) {
    const { from, to } = boxAround(shape, size);
    const cell = from.reduce((product, x, axis) => product * (to[axis] - x), 1 / count);
    for (let k = 0; k < count; k++) {
      const shareAlong = (axis: number) =>
        ((Math.floor(k / SAMPLES_ALONG ** axis) % SAMPLES_ALONG) + 0.5) / SAMPLES_ALONG;
      const point = from.map((x, axis) => x + shareAlong(axis) * (to[axis] - x));
      if (liquid.findIndex((other) => contains(other, point)) === index) volume += cell;
    }
  }
  return (volume * size[up.axis]) / size.reduce((product, length) => product * length);
}

/** The period of a wave twice as long as `length`, by linear theory. That of the tank's length along x is its first natural one. */
export function naturalPeriod(scene: Scene, length = scene.size[0]): number {
  const k = Math.PI / length;
  return (2 * Math.PI) / Math.sqrt(Math.hypot(...gravityOf(scene)) * k * Math.tanh(k * settledDepth(scene)));
}
