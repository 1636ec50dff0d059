// Checks a training against its data before any work is done.

import { BlowUpError, InputError } from "../base/errors.ts";
import { counted } from "../base/text.ts";
import { computeInfo } from "../compute/device.ts";
import { type Dataset, openSplit, splitFingerprint } from "../formats/dataset/dataset.ts";
import type { TrajectoryFile } from "../formats/dataset/trajectories.ts";
import { ARCHITECTURES, isTrainable, networkName, TRAINABLE } from "../models/architectures.ts";
import type { GraphSize } from "../models/common/architecture.ts";
import { normalisation } from "../models/common/features.ts";
import type { FlowMetadata } from "../models/common/flow-metadata.ts";
import { checkFit } from "../models/fit.ts";
import type { Model, ModelSpec, TrainableSpec } from "../models/model.ts";
import { createEncoding } from "../models/simulator.ts";
import type { Recipe } from "../models/training-record.ts";
import { type Plan, planRollout } from "../rollout/plan.ts";
import { hasMixedTypes } from "../space/particles.ts";
import { fitViscosity } from "./fit-viscosity.ts";
import { memoryNeed, refuseOversized } from "./memory.ts";
import { resolveRecipe, specFor, type TrainSettings } from "./recipe.ts";
import { heldBytes } from "./samples.ts";
import { isSteady } from "./steady.ts";
import { spreadWindows, VALIDATION_STEPS } from "./validation.ts";

export interface TrainingPlan {
  dataset: Dataset;
  dataFingerprint: string;
  /** The model to fine-tune. */
  base?: Model;
  recipe: Recipe;
  spec: TrainableSpec;
  /** The most steps that pushforward can unroll on this data. */
  mostUnrolled: number;
  validation: Plan;
  holdsFrames: boolean;
  /** About the most memory that the process will take. */
  bytes: number;
  warnings: string[];
}

export function crowded(path: string, place: string, { message }: BlowUpError): InputError {
  return new InputError(path, `In ${place}, ${message}.`, "Check dx and default_connectivity_radius in metadata.json.");
}

/** The graph's size for the trajectory with the most particles, at whichever of its ends has more edges. */
function graphSize(file: TrajectoryFile, spec: ModelSpec, flow: FlowMetadata): GraphSize {
  const { name } = file.shapes().reduce((most, shape) => (shape.particles > most.particles ? shape : most));
  const trajectory = file.trajectory(name);
  using encoding = createEncoding(spec, flow, trajectory.types, trajectory.frame(0));
  try {
    const edges = [0, trajectory.frames - 1].map((index) => encoding.countEdges(trajectory.frame(index)));
    return { particles: trajectory.types.length, edges: Math.max(...edges) };
  } catch (error) {
    throw error instanceof BlowUpError ? crowded(file.path, `trajectory ${name}`, error) : error;
  }
}

function specToFineTune({ spec, path }: Model): TrainableSpec {
  const { architecture } = spec;
  if (isTrainable(architecture)) return { ...spec, architecture };
  throw new InputError(
    path,
    `${networkName(spec)} ${spec.width > 0 ? "cannot be fine-tuned on a dataset" : "has no weights to fine-tune"}.`,
    "Train a guided model instead, which starts from the guide.",
  );
}

const longestIn = (file: TrajectoryFile) => file.shapes().reduce((most, { frames }) => Math.max(most, frames), 0);

/** `saved` is the network of a training that is being resumed. */
export async function planTraining(
  dataset: Dataset,
  given: TrainSettings,
  base?: Model,
  saved?: TrainableSpec,
): Promise<TrainingPlan> {
  const { flow } = dataset;
  using file = await openSplit(dataset, "train");
  using validFile = await openSplit(dataset, "valid");
  const mixedTypes = [file, validFile].some((split) =>
    split.shapes().some(({ name }) => hasMixedTypes(split.trajectory(name).types)),
  );
  if (base) checkFit(base, dataset, mixedTypes);
  const data = { flow, mixedTypes, steady: isSteady(file, flow), base: saved ?? (base && specToFineTune(base)) };
  let recipe = resolveRecipe(given, data);
  let spec = saved ?? specFor(recipe, data);
  if ([flow.velocity, flow.acceleration].some((statistics) => normalisation(statistics, spec).std.includes(0))) {
    throw new InputError(
      dataset.path,
      "A vel_std or acc_std of 0 leaves nothing to normalise by.",
      "Correct metadata.json, or give a `noise` above 0.",
    );
  }
  const spare = longestIn(file) - spec.history - 1;
  if (spare < 0) {
    throw new InputError(
      file.path,
      `It has only ${longestIn(file)} frames, and a training step needs ${spec.history + 1}.`,
      "Use longer trajectories.",
    );
  }

  const untrained = { path: base?.path ?? dataset.path, spec, parameters: new Map(), fingerprint: "" };
  checkFit(untrained, dataset, mixedTypes);
  const held = heldBytes(file, flow.domain.dim);
  const graph = graphSize(file, spec, flow);
  const need = memoryNeed(spec, graph, held, computeInfo(ARCHITECTURES[spec.architecture]).device);
  refuseOversized(dataset.path, spec, graph, need);

  if (TRAINABLE[recipe.model].isGuided && given.viscosity === undefined && !data.base) {
    recipe = { ...recipe, viscosity: fitViscosity(dataset, file, spec) };
    spec = specFor(recipe, data);
  }

  const steps = Math.max(1, Math.min(VALIDATION_STEPS, longestIn(validFile) - spec.history));
  const whole = await planRollout(dataset, { ...untrained, spec }, "valid", { steps });
  const mostUnrolled = Math.min(recipe.pushforward, spare);
  const warnings = [...whole.warnings];
  if (steps < VALIDATION_STEPS)
    warnings.push(
      `valid.h5 is short, so validation rolls out ${counted(steps, "step")} instead of ${VALIDATION_STEPS}.`,
    );
  if (file.shapes().some(({ frames }) => frames <= spec.history + mostUnrolled)) {
    warnings.push(`Trajectories of fewer than ${spec.history + mostUnrolled + 1} frames in train.h5 are left out.`);
  }
  if (recipe.force === "raw" && flow.force?.kind === "step") {
    warnings.push(
      "Subtracting a force with a jump, unsmoothed, tends to make rollouts blow up. The default smooths it.",
    );
  }
  return {
    dataset,
    dataFingerprint: splitFingerprint(dataset, "train") + whole.identity.dataset,
    base,
    recipe,
    spec,
    mostUnrolled,
    validation: { ...whole, windows: spreadWindows(whole, recipe.validationWindows) },
    holdsFrames: held > 0,
    bytes: need.total,
    warnings,
  };
}
