import { InputError } from "../base/errors.ts";
import type { SplitName } from "../base/splits.ts";
import { deviceWarnings } from "../compute/device.ts";
import {
  type Dataset,
  type DatasetOptions,
  datasetFrom,
  openSplit,
  splitFingerprint,
} from "../formats/dataset/dataset.ts";
import { readSimulationRecord } from "../formats/dataset/simulation-record.ts";
import { modelFrom } from "../formats/model/open.ts";
import { ARCHITECTURES } from "../models/architectures.ts";
import { inverse, SAME_SCALE, type Similarity, scaledFlow } from "../models/common/similarity.ts";
import { hasOtherScale } from "../models/common/spec.ts";
import { checkFit } from "../models/fit.ts";
import type { Model } from "../models/model.ts";
import { hasMixedTypes } from "../space/particles.ts";
import { assessScenes } from "../trust/assess.ts";
import { type Conditions, conditionsIn } from "../trust/conditions.ts";
import type { Trust } from "../trust/levels.ts";
import { DEFAULT_STEPS } from "./settings.ts";

/** A dataset and a model, each opened already or given by its path. */
export interface Inputs extends DatasetOptions {
  dataset: Dataset | string;
  model: Model | string;
}

export async function openInputs({
  dataset,
  model,
  externalForce,
}: Inputs): Promise<{ dataset: Dataset; model: Model }> {
  return { dataset: await datasetFrom(dataset, externalForce), model: await modelFrom(model) };
}

/** The input frames and the frames to predict, from `firstFrame` of a trajectory on. */
export interface Window {
  trajectory: string;
  firstFrame: number;
}

/** What a rollout will cover, checked against the model. */
export interface Plan {
  dataset: Dataset;
  model: Model;
  split: SplitName;
  steps: number;
  /** The most steps that the split has room for. */
  mostSteps: number;
  /** Whether the windows may run past the end of the data, so that nothing is compared with it. */
  extrapolates: boolean;
  /** Whether moves are stopped at walls. */
  guarded: boolean;
  /** That of the model's units in those of the data. */
  scale: Similarity;
  windows: Window[];
  /** How alike the windows' scenes are to the model's training. Absent if the model has no record of that. */
  trust?: Trust;
  warnings: string[];
  /** Equal for two plans that give the same rollouts. */
  identity: {
    dataset: string;
    model: string;
    split: SplitName;
    steps: number;
    windows: number;
    extrapolate?: true;
    /** Whether walls are guarded, given only where that is not the architecture's default. */
    guard?: boolean;
  };
}

export function costOf(plan: Plan): number {
  return plan.windows.length * plan.steps;
}

/** Data this many dx outside its bounds suggests that the bounds are not its own. */
const STRAY = 3;

export const EXTRAPOLATING =
  "Nothing is compared with the solver here. Density and Dirichlet energy say whether the fluid stays evenly spread, not whether it flows correctly.";

/**
 * The data as the model sees it. The runs that were made of a scene for a model of its spacing and frame time are scaled by
 * similarity, and are no other case to it, just as in a prediction.
 */
function asModelSees({ path, flow }: Dataset, { spec }: Model) {
  const scale = spec.scale && readSimulationRecord(path)?.modelUnits;
  const scaled = scale && { ...scaledFlow(flow, inverse(scale)), case: undefined };
  return scaled && !hasOtherScale(spec, scaled) ? { path, flow: scaled, scale } : { path, flow, scale: SAME_SCALE };
}

/** Cuts each trajectory into consecutive windows, as LagrangeBench does. */
export async function planRollout(
  dataset: Dataset,
  model: Model,
  split: SplitName,
  wanted: { steps?: number; trajectories?: number; extrapolate?: boolean; guard?: boolean },
): Promise<Plan> {
  using file = await openSplit(dataset, split);
  const shapes = file.shapes();
  const { history } = model.spec;
  const lengths = shapes.map(({ frames }) => frames - history).sort((a, b) => a - b);
  const most = lengths[lengths.length - 1];
  const { extrapolate: extrapolates = false } = wanted;
  if (most < (extrapolates ? 0 : 1))
    throw new InputError(
      file.path,
      `It has only ${most + history} frames, and the model needs ${history} as input.`,
      "Use longer trajectories.",
    );
  const steps =
    wanted.steps ?? Math.min(DEFAULT_STEPS, extrapolates ? Infinity : (lengths.find((length) => length > 0) ?? most));
  const needed = history + (extrapolates ? 0 : steps);
  if (steps > most && !extrapolates) {
    throw new InputError(
      file.path,
      `${steps} steps need ${history + steps} frames, and it has ${most + history}.`,
      `Use at most ${most} steps, or \`extrapolate\` to go past the end of the data.`,
    );
  }

  const windows: Window[] = [];
  const warnings = new Set([...deviceWarnings(ARCHITECTURES[model.spec.architecture]), ...dataset.warnings]);
  const { domain, dx } = dataset.flow;
  const seen = asModelSees(dataset, model);
  const conditionsAt = model.training?.range && conditionsIn(dataset, split);
  const scenes: Conditions[] = [];
  const limit = wanted.trajectories ?? Infinity;
  for (const { name, frames } of shapes) {
    if (windows.length >= limit) break;
    if (frames < needed) {
      warnings.add(`Trajectories of fewer than ${needed} frames in ${split}.h5 are left out.`);
      continue;
    }
    const trajectory = file.trajectory(name);
    const { types } = trajectory;
    for (const warning of checkFit(model, seen, hasMixedTypes(types))) warnings.add(warning);
    if (conditionsAt) scenes.push(conditionsAt(name, trajectory));
    const strays = (x: number, k: number) =>
      x < domain.lower[k % domain.dim] - STRAY * dx || x > domain.upper[k % domain.dim] + STRAY * dx;
    if (windows.length === 0 && trajectory.frame(0).some(strays)) {
      warnings.add(
        `Particles in ${split}.h5 lie outside the bounds in metadata.json. Check that the two belong together.`,
      );
    }
    for (
      let firstFrame = 0;
      (firstFrame === 0 || firstFrame + history + steps <= frames) && windows.length < limit;
      firstFrame += history + steps
    ) {
      windows.push({ trajectory: name, firstFrame });
    }
  }
  const { guardsWalls } = ARCHITECTURES[model.spec.architecture];
  const { guard: guarded = guardsWalls } = wanted;
  const identity = {
    dataset: splitFingerprint(dataset, split),
    model: model.fingerprint,
    split,
    steps,
    windows: windows.length,
    ...(extrapolates && { extrapolate: true as const }),
    ...(guarded !== guardsWalls && { guard: guarded }),
  };
  const trust = assessScenes(model, scenes);
  for (const reason of trust?.reasons ?? []) warnings.add(reason);
  if (extrapolates) warnings.add(EXTRAPOLATING);
  return {
    dataset,
    model,
    split,
    steps,
    mostSteps: most,
    extrapolates,
    guarded,
    scale: seen.scale,
    windows,
    trust,
    warnings: [...warnings],
    identity,
  };
}
