// A model's step, as the library offers it to a program with a loop of its own.

import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { type Handle, handleFor } from "../base/handle.ts";
import { parseSettings } from "../base/parsing.ts";
import { activateDevice } from "../compute/device.ts";
import { ARCHITECTURES } from "../models/architectures.ts";
import { checkFit } from "../models/fit.ts";
import { checkFrame, checkTypes } from "../space/given.ts";
import { hasMixedTypes, PADDING } from "../space/particles.ts";
import { relaxationFrom, relaxationSettings } from "../sph/settings.ts";
import { LearnedStep } from "./learned-step.ts";
import { type Inputs, openInputs } from "./plan.ts";
import { windowSettings } from "./settings.ts";

const stepperSettings = relaxationSettings.extend({ guard: windowSettings.guard });

/** The dataset gives the domain, the spacing, the force and the statistics that the model's inputs are scaled by. */
export interface StepperOptions extends Inputs, z.input<typeof stepperSettings> {
  /** The type of each particle, without padding. */
  types: ArrayLike<number>;
}

export interface ModelStepper extends Handle {
  /** How many frames a step looks back on. */
  readonly inputFrames: number;
  /** Why the model may not suit the dataset. */
  readonly warnings: readonly string[];
  /**
   * The frame after `frames`, which come oldest first. The walls are put where they are in `walls`, which is a whole
   * frame, or else stay. `wallStops` counts the particles that the guard stopped.
   * @throws BlowUpError
   */
  step(frames: readonly ArrayLike<number>[], walls?: ArrayLike<number>): { positions: Float32Array; wallStops: number };
}

/** Each step is that of a rollout with the same settings: the model's move, the walls, the guard and the relaxation. */
export async function createStepper(options: StepperOptions): Promise<ModelStepper> {
  const { dataset: _dataset, model: _model, externalForce: _force, types: givenTypes, ...rest } = options;
  const settings = parseSettings(stepperSettings, rest);
  const relaxation = relaxationFrom(settings);
  const types = Int32Array.from(checkTypes(givenTypes, givenTypes?.length ?? 0));
  if (types.length === 0 || types.includes(PADDING))
    throw new InputError(undefined, "types is empty, or holds padding.", "Give the type of each real particle.");
  const { dataset, model } = await openInputs(options);
  const warnings = [...dataset.warnings, ...checkFit(model, dataset, hasMixedTypes(types))];
  await activateDevice(ARCHITECTURES[model.spec.architecture]);

  const { flow } = dataset;
  const { dim } = flow.domain;
  const inputFrames = model.spec.history;
  const stepper = new LearnedStep(
    model,
    flow,
    { domain: flow.domain, dx: flow.dx, types },
    relaxation,
    [],
    settings.guard,
  );
  const { handle, checkOpen } = handleFor("stepper", () => stepper[Symbol.dispose]());
  const checked = (name: string, frame: ArrayLike<number>) => {
    checkFrame(name, frame, dim, types.length * dim);
    return Float32Array.from(frame);
  };
  return {
    ...handle,
    inputFrames,
    warnings,
    step(frames, walls) {
      checkOpen();
      const first = frames.length - inputFrames;
      if (!(first >= 0))
        throw new InputError(
          undefined,
          `There are ${frames.length} frames.`,
          `Give the last ${inputFrames}, oldest first.`,
        );
      const history = frames.slice(first).map((frame, k) => checked(`frames[${first + k}]`, frame));
      const positions = stepper.stepFrom(history, walls ? checked("walls", walls) : history[inputFrames - 1]);
      return { positions, wallStops: stepper.stops };
    },
  };
}
