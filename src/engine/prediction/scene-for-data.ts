// A checked scene in the units and the coordinates of a model's data.

import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { short } from "../base/text.ts";
import { storedCase } from "../formats/case/case-file.ts";
import { sceneOf } from "../formats/case/case-scene.ts";
import type { Case } from "../formats/case/schema.ts";
import type { Dataset } from "../formats/dataset/dataset.ts";
import { readSimulationRecord } from "../formats/dataset/simulation-record.ts";
import { formatForce } from "../formats/force/force-text.ts";
import { inverse, type Similarity, scaledForce } from "../models/common/similarity.ts";
import { RUN_FILES, type Run } from "../rollout/run.ts";
import type { Scene } from "../scene/scene.ts";
import { mapShape, type Shape } from "../scene/shapes.ts";
import { type Domain, extent } from "../space/domain.ts";
import type { ExternalForce } from "../space/force.ts";
import { AXES } from "../space/formula.ts";

export interface SceneForData {
  /** The scene as the solver got it, in the case's own units. */
  own: Case;
  /** The same in the model's units. It starts at 0, and has no units. Null if it has a starting velocity, whose formula cannot be moved or scaled. */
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

function forceIn({ acceleration }: Scene, units: Similarity, offsets: number[] = []): ExternalForce | undefined {
  const force = scaledForce(acceleration, units);
  if (force?.kind === "constant") return { ...force, value: force.value.map(tidy) };
  if (force?.kind !== "step") return force;
  const threshold = tidy(force.threshold + (offsets[force.axis] ?? 0));
  return { ...force, threshold, below: force.below.map(tidy), above: force.above.map(tidy) };
}

function scaledCase(given: Case, units: Similarity): Case | null {
  const { length, time } = units;
  const { units: unit, parameters, origin, gauges: _, gravity: __, density: ___, ...plain } = given;
  if (given.flow && (length !== 1 || time !== 1 || unit || parameters || origin)) return null;
  const [longer, later, faster] = [length, time, length / time].map((unit) => (x: number) => tidy(x * unit));
  const shapes = (list: Shape[]) =>
    list.map((shape) => mapShape(shape, (x, axis) => longer(x - (origin?.[axis] ?? 0)), length));
  return {
    ...plain,
    size: given.size.map(longer),
    margin: longer(given.margin),
    fluid: given.fluid && shapes(given.fluid),
    obstacles: shapes(given.obstacles),
    ...(given.container && { container: shapes([given.container])[0] }),
    dx: longer(given.dx),
    frameTime: given.frameTime && later(given.frameTime),
    duration: given.duration && later(given.duration),
    spinUp: given.spinUp && later(given.spinUp),
    lid: faster(given.lid),
    speed: faster(given.speed),
    viscosity: faster(longer(given.viscosity)),
    artificialViscosity: given.cleanSurface ? given.artificialViscosity : faster(given.artificialViscosity),
    force: formatForce(
      forceIn(
        sceneOf(
          given,
          given.size.map(() => 0),
        ),
        units,
      ),
    ),
    quick: {},
  };
}

/** The dataset's domain, grown to hold `sizes`. Empty space changes nothing only on an axis that ends in walls. */
function sharedDomain(dataset: Dataset, given: Case, sizes: number[]): Domain {
  const { domain, dx } = dataset.flow;
  const walls = readSimulationRecord(dataset.path)?.caseOf("train", 0)?.walls ?? [];
  const upper = sizes.map((size, axis) => {
    const surplus = size - extent(domain, axis);
    if (Math.abs(surplus) < 1e-3 * dx) return domain.upper[axis];
    if ((surplus > 0 ? walls : given.walls).includes(AXES[axis]))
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
  const own = storedCase(join(run.path, RUN_FILES.manifest), prediction.scene);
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
    force: forceIn(run.scene ?? sceneOf(own), units, offsets),
    domain,
    place: (frame) => frame.map((x, k) => x * units.length + offsets[k % domain.dim]),
  };
}
