// One frame of a run in the user's coordinates and units.
import { bareLength, type HasUnits } from "../base/units.ts";
import type { ParticleFrame, PointField } from "../formats/particles/frame-writer.ts";
import type { Plane } from "../models/common/flow-metadata.ts";
import type { Fields } from "../rollout/fields.ts";
import type { Side, WindowFrames } from "../rollout/frames.ts";
import type { Run } from "../rollout/run.ts";
import { type FrameOfReference, toLaboratory } from "../scene/laboratory.ts";
import { timeOfFrame } from "../scene/stepper.ts";
import { fitsPressureSolve } from "../sph/pressure/open-space.ts";

/** The unit of length that is written, and from where a moving tank is seen. */
export type Viewpoint = HasUnits & { frame: FrameOfReference };

/** A 2D flow goes back into the plane that it was imported from. */
export function inThreeDimensions(values: ArrayLike<number>, dim: number, { axis, at }: Plane): Float64Array {
  const axes = [0, 1, 2].filter((other) => dim === 3 || other !== axis);
  const out = new Float64Array((values.length / dim) * 3).fill(at);
  for (let k = 0; k < values.length; k++) out[3 * Math.floor(k / dim) + axes[k % dim]] = values[k];
  return out;
}

/** The curl of a 2D flow stands across its plane. The axes x and z, in that order, turn about -y. */
function curlOf(fields: Fields, side: Side, index: number, { axis }: Plane): Float32Array {
  const curl = fields.curl(side, index);
  if (axis === 2) return curl;
  return curl.map((_, k) => (k % 3 === axis ? (axis === 1 ? -1 : 1) * curl[k - axis + 2] : 0));
}

/** In the user's coordinates. An inferred scene keeps those of its files. */
function userPoints({ scene, space }: WindowFrames, positions: Float32Array): Float64Array {
  const zero = scene.frameOrigin.map((x) => (scene.isInferred ? 0 : x));
  return Float64Array.from(positions, (x, k) => x - zero[k % space.domain.dim]);
}

/** Float32 would blur the particles of a tank that is this many spacings from zero. */
const FAR = 10_000;

export const writtenPoints = ({ scene, dx }: Run, points: Float64Array) =>
  scene?.frameOrigin.some((x) => Math.abs(x) > FAR * dx) ? points : Float32Array.from(points);

export function particleFrame(
  run: Run,
  fields: Fields,
  side: Side,
  index: number,
  { frame, ...lengths }: Viewpoint,
  withVorticity = true,
): ParticleFrame {
  const { frames } = fields;
  const {
    plane = { axis: 2, at: 0 },
    windows,
    domain: { dim },
  } = run;
  const field = (name: string, values: PointField["values"], unit = "", components: 1 | 3 = 1): PointField => {
    return { name, components, values, unit: lengths.units && unit };
  };
  const places = inThreeDimensions(userPoints(frames, fields.positions(side, index)), dim, plane);
  const velocities = inThreeDimensions(fields.velocity(side, index), dim, { ...plane, at: 0 });
  const curl = withVorticity ? curlOf(fields, side, index, plane).slice() : new Float32Array(places.length);
  const time = timeOfFrame(frames.firstFrame + index, run.frameTime, frames.scene);
  if (frame === "laboratory") toLaboratory(frames.scene, time, run.frameTime, { points: places, velocities, curl });
  const unit = bareLength(lengths);
  const points = places.map((x) => x / unit);
  const errors = () => fields.error(side, index).map((distance) => distance / unit);
  return {
    time,
    lengthUnit: lengths.units,
    points: writtenPoints(run, points),
    fields: [
      field("id", frames.ids),
      field("type", frames.types),
      ...(frames.bodies ? [field("body", frames.bodies)] : []),
      field("velocity", Float32Array.from(velocities), "m/s", 3),
      field("density", fields.density(side, index)),
      ...(windows[0].referenceSteps === undefined ? [field("error", errors(), lengths.units)] : []),
      field("leaked", fields.leaked(side, index)),
      ...(fitsPressureSolve(run) ? [field("pressure", fields.pressure(side, index), "Pa")] : []),
      ...(withVorticity ? [field("vorticity", curl, "1/s", 3)] : []),
    ],
  };
}
