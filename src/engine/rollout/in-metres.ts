// Imported data keeps the lengths of its files, and a scene with units is in SI. Whatever shows or measures frames gets them converted.
import { bareLength } from "../base/units.ts";
import { scaledDomain, scaledForce } from "../models/common/similarity.ts";
import type { Scene } from "../scene/scene.ts";
import type { FrameSpace, WindowFrames } from "./frames.ts";
import type { Run } from "./run.ts";

const metresIn = ({ frameUnit }: Scene) => bareLength({ units: frameUnit });

function sceneInMetres<S extends Scene>(scene: S): S {
  const length = metresIn(scene);
  const [origin, size] = [scene.origin, scene.size].map((values) => values.map((x) => x * length));
  const acceleration = scaledForce(scene.acceleration, { length, time: 1 });
  return { ...scene, units: scene.frameUnit, frameUnit: undefined, origin, size, acceleration };
}

const spaceInMetres = ({ domain, dx, radius, frameTime }: FrameSpace, length: number): FrameSpace => ({
  domain: scaledDomain(domain, length),
  dx: dx * length,
  radius: radius * length,
  frameTime,
});

/** A force that is a formula of the files' coordinates cannot be converted, so such a flow stays without units. */
const isConverted = (scene: Scene | undefined): scene is Scene =>
  Boolean(scene?.frameUnit) && scene?.acceleration?.kind !== "formula";

export function framesInMetres<F extends Omit<WindowFrames, typeof Symbol.dispose>>(frames: F): F {
  if (!isConverted(frames.scene)) return frames;
  const length = metresIn(frames.scene);
  const frame: F["frame"] = (side, index) => frames.frame(side, index).map((x) => x * length);
  return { ...frames, scene: sceneInMetres(frames.scene), space: spaceInMetres(frames.space, length), frame };
}

/** For what describes its frames. The metrics stay in the files' lengths. */
export function runInMetres(run: Run): Run {
  const { scene, plane, domain } = run;
  if (!isConverted(scene)) return run;
  const length = metresIn(scene);
  return {
    ...run,
    ...spaceInMetres(run, length),
    scene: { ...sceneInMetres(scene), dx: scene.dx * length, fluidVolume: scene.fluidVolume * length ** domain.dim },
    plane: plane && { ...plane, at: plane.at * length },
  };
}
