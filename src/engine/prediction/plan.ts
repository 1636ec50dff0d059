// A case as a model or the solver will run it. Everything that can be refused is refused here, before any work.

import { InputError } from "../base/errors.ts";
import { bareLength, tidy, withUnit } from "../base/units.ts";
import { type Fallbacks, hasMotion, planningCase, WATER_SETTINGS } from "../formats/case/case-file.ts";
import { expectedSpeed, sceneOf } from "../formats/case/case-scene.ts";
import { type Family, familyFrom } from "../formats/case/family.ts";
import type { Case } from "../formats/case/schema.ts";
import { usualSpacing } from "../formats/case/spacing.ts";
import { usualRadius } from "../formats/dataset/metadata.ts";
import { checkPlace } from "../gauges/reader.ts";
import { isTrainable } from "../models/architectures.ts";
import { type FlowMetadata, planeOf } from "../models/common/flow-metadata.ts";
import { inverse, SAME_SCALE, type Similarity, scaledFlow } from "../models/common/similarity.ts";
import type { NetworkSpec } from "../models/common/spec.ts";
import { checkFit } from "../models/fit.ts";
import type { Model } from "../models/model.ts";
import { parseGauge } from "../scene/gauges.ts";
import { depthOf } from "../scene/scene.ts";
import { CaseDrawer } from "../simulation/draw-cases.ts";
import { refuseOtherDimension, scaleOf } from "../simulation/like.ts";
import { checkMotions } from "../simulation/motion-checks.ts";
import { spinUpFrames } from "../simulation/plan.ts";
import { frameTimeOf, keptTypes, type Setup, setUp, startingVelocities } from "../simulation/setup.ts";
import { DOES_NOT_DIVIDE, fittingSpacing, replacedSpacing } from "../simulation/spacing-limits.ts";
import {
  checkWork,
  missingWalls,
  solverSeconds,
  speedWarning,
  stepWarning,
  unitDoubts,
} from "../simulation/warnings.ts";
import { lengths } from "../space/domain.ts";
import { hasMixedTypes, selectRows } from "../space/particles.ts";
import { assessScenes, solverTrust, unknownTrust } from "../trust/assess.ts";
import { conditionsOf } from "../trust/conditions.ts";
import type { Trust } from "../trust/levels.ts";
import { resolutionTrust } from "../trust/resolution.ts";
import { latticeSeconds, startsFromLattice } from "./lattice-plan.ts";
import { scaleFor, spacingFor } from "./scaling.ts";
import type { PredictSettings } from "./settings.ts";

/** All of it is in the scene's units. */
export interface ScenePlan {
  /** Absent if the solver makes every frame. */
  model?: Model;
  setup: Setup;
  flow: FlowMetadata;
  scale: Similarity;
  /** The frames that the run starts from, and those together with the rest. */
  inputFrames: number;
  frames: number;
  /** About how long it will take on two cores. That is known only for `liquid` and the solver. */
  seconds?: number;
  trust: Trust;
  /** What is doubtful about the scene itself. The reasons of the trust are not among them. */
  warnings: string[];
}

type Fields = Record<string, unknown>;
/** What is settled before the frames are counted. */
type Fitted = Omit<ScenePlan, "inputFrames" | "frames">;

export const MOST_FRAMES = 1_000_000;
/** The frames of a prediction whose case and model both leave that open. */
const USUAL_FRAMES = 200;
/** What a model may replace, besides the spacing. */
const SOLVER_FIELDS = [
  "dt",
  "frameTime",
  "speed",
  "artificialViscosity",
  "backgroundPressure",
  "densityEvolution",
  "cleanSurface",
  "transportVelocity",
] as const;

