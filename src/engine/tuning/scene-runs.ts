// What a tuning on a scene has in place of a dataset: one short run of the solver to choose on, and one to test on.

import { InputError } from "../base/errors.ts";
import { counted } from "../base/text.ts";
import { planningCase } from "../formats/case/case-file.ts";
import { readCaseFields } from "../formats/case/keys.ts";
import { ARCHITECTURES } from "../models/architectures.ts";
import type { Model } from "../models/model.ts";
import { parameterCount } from "../models/parameters.ts";
import { startsFromLattice, stepsPerFrameOf } from "../prediction/lattice-plan.ts";
import { planScene } from "../prediction/plan.ts";
import { DEFAULT_STEPS } from "../rollout/settings.ts";
import { isViscous } from "../scene/viscosity.ts";
import { type SimulationPlan, workOf } from "../simulation/plan.ts";
import { setUp } from "../simulation/setup.ts";
import { checkWork, solverSeconds } from "../simulation/warnings.ts";
import { FEW_STEPS, type SceneSettings } from "./settings.ts";
import type { TuningCost } from "./tuning-cost.ts";

export interface SceneRuns {
  simulation: SimulationPlan;
  /** The steps of each trial. */
  steps: number;
  cost: TuningCost;
}

/** A particle's share of a trial's step and of one loop, by dimension, on two cores. The step is that of a small guided model. */
const PARTICLE_SECONDS = { step: { 2: 2.5e-6, 3: 7e-6 }, loop: { 2: 0.2e-6, 3: 0.7e-6 } };
/** What a step takes however few particles it has, as so many more of them. */
const OVERHEAD_PARTICLES = 300;
/** What a weight of any other network adds to that. */
const SECONDS_PER_WEIGHT = 2e-11;

/** Plans the runs of the case in `text`, at the spacing and the step at which `model` would predict it. */
export function planSceneRuns(
  path: string,
  text: string,
  model: Model,
  { steps: wanted, duration, dx, quality, seed = 0 }: SceneSettings,
): SceneRuns {
  const scene = planScene(path, text, model, { duration, dx, quality, seed, check: false });
  return planningCase(path, text, () => {
    // The relaxation follows each of the model's steps, so a frame that takes several is cut into them.
    const perFrame = startsFromLattice(model) ? stepsPerFrameOf(scene.setup) : 1;
    const spacing = scene.setup.particles.dx;
    const frameTime = scene.setup.frameTime / perFrame;
    const given = { ...scene.setup.case, dx: spacing, dt: undefined, frameTime };
    const setup = setUp(given, spacing, { frameTime });
    const { history, architecture } = model.spec;
    const steps = wanted ?? Math.min(DEFAULT_STEPS, perFrame * (scene.frames - 1) + 1 - history);
    if (steps < 1) throw new InputError(undefined, "This scene ends before a trial could begin.", "Give more `steps`.");
    const parts = (["valid", "test"] as const).map((split) => ({ split, index: 0, frames: history + steps }));
    const simulation = {
      family: {
        path,
        fields: readCaseFields(path, text),
        varies: false,
        usual: given,
        largest: given,
        draw: () => given,
      },
      ...{ setup, seed, parts, cases: [given, given], isOneRun: given.spinUp !== undefined, setUp: () => setup },
      modelUnits: scene.scale,
      warnings: [
        ...scene.warnings,
        ...scene.trust.reasons,
        ...(model.spec.guide?.isViscous && isViscous(setup.scene, spacing)
          ? [
              "The trials leave out the viscosity, which a prediction of this scene has. Check the setting on a prediction.",
            ]
          : []),
        ...(steps < FEW_STEPS
          ? [`A trial has only ${counted(steps, "step")}, too few for a model's errors to grow.`]
          : []),
      ],
    };
    checkWork(setup, workOf(simulation));

    const { dim } = setup.particles.domain;
    const weights = ARCHITECTURES[architecture].isGuided ? 0 : parameterCount(model.spec);
    const moves = steps * (setup.kept.length + OVERHEAD_PARTICLES);
    const cost = {
      solver: solverSeconds(setup, workOf(simulation)),
      trial: moves * (PARTICLE_SECONDS.step[dim] + SECONDS_PER_WEIGHT * weights * dim),
      loop: moves * PARTICLE_SECONDS.loop[dim],
    };
    return { simulation, steps, cost };
  });
}
