// Orders models, trains them, and shows their curves while they are being trained.

import { join } from "node:path";
import { InputError } from "../engine/base/errors.ts";
import type { HostedJob, Ticker } from "../engine/base/job.ts";
import { counted, figure } from "../engine/base/text.ts";
import { computeInfo } from "../engine/compute/device.ts";
import { MODEL_FILES } from "../engine/formats/model/folder.ts";
import { openModel } from "../engine/formats/model/open.ts";
import { ARCHITECTURES, networkName } from "../engine/models/architectures.ts";
import { parameterCount } from "../engine/models/parameters.ts";
import type { TrainingRecord } from "../engine/models/training-record.ts";
import { exists } from "../engine/storage/files.ts";
import { measureTrainingStep } from "../engine/training/cost.ts";
import { planTraining, type TrainingPlan } from "../engine/training/plan.ts";
import { train } from "../engine/training/train.ts";
import type { TrainingOrder } from "../engine/workspace/entries.ts";
import type { Workspace } from "../engine/workspace/workspace.ts";
import type { Results } from "./contract.ts";
import { inInterfaceTerms } from "./faults.ts";
import type { Queue } from "./queue.ts";

export class Trainings {
  /** The record of the model that is being trained. */
  private live: { id: string; record: TrainingRecord } | undefined;
  private readonly stepSeconds = new Map<string, number>();

  constructor(
    private readonly workspace: Workspace,
    private readonly queue: Queue,
    private readonly onChange: () => void,
  ) {}

  async preview(order: TrainingOrder, ticker: Ticker): Promise<Results["previewTraining"]> {
    const plan = await this.plan(order);
    const { recipe, spec, bytes, warnings } = plan;
    const key = JSON.stringify([plan.dataFingerprint, recipe.model, recipe.layers, recipe.width, recipe.loops]);
    const stepSeconds = this.stepSeconds.get(key) ?? (await measureTrainingStep(plan, ticker));
    this.stepSeconds.set(key, stepSeconds);
    return {
      recipe,
      network: networkName(spec),
      parameters: parameterCount(spec),
      bytes,
      stepSeconds,
      compute: computeInfo(ARCHITECTURES[spec.architecture]).summary,
      warnings: warnings.map(inInterfaceTerms),
    };
  }

  /** Returns the id of the new model. */
  async order(name: string, order: TrainingOrder): Promise<string> {
    await this.plan(order);
    const id = this.workspace.model.create({ name, order });
    this.resume(id);
    return id;
  }

  resume(id: string): void {
    this.queue.ensure(`Train: ${this.workspace.model.read(id).name}`, { kind: "train", id });
  }

  view(id: string): TrainingRecord | null {
    return this.live?.id === id ? this.live.record : null;
  }

  async make(id: string, job: HostedJob): Promise<string> {
    const { model: store } = this.workspace;
    const { order } = store.read(id);
    if (!order)
      throw new InputError(undefined, "This model was not trained here.", "Resume it with neural-sph train --resume.");
    const out = store.folder(id);
    // Once it has begun, the model that it started from is no longer needed.
    const resume = exists(join(out, MODEL_FILES.checkpoint));
    const from = order.fromId && !resume ? store.contents(order.fromId) : undefined;
    const dataset = await this.workspace.openDataset(order.datasetId);
    const onStart = (record: TrainingRecord) => {
      this.live = { id, record };
      this.onChange();
    };
    try {
      const made = await train(
        { dataset, from, out, resume, ...order.settings },
        { ...job, onStart, onValidation: this.onChange },
      );
      const outcome = `Trained for ${counted(made.steps, "step")}, to a validation MSE of ${figure(made.validationMse)}.`;
      return [outcome, ...made.warnings.map(inInterfaceTerms)].join(" ");
    } finally {
      this.live = undefined;
    }
  }

  private async plan({ datasetId, fromId, settings }: TrainingOrder): Promise<TrainingPlan> {
    const base = fromId === undefined ? undefined : await openModel(this.workspace.model.contents(fromId));
    return planTraining(await this.workspace.openDataset(datasetId), settings, base);
  }
}
