// Measures the range of a dataset's training split, for the model that learns from it.
import type { Ticker } from "../base/job.ts";
import { mapKeys, rangeOf } from "../base/lists.ts";
import { type Dataset, flowOf } from "../formats/dataset/dataset.ts";
import { readSimulationRecord } from "../formats/dataset/simulation-record.ts";
import type { TrajectoryFile } from "../formats/dataset/trajectories.ts";
import { ARCHITECTURES } from "../models/architectures.ts";
import { Guide } from "../models/guided/guide.ts";
import type { ModelSpec } from "../models/model.ts";
import type { Span, TrainingRange } from "../models/training-range.ts";
import { type Conditions, conditionsIn } from "./conditions.ts";
import { INPUT_NAMES, type InputSizes, inputSizes } from "./inputs.ts";

/** The frames that the inputs are measured on have about this many particles together, within these numbers of frames. */
const SAMPLED = { particles: 3e6, least: 3, most: 60 };

/** Undefined if no value is known. */
function spanOf(values: (number | undefined)[]): Span | undefined {
  const known = values.filter((value) => value !== undefined);
  return known.length > 0 ? rangeOf(known) : undefined;
}

function largestInputs(all: InputSizes[]): InputSizes {
  const {
    speed = 0,
    acceleration = 0,
    pressure,
  } = mapKeys(INPUT_NAMES, (name) => spanOf(all.map((sizes) => sizes[name]))?.[1]);
  return { speed, acceleration, pressure };
}

/** The two ends of a range as two scenes, which makes widening it the same as measuring more. */
function endsOf(range: TrainingRange): Conditions[] {
  return [0, 1].map((end) => ({
    depth: range.depth?.[end],
    speed: range.speed[end],
    wallSpeed: range.wallSpeed[end],
    viscosity: range.viscosity?.[end],
    force: range.force[end],
    direction: range.direction?.map((span) => span[end]),
    hasObstacles: range.hasObstacles,
    walls: range.walls ?? `several ${end}`,
  }));
}

function solverOf(dataset: Dataset, frames: number): TrainingRange["solver"] {
  const scene = readSimulationRecord(dataset.path)?.caseOf("train", 0);
  if (!scene) return undefined;
  const { speed, artificialViscosity, backgroundPressure, densityEvolution, cleanSurface = false, fluid } = scene;
  return {
    speed,
    artificialViscosity,
    backgroundPressure,
    densityEvolution,
    cleanSurface,
    transportVelocity: scene.transportVelocity,
    hasFreeSurface: fluid !== undefined,
    frames,
  };
}

/** `file` is the training split. A model that is fine-tuned keeps its `earlier` range too. */
export async function learnRange(
  dataset: Dataset,
  file: TrajectoryFile,
  spec: ModelSpec,
  ticker: Ticker,
  earlier?: TrainingRange,
): Promise<TrainingRange> {
  const shapes = file.shapes().filter(({ frames }) => frames >= 3);
  const conditionsAt = conditionsIn(dataset, "train");
  const scenes = earlier ? endsOf(earlier) : [];
  const inputs = earlier ? [earlier.inputs] : [];
  for (const { name, frames, particles: count } of shapes) {
    const trajectory = file.trajectory(name);
    const { types } = trajectory;
    const flow = flowOf(dataset, "train", name);
    scenes.push(conditionsAt(name, trajectory));
    using guide = ARCHITECTURES[spec.architecture].isGuided
      ? new Guide(spec, flow, types, trajectory.frame(0))
      : undefined;
    const affordable = Math.round(SAMPLED.particles / (count * shapes.length));
    const samples = Math.min(frames - 2, Math.max(SAMPLED.least, Math.min(SAMPLED.most, affordable)));
    for (let k = 0; k < samples; k++) {
      const first = Math.round((k * (frames - 3)) / Math.max(1, samples - 1));
      const history = [0, 1, 2].map((offset) => trajectory.frame(first + offset));
      guide?.update(history);
      inputs.push(inputSizes({ ...flow, types }, history, guide?.pressureSize()));
      await ticker.report();
    }
  }

  const over = (name: "depth" | "speed" | "wallSpeed" | "viscosity" | "force") =>
    spanOf(scenes.map((scene) => scene[name]));
  const directions = scenes.flatMap(({ direction }) => (direction ? [direction] : []));
  return {
    ...mapKeys(["speed", "wallSpeed", "force"] as const, (name): Span => over(name) ?? [0, 0]),
    depth: over("depth"),
    viscosity: over("viscosity"),
    direction: directions[0]?.map((_, axis) => rangeOf(directions.map((direction) => direction[axis]))),
    hasObstacles: scenes.some(({ hasObstacles }) => hasObstacles),
    walls: new Set(scenes.map(({ walls }) => walls)).size === 1 ? scenes[0].walls : undefined,
    inputs: largestInputs(inputs),
    solver: solverOf(dataset, shapes[0].frames) ?? earlier?.solver,
  };
}