/** The case with the model's spacing and frame time, and unless it has units, with the solver's settings that made the model's data. */
function withModelSettings(given: Case, model: Model, dx: number, { length, time }: Similarity): Case {
  const timed = { ...given, dx, dt: undefined, frameTime: scaleOf(model).frameTime * time };
  const solver = model.training?.range?.solver;
  if (!solver || given.units) return timed;
  const { cleanSurface, artificialViscosity, backgroundPressure, densityEvolution, transportVelocity } = solver;
  const speedUnit = length / time;
  return {
    ...timed,
    speed: Math.max(solver.speed * speedUnit, expectedSpeed(given)),
    cleanSurface,
    // Without a clean surface, α_v is a speed.
    artificialViscosity: artificialViscosity * (cleanSurface ? 1 : speedUnit),
    ...(given.fluid ? {} : { backgroundPressure, densityEvolution, transportVelocity }),
  };
}

function replacedFields(fields: Fields, given: Case, used: Case): string[] {
  const differs = (key: (typeof SOLVER_FIELDS)[number]) =>
    fields[key] !== undefined && Math.abs(Number(used[key] ?? 0) - Number(given[key])) > 5e-3 * Number(given[key]);
  const keys = SOLVER_FIELDS.filter(differs);
  const frames = `Its frames are ${withUnit(used, used.frameTime ?? 0, "s", 3)} apart.`;
  return keys.length > 0
    ? [`The model has its own ${keys.join(" and ")}, which it uses in place of the case's. ${frames}`]
    : [];
}

/** One scene of the family, at the spacing nearest to `wanted` that fits it. `asked` is the spacing that the user gave, if any. */
function drawCase(family: Family, wanted: number, asked: number | undefined, seed: number) {
  const given = family.varies ? new CaseDrawer(family, wanted, seed).draw("test", 0) : family.usual;
  const scene = sceneOf(given);
  const dx = fittingSpacing(scene, wanted);
  const cause =
    wanted === asked ? DOES_NOT_DIVIDE : "is not the spacing at which the model knows this scene (`dx` insists on one)";
  return { given, dx, warnings: replacedSpacing(scene, asked, dx, cause) };
}

/** The spacing of the settings, or else of the case. */
function askedSpacing({ usual, fields }: Family, { dx, quality }: PredictSettings): number | undefined {
  if (quality && dx !== undefined)
    throw new InputError(undefined, "`quality` chooses the spacing.", "Give either `quality` or `dx`.");
  if (quality) return usualSpacing(sceneOf(usual), quality);
  if (dx !== undefined) return usual.units ? tidy(dx * bareLength(usual)) : dx;
  return fields.dx === undefined ? undefined : usual.dx;
}

function refuseUnknownFlow(given: Case, model: Model): void {
  if (!given.fluid && model.training?.range?.solver?.hasFreeSurface) {
    throw new InputError(
      undefined,
      "The scene has no water: the case has no shapes under fluid, and this model knows only flows with a free surface.",
      "Add one, such as fluid: [{ from: [0, 0], to: [1, 1] }].",
    );
  }
  if (model.spec.inputs.force && !sceneOf(given).acceleration) {
    throw new InputError(
      undefined,
      "The case has no force, and this model knows only flows that have one.",
      `Add units, or a force in the case's own. The model learned with force: "${model.training?.externalForce}".`,
    );
  }
}

/** For what has no network, whose inputs would need statistics. */
function plainScale(given: Case, dx: number): NonNullable<NetworkSpec["scale"]> {
  const statistics = { mean: given.size.map(() => 0), std: given.size.map(() => dx) };
  return {
    dx,
    frameTime: frameTimeOf(given, dx),
    radius: usualRadius(dx),
    velocity: statistics,
    acceleration: statistics,
  };
}

/** The flow of a scene at its own spacing and frame time. */
export function plainFlow({ case: given, particles: { domain, dx }, scene }: Setup): FlowMetadata {
  return { ...plainScale(given, dx), domain, force: scene.acceleration };
}

/** A case that leaves its viscosity to a model is taken for water. */
export function ownFamily(path: string, fields: Fields): Family {
  const water: Fallbacks = fields.viscosity === undefined && fields.fluid ? WATER_SETTINGS : {};
  return familyFrom(path, fields, { ...water, dx: "usual", viscosity: 0, duration: 1 });
}

function withUsualDuration(given: Case, fields: Fields, duration: number): Case {
  return (fields.duration ?? fields.frames) === undefined ? { ...given, duration } : given;
}

