// Shows a moving tank from the laboratory. The frames stay in the tank's own frame, and the camera moves against it.
import { applied, inFrames, inScene, moverOf, turned, vectorOf, type WindowView } from "../../../api/contract.ts";
import type { Vector } from "../../store/viewer.ts";
import { middleOf, type Projection, sizeOf, vector } from "./camera.ts";

const SAMPLES = 200;
/** A tank that travels further than this many times its size is followed, because it would be too small to see. */
const WIDEST_SWEEP = 2;

const sweeps = new WeakMap<WindowView, number>();

/** How many times as large the picture must be to hold the tank throughout `duration`. */
function sweepOf(view: WindowView, duration: number): number {
  const { scene, domain } = view;
  if (!scene.motion) return 1;
  const known = sweeps.get(view);
  if (known) return known;
  const mover = moverOf(scene.motion, scene);
  const [middle, size] = [inScene(scene, middleOf(domain).slice(0, domain.dim)), sizeOf(domain)];
  let sweep = 1;
  for (let k = 0; k <= SAMPLES; k++) {
    const pose = mover.poseAt((k * duration) / SAMPLES);
    const centre = applied(pose, middle);
    for (const [axis, x] of middle.entries()) {
      const extent = pose.columns.reduce((sum, column, own) => sum + Math.abs(column[axis]) * size[own], 0);
      sweep = Math.max(sweep, (extent + 2 * Math.abs(centre[axis] - x)) / size[axis]);
    }
  }
  sweeps.set(view, sweep);
  return sweep;
}

/** With `follows` the middle of the view stays where it is in the tank. */
export function seenFromLaboratory(
  projection: Projection,
  view: WindowView,
  { time, duration }: { time: number; duration: number },
  follows: boolean,
): Projection {
  const { scene, domain } = view;
  if (!scene.motion) return projection;
  const mover = moverOf(scene.motion, scene);
  const sweep = sweepOf(view, duration);
  const back = (direction: Vector) => turned(direction, mover.axis, -mover.angleAt(time));
  const middle = middleOf(domain);
  const fixed = applied(mover.inversePoseAt(time), inScene(scene, middle.slice(0, domain.dim)));
  const shifted = follows || sweep > WIDEST_SWEEP ? middle : vectorOf(inFrames(scene, fixed.slice(0, domain.dim)));
  return {
    ...projection,
    centre: vector((axis) => projection.centre[axis] + shifted[axis] - middle[axis]),
    right: back(projection.right),
    up: back(projection.up),
    out: back(projection.out),
    scale: projection.scale / (sweep > WIDEST_SWEEP ? 1 : sweep),
  };
}
