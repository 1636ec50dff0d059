import { figure } from "../engine/base/text.ts";
import type { ComputeInfo, TrainingRecord, Trial } from "../engine/index.ts";
import { networkName } from "../engine/models/architectures.ts";
import { describeRelaxation } from "../engine/sph/relaxation.ts";
import { isPhysical } from "../engine/tuning/trial.ts";

export function trialLine(trial: Trial, resumed: boolean): string {
  const { sinkhorn, kineticEnergyMse } = trial.metrics;
  const outcome = trial.blowUp
    ? `blew up at step ${trial.blowUp.step}`
    : `Sinkhorn ${figure(sinkhorn)}, energy ${figure(kineticEnergyMse)}${isPhysical(trial) ? "" : ", not physical"}`;
  return `${describeRelaxation(trial).padEnd(trial.method ? 40 : 28)} ${outcome}${resumed ? " (saved earlier)" : ""}`;
}

export function startLine({ settings, steps }: TrainingRecord, compute: ComputeInfo): string {
  const name = networkName({ ...settings, architecture: settings.model });
  const start = steps > 0 ? `Resuming ${name} from step ${steps.toLocaleString("en")}` : `Training ${name}`;
  return `${start} on ${compute.summary}.`;
}

export function validationLine({ steps, loss, validations, best }: TrainingRecord): string {
  const mse = validations[validations.length - 1].mse;
  const outcome =
    mse === null
      ? "validation blew up"
      : `validation MSE ${figure(mse)}${best?.step === steps ? ", the best so far" : ""}`;
  return `Step ${steps.toLocaleString("en").padEnd(9)} loss ${figure(loss.means.at(-1) ?? null).padEnd(8)} ${outcome}`;
}
