// A checked scene in the units and the coordinates of a model's data.
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { short } from "../base/text.ts";
import { type Case, caseFrom } from "../formats/case/case-file.ts";
import type { Dataset } from "../formats/dataset/dataset.ts";
import { readSimulationRecord } from "../formats/dataset/simulation-record.ts";
import { formatForce, parseSimpleForce } from "../formats/force/force-text.ts";
import { inverse, type Similarity, scaledForce } from "../models/common/similarity.ts";
import { RUN_FILES, type Run } from "../rollout/run.ts";
import { mapShape, type Shape } from "../scene/shapes.ts";
import { type Domain, extent } from "../space/domain.ts";
import type { ExternalForce } from "../space/force.ts";
import { AXES } from "../space/formula.ts";

export interface SceneForData {
  /** The scene as the solver got it, in the case's own units. */
  own: Case;
  /** The same in the model's units. Null if it has a starting flow, whose formula cannot be scaled. */
  scaled: Case | null;
  dx: number;
  frameTime: number;
  force: ExternalForce | undefined;
  /** It holds the scene and the dataset's trajectories. */
  domain: Domain;
  /** Takes a frame of the prediction into that domain. */
  place(frame: Float32Array): Float32Array;
}

/** Takes off what converting units leaves in the last digits. */
const tidy = (x: number) => Number(x.toPrecision(10));

function forceIn(scene: Case, units: Similarity, offsets: number[] = []): ExternalForce | undefined {
  const force = scaledForce(parseSimpleForce(scene.force, scene.size.length), units);
  if (force?.kind === "constant") return { ...force, value: force.value.map(tidy) };
  if (force?.kind !== "step") return force;
  const threshold = tidy(force.threshold + (offsets[force.axis] ?? 0));
  return { ...force, threshold, below: force.below.map(tidy), above: force.above.map(tidy) };
}

function scaledCase(scene: Case, units: Similarity): Case | null {
  const { length, time } = units;
  if (scene.flow && (length !== 1 || time !== 1)) return null;
  const [longer, later, faster] = [length, time, length / time].map((unit) => (x: number) => tidy(x * unit));
  const shapes = (list: Shape[]) => list.map((shape) => mapShape(shape, longer, length));
  return {
    ...scene,
    size: scene.size.map(longer),
    margin: longer(scene.margin),
    fluid: scene.fluid && shapes(scene.fluid),
    obstacles: shapes(scene.obstacles),
    dx: longer(scene.dx),
    frameTime: scene.frameTime && later(scene.frameTime),
    duration: scene.duration && later(scene.duration),
    spinUp: scene.spinUp && later(scene.spinUp),
    lid: faster(scene.lid),
    speed: faster(scene.speed),
    viscosity: faster(longer(scene.viscosity)),
    artificialViscosity: scene.cleanSurface ? scene.artificialViscosity : faster(scene.artificialViscosity),
    force: formatForce(forceIn(scene, units)),
    quick: {},
  };
}

/** The dataset's domain, grown to hold `sizes`. Empty space changes nothing only on an axis that ends in walls. */
function sharedDomain(dataset: Dataset, scene: Case, sizes: number[]): Domain {
  const { domain, dx } = dataset.flow;
  const walls = readSimulationRecord(dataset.path)?.sceneOf("train", 0)?.walls ?? [];
  const upper = sizes.map((size, axis) => {
    const surplus = size - extent(domain, axis);
    if (Math.abs(surplus) < 1e-3 * dx) return domain.upper[axis];
    if ((surplus > 0 ? walls : scene.walls).includes(AXES[axis]))
      return domain.upper[axis] + Math.max(0, tidy(surplus));
    throw new InputError(
      dataset.path,
      `Its domain and the scene's differ in length along ${AXES[axis]}, where the shorter does not end in walls.`,
      "Choose another dataset, or none.",
    );
  });
  return { ...domain, upper };
}

export function sceneForData(run: Run, dataset: Dataset | undefined): SceneForData {
  const { prediction } = run;
  if (!prediction?.check)
    throw new InputError(
      run.path,
      "This is not a prediction that was checked with the solver.",
      "Predict the scene with `check` first.",
    );
  const own = caseFrom(join(run.path, RUN_FILES.manifest), prediction.scene);
  const units = inverse(prediction.units);
  const [dx, frameTime] = [tidy(run.dx * units.length), tidy(run.frameTime * units.time)];
  const differs = (a: number, b: number) => Math.abs(a / b - 1) > 1e-3;
  if (
    dataset &&
    (dataset.flow.domain.dim !== run.domain.dim ||
      differs(dataset.flow.dx, dx) ||
      differs(dataset.flow.frameTime, frameTime))
  ) {
    throw new InputError(
      dataset.path,
      `The scene is ${run.domain.dim}D, with the model's spacing of ${short(dx)} and its frame time of ${short(frameTime)}, and this dataset is not.`,
      "Choose the dataset that the model was trained on, or none.",
    );
  }
  const sizes = run.domain.lower.map((_, axis) => tidy(extent(run.domain, axis) * units.length));
  const domain = dataset
    ? sharedDomain(dataset, own, sizes)
    : { ...run.domain, lower: sizes.map(() => 0), upper: sizes };
  const offsets = domain.lower.map((lower, axis) => lower - run.domain.lower[axis] * units.length);
  return {
    own,
    scaled: scaledCase(own, units),
    dx,
    frameTime,
    force: forceIn(own, units, offsets),
    domain,
    place: (frame) => frame.map((x, k) => x * units.length + offsets[k % domain.dim]),
  };
}