function fitSolver(path: string, fields: Fields, settings: PredictSettings, isRun = true): Fitted {
  const family = ownFamily(path, fields);
  const asked = askedSpacing(family, settings);
  const { given, dx, warnings } = drawCase(family, asked ?? family.usual.dx, asked, settings.seed);
  const setup = setUp(withUsualDuration(given, fields, (USUAL_FRAMES - 1) * frameTimeOf(given, dx)), dx, {
    keepsCoordinates: true,
  });
  return {
    setup,
    flow: plainFlow(setup),
    scale: SAME_SCALE,
    trust: solverTrust(depthOf(setup.scene) / dx),
    warnings: [...warnings, ...(isRun ? [...stepWarning(setup), ...speedWarning(given)] : [])],
  };
}

/** `liquid` takes the case as the solver would, and only its trust is its own. */
function fitLiquid(path: string, fields: Fields, model: Model, settings: PredictSettings): Fitted {
  const { setup, flow, scale, warnings } = fitSolver(path, fields, settings, settings.check);
  const { case: given, scene, particles, positions } = setup;
  const isViscous = model.spec.guide?.isViscous;
  if ((given.lid || given.spinUp) && !isViscous) {
    throw new InputError(
      undefined,
      `${given.lid ? "A lid" : "spinUp"} needs viscosity to drive or steady the flow, and this model leaves that out.`,
      "Predict it with solver, or with a model that was trained on such a flow.",
    );
  }
  checkFit(model, { path, flow }, true);
  const speed = given.flow
    ? lengths(startingVelocities(setup, positions), flow.domain.dim).reduce((a, b) => Math.max(a, b))
    : 0;
  const duration = settings.duration ?? given.duration ?? (given.frames?.[2] ?? 0) * flow.frameTime;
  return {
    model,
    setup,
    flow,
    scale,
    warnings,
    trust: resolutionTrust({
      scene,
      particles,
      positions,
      speed,
      duration,
      isViscous,
      hasNarrowGap: setup.flaws.some(({ kind }) => kind === "gap"),
    }),
  };
}

/** The guide alone works at any spacing, so it takes the case's. */
function withScaleOf(family: Family, guide: Model, settings: PredictSettings): Model {
  const dx = fittingSpacing(sceneOf(family.usual), askedSpacing(family, settings) ?? family.usual.dx);
  return { ...guide, spec: { ...guide.spec, scale: plainScale(family.usual, dx) } };
}

function fitModel(path: string, fields: Fields, chosen: Model, settings: PredictSettings): Fitted {
  if (startsFromLattice(chosen)) return fitLiquid(path, fields, chosen, settings);
  if (Array.isArray(fields.size) && [2, 3].includes(fields.size.length))
    refuseOtherDimension(chosen, fields.size.length);
  const model = isTrainable(chosen.spec.architecture) ? chosen : withScaleOf(ownFamily(path, fields), chosen, settings);
  const own = scaleOf(model);
  const { viscosity: span = [0, 0], solver } = model.training?.range ?? {};
  const family = familyFrom(path, fields, { dx: own.dx, viscosity: 0, duration: 1 });
  const asked = askedSpacing(family, settings);
  const isBinding = (settings.dx ?? settings.quality) !== undefined || family.usual.units || model !== chosen;
  const drawn = drawCase(family, (isBinding && asked) || spacingFor(family.usual, model), asked, settings.seed);
  refuseUnknownFlow(drawn.given, model);
  const scale = scaleFor(drawn.given, model, drawn.dx);
  const frameTime = own.frameTime * scale.time;
  const timed = withModelSettings(drawn.given, model, drawn.dx, scale);
  if (fields.viscosity === undefined && !timed.units)
    timed.viscosity = (((span[0] + span[1]) / 2) * drawn.dx ** 2) / frameTime;
  const given = withUsualDuration(timed, fields, ((solver?.frames ?? USUAL_FRAMES) - 1) * frameTime);

  const setup = setUp(given, drawn.dx, { keepsCoordinates: true });
  const { domain } = setup.particles;
  const types = keptTypes(setup);
  const flow = { ...scaledFlow({ ...own, domain }, scale), domain, force: setup.scene.acceleration };
  const misfits = checkFit(model, { path, flow: scaledFlow(flow, inverse(scale)) }, hasMixedTypes(types));
  const kept = (values: Float32Array) => selectRows(values, domain.dim, setup.kept);
  const moves = kept(startingVelocities(setup, setup.positions)).map((speed) => speed * frameTime);
  const conditions = conditionsOf({ flow, types, frame: kept(setup.positions), moves, viscosity: given.viscosity });
  return {
    ...{ model, setup, flow, scale },
    trust: assessScenes(model, [conditions], flow.dx / bareLength(given)) ?? unknownTrust(model),
    warnings: [...drawn.warnings, ...(model === chosen ? replacedFields(fields, drawn.given, given) : []), ...misfits],
  };
}

