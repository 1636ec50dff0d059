// A case at the spacing and the frame time of a model.

import { InputError } from "../base/errors.ts";
import { short } from "../base/text.ts";
import { bareLength } from "../base/units.ts";
import { planningCase } from "../formats/case/case-file.ts";
import { familyFrom } from "../formats/case/family.ts";
import { vocabularyOf } from "../formats/case/numbers.ts";
import { modelFrom } from "../formats/model/open.ts";
import type { NetworkSpec } from "../models/common/spec.ts";
import type { Model } from "../models/model.ts";
import { planSimulation, type SimulateSettings, type SimulationPlan } from "./plan.ts";

/** Refuses a model that does not say at which spacing and frame time it learned. */
export function scaleOf({ path, spec }: Model): NonNullable<NetworkSpec["scale"]> {
  if (spec.scale) return spec.scale;
  throw new InputError(
    path,
    "This model has no spacing and frame time of its own, as liquid, the guide alone and LagrangeBench's checkpoints have none.",
    "Use a model that was trained or fine-tuned here, or run this one on a dataset.",
  );
}

export function refuseOtherDimension({ path, spec }: Model, dim: number): void {
  if (spec.dim === undefined || spec.dim === dim) return;
  throw new InputError(
    path,
    `This is a ${spec.dim}D model, and the case is ${dim}D, so their dimensions differ.`,
    `Use a ${dim}D model, or give the case's size ${spec.dim} lengths. A prediction also takes liquid or solver for a model.`,
  );
}

/** Plans the case in `text`, which `path` names in messages. `drawn` is as for `planSimulation`. */
export async function planCase(
  path: string,
  text: string,
  settings: SimulateSettings,
  like: Model | string | undefined,
  drawn?: number,
): Promise<SimulationPlan> {
  if (like !== undefined && settings.dx !== undefined)
    throw new InputError(undefined, "`like` takes the spacing from the model.", "Give either `like` or `dx`.");
  const model = like === undefined ? undefined : await modelFrom(like);
  return planningCase(path, text, (fields) => {
    if (!model) return planSimulation(familyFrom(path, fields), settings, drawn);
    const { dx, frameTime } = scaleOf(model);
    const bare = dx / bareLength(vocabularyOf(path, { units: fields.units }));
    const family = familyFrom(path, { ...fields, dx: bare, frameTime, dt: undefined });
    refuseOtherDimension(model, family.usual.size.length);
    const plan = planSimulation(family, { ...settings, dx: bare }, drawn);
    if (Math.abs(plan.setup.particles.dx / dx - 1) < 1e-4) return plan;
    throw new InputError(
      path,
      `The model's spacing, ${short(dx)}, does not divide the size of this domain.`,
      "Make each length a multiple of it.",
    );
  });
}
