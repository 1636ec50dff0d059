// A case as a model will see it. Everything that can be refused is refused here, before any work.

import { InputError } from "../base/errors.ts";
import { short } from "../base/text.ts";
import { type Case, readCaseFields } from "../formats/case/case-file.ts";
import { type Family, familyFrom } from "../formats/case/family.ts";
import { expectedSpeed } from "../formats/case/speed.ts";
import { usualRadius } from "../formats/dataset/metadata.ts";
import { parseSimpleForce } from "../formats/force/force-text.ts";
import { isTrainable } from "../models/architectures.ts";
import type { FlowMetadata } from "../models/common/flow-metadata.ts";
import { inverse, type Similarity, scaledFlow } from "../models/common/similarity.ts";
import { checkFit } from "../models/fit.ts";
import type { Model } from "../models/model.ts";
import { SceneDrawer } from "../simulation/draw-cases.ts";
import { fittingSpacing } from "../simulation/layout.ts";
import { refuseOtherDimension, scaleOf } from "../simulation/like.ts";
import { frameTimeOf, keptTypes, type Setup, setUp, startingVelocities } from "../simulation/setup.ts";
import { hasMixedTypes, selectRows } from "../space/particles.ts";
import { fieldOf } from "../storage/documents.ts";
import { assessScenes, unknownTrust } from "../trust/assess.ts";
import { conditionsOf } from "../trust/conditions.ts";
import type { Trust } from "../trust/levels.ts";
import { spacingFor, unitsFor } from "./scaling.ts";
import type { PredictSettings } from "./settings.ts";

/** All of it is in the case's own units and coordinates. */
export interface ScenePlan {
  model: Model;
  setup: Setup;
  flow: FlowMetadata;
  units: Similarity;
  /** The solver's first frames and the predicted ones together. */
  frames: number;
  trust: Trust;
  /** What is doubtful about the scene itself. The reasons of the trust are not among them. */
  warnings: string[];
}

export const MOST_FRAMES = 1_000_000;
/** The frames of a prediction whose case and model both leave that open. */
const USUAL_FRAMES = 200;

/** The scene with the model's spacing and frame time, and with the solver's settings that made the model's data. */
function withModelSettings(scene: Case, model: Model, dx: number, { length, time }: Similarity): Case {
  const timed = { ...scene, dx, dt: undefined, frameTime: scaleOf(model).frameTime * time };
  const solver = model.training?.range?.solver;
  if (!solver) return timed;
  const { cleanSurface, artificialViscosity, backgroundPressure, densityEvolution } = solver;
  const speedUnit = length / time;
  return {
    ...timed,
    speed: Math.max(solver.speed * speedUnit, expectedSpeed(scene)),
    cleanSurface,
    // Without a clean surface, α_v is a speed.
    artificialViscosity: artificialViscosity * (cleanSurface ? 1 : speedUnit),
    ...(scene.fluid ? {} : { backgroundPressure, densityEvolution }),
  };
}

function drawScene(family: Family, model: Model, { dx, seed }: PredictSettings): { scene: Case; dx: number } {
  const wanted = dx ?? spacingFor(family.usual, model);
  const scene = family.varies ? new SceneDrawer(family, wanted, seed).draw("test", 0) : family.usual;
  if (!scene.fluid && model.training?.range?.solver?.hasFreeSurface) {
    throw new InputError(
      family.path,
      "The scene has no water: the case has no shapes under fluid, and this model knows only flows with a free surface.",
      "Add one, such as fluid: [{ from: [0, 0], to: [1, 1] }].",
    );
  }
  if (model.spec.inputs.force && !parseSimpleForce(scene.force, scene.size.length)) {
    throw new InputError(
      family.path,
      "The case has no force, and this model knows only flows that have one.",
      `Add one in the case's own units. The model learned with force: "${model.training?.externalForce}".`,
    );
  }
  return { scene, dx: fittingSpacing(scene, wanted) };
}