function framesOf({ case: given, scene, frameTime }: Setup, inputFrames: number, duration: number | undefined): number {
  const time = duration ?? given.duration;
  const frames = time === undefined ? (given.frames?.[2] ?? USUAL_FRAMES) : Math.round(time / frameTime) + 1;
  if (frames > inputFrames && frames <= MOST_FRAMES) return frames;
  const [least, most] = [inputFrames, MOST_FRAMES - 1].map((count) => withUnit(scene, count * frameTime, "s", 3));
  const tooShort = inputFrames > 1 ? `the first ${inputFrames} frames, which the solver makes` : "the first frame";
  throw new InputError(
    undefined,
    [
      frames > inputFrames ? `This needs more than ${MOST_FRAMES} frames.` : `This ends within ${tooShort}.`,
      ...unitDoubts(scene),
    ].join(" "),
    `Give a \`duration\` from ${least} to ${most}.`,
  );
}

/** Plans the case in `text`, which `path` names in messages, for a model or without one for the solver. */
export function planScene(path: string, text: string, model: Model | undefined, settings: PredictSettings): ScenePlan {
  return planningCase(path, text, (written) => {
    // How fast a motion gets, and so the step, depends on how long it goes on.
    const { duration } = settings;
    const fields = duration && hasMotion(written) ? { ...written, duration, frames: undefined } : written;
    const { trust, ...plan } = model ? fitModel(path, fields, model, settings) : fitSolver(path, fields, settings);
    const { setup } = plan;
    const { scene } = setup;
    if (setup.thin.length > 0) throw new InputError(path, setup.thin[0], "Make it thicker, or give a smaller `dx`.");
    for (const name of Object.keys(scene.gauges)) checkPlace(name, parseGauge(name, scene), scene, setup.particles);
    const needsNoSolver = model && startsFromLattice(model);
    const inputFrames = model && !needsNoSolver ? model.spec.history : 1;
    const work = (frames: number) => checkWork(setup, spinUpFrames(setup) + frames);
    // A slip in the viscosity also shortens the frames, and should be blamed before their number is.
    if (!model || (needsNoSolver && settings.check))
      work((settings.duration ?? setup.case.duration ?? 0) / setup.frameTime);
    const frames = framesOf(setup, inputFrames, settings.duration);
    const solved = (model ? 0 : frames) + (settings.check ? frames : needsNoSolver ? 0 : inputFrames);
    const ownSeconds = needsNoSolver ? latticeSeconds(setup, spinUpFrames(setup) + frames, model) : 0;
    const doubts = checkMotions(setup, (frames - 1) * setup.frameTime);
    const falls = missingWalls(scene);
    return {
      ...plan,
      flow: { ...plan.flow, plane: planeOf(scene) },
      inputFrames,
      frames,
      seconds: model && !needsNoSolver ? undefined : solverSeconds(setup, solved) + ownSeconds,
      trust: falls.length > 0 && scene.bodies.every((body) => "side" in body) ? { ...trust, level: "outside" } : trust,
      warnings: [...unitDoubts(scene), ...falls, ...plan.warnings, ...setup.warnings, ...doubts, ...work(solved)],
    };
  });
}
