// From the frame of a moving tank, in which a run is kept, to the laboratory's. It runs in a browser.
import { applied, moverOf, plus, turned, type Vector } from "./motion.ts";
import type { Scene } from "./scene.ts";
import { gravityOf } from "./tank-frame.ts";

export const FRAMES_OF_REFERENCE = ["tank", "laboratory"] as const;
export type FrameOfReference = (typeof FRAMES_OF_REFERENCE)[number];

/** Each is [count × 3], in SI and the scene's coordinates. */
export interface Kinematics {
  points: Float64Array;
  velocities: Float64Array;
  curl: Float32Array;
}

/** Changes them in place. The velocities are those of the `step` before `time`, and so are the results. */
export function toLaboratory(scene: Scene, time: number, step: number, { points, velocities, curl }: Kinematics): void {
  if (!scene.motion) return;
  const mover = moverOf(scene.motion, scene);
  // The first frame has no step before it, so the tank's own velocity there is that of the step after it.
  const [earlier, later] = [Math.max(0, time - step), Math.max(time, step)];
  const [now, before, after] = [time, earlier, later].map((at) => mover.poseInLaboratory(at, gravityOf(scene)));
  const angle = mover.angleAt(time);
  const spin = (mover.angleAt(later) - mover.angleAt(earlier)) / step;
  const at = (values: ArrayLike<number>, k: number): Vector => [values[k], values[k + 1], values[k + 2]];
  for (let k = 0; k < points.length; k += 3) {
    const [here, there] = [
      applied(after, at(points, k)),
      applied(before, plus(at(points, k), at(velocities, k), -step)),
    ];
    points.set(applied(now, at(points, k)), k);
    velocities.set(
      plus(here, there, -1).map((move) => move / step),
      k,
    );
    curl.set(plus(turned(at(curl, k), mover.axis, angle), mover.axis, 2 * spin), k);
  }
}