function framesOf({ flow, frameTime }: Setup, model: Model, duration: number | undefined): number {
  const time = duration ?? flow.duration;
  const frames = time === undefined ? (flow.frames?.[2] ?? USUAL_FRAMES) : Math.round(time / frameTime) + 1;
  const { history } = model.spec;
  if (frames > history && frames <= MOST_FRAMES) return frames;
  const [least, most] = [history, MOST_FRAMES - 1].map((count) => short(count * frameTime, 3));
  throw new InputError(
    undefined,
    frames > history
      ? `This needs more than ${MOST_FRAMES} frames.`
      : `This ends within the first ${history} frames, which the solver makes.`,
    `Give a \`duration\` from ${least} to ${most}.`,
  );
}

/** The guide alone works at any spacing, so it takes the case's. It has no network whose inputs would need statistics. */
function withScaleOf(scene: Case, guide: Model, { dx: wanted = scene.dx }: PredictSettings): Model {
  const dx = fittingSpacing(scene, wanted);
  const statistics = { mean: scene.size.map(() => 0), std: scene.size.map(() => dx) };
  const scale = {
    dx,
    frameTime: frameTimeOf(scene, dx),
    radius: usualRadius(dx),
    velocity: statistics,
    acceleration: statistics,
  };
  return { ...guide, spec: { ...guide.spec, scale } };
}

function planWith(path: string, text: string, given: Model, settings: PredictSettings): ScenePlan {
  const fields = readCaseFields(path, text);
  const size = fieldOf(fields, "size");
  if (Array.isArray(size) && [2, 3].includes(size.length)) refuseOtherDimension(given, size.length);
  const model = isTrainable(given.spec.architecture)
    ? given
    : withScaleOf(familyFrom(path, fields).usual, given, settings);
  const scale = scaleOf(model);
  const { viscosity: span = [0, 0], solver } = model.training?.range ?? {};
  const drawn = drawScene(familyFrom(path, fields, { dx: scale.dx, viscosity: 0, duration: 1 }), model, settings);
  const units = unitsFor(drawn.scene, model, drawn.dx);
  const scene = withModelSettings(drawn.scene, model, drawn.dx, units);
  const frameTime = scale.frameTime * units.time;
  const isLeftOut = (key: string) => fieldOf(fields, key) === undefined;
  if (isLeftOut("viscosity")) scene.viscosity = (((span[0] + span[1]) / 2) * drawn.dx ** 2) / frameTime;
  if (isLeftOut("duration") && isLeftOut("frames")) scene.duration = ((solver?.frames ?? USUAL_FRAMES) - 1) * frameTime;

  const setup = setUp(scene, drawn.dx, { keepsCoordinates: true });
  if (setup.thin.length > 0) throw new InputError(path, setup.thin[0], "Make it thicker, or give a smaller `dx`.");
  const { domain } = setup.particles;
  const types = keptTypes(setup);
  const flow = { ...scaledFlow({ ...scale, domain }, units), domain, force: setup.physics.force };
  const misfits = checkFit(model, { path, flow: scaledFlow(flow, inverse(units)) }, hasMixedTypes(types));
  const kept = (values: Float32Array) => selectRows(values, domain.dim, setup.kept);
  const moves = kept(startingVelocities(setup, setup.positions)).map((speed) => speed * frameTime);
  const conditions = conditionsOf({ flow, types, frame: kept(setup.positions), moves, viscosity: scene.viscosity });
  return {
    model,
    setup,
    flow,
    units,
    frames: framesOf(setup, model, settings.duration),
    trust: assessScenes(model, [conditions], flow.dx) ?? unknownTrust(model),
    warnings: [...setup.warnings, ...misfits],
  };
}

/** Plans the prediction of the case in `text`, which `path` names in messages. */
export function planScene(path: string, text: string, model: Model, settings: PredictSettings): ScenePlan {
  try {
    return planWith(path, text, model, settings);
  } catch (error) {
    throw error instanceof InputError && error.path === undefined
      ? new InputError(path, error.problem, error.remedy)
      : error;
  }
}
