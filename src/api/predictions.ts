// Orders predictions, checks them with the solver, and learns from those that are checked.

import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../engine/base/errors.ts";
import { type HostedJob, Ticker } from "../engine/base/job.ts";
import { openModel } from "../engine/formats/model/open.ts";
import { readSavedSetting, settingIn } from "../engine/formats/model/saved-setting.ts";
import { runAt } from "../engine/info/kinds.ts";
import { addScene } from "../engine/prediction/add-scene.ts";
import { planScene } from "../engine/prediction/plan.ts";
import { type PredictionTask, predictCase } from "../engine/prediction/predict-case.ts";
import { sceneForData } from "../engine/prediction/scene-for-data.ts";
import { LIQUID_MODELS, SOLVER } from "../engine/prediction/settings.ts";
import { checkSentence } from "../engine/prediction/summary.ts";
import { freeCount } from "../engine/space/particles.ts";
import { NO_RELAXATION } from "../engine/sph/relaxation.ts";
import { bundledModel } from "../engine/storage/examples.ts";
import type { FineTuningOrder, PredictionOrder, QueuedTask } from "../engine/workspace/entries.ts";
import { addOwnCopy } from "../engine/workspace/examples.ts";
import { withKeptGeometry } from "../engine/workspace/geometry-folder.ts";
import type { Workspace } from "../engine/workspace/workspace.ts";
import type { Results } from "./contract.ts";
import { inInterfaceTerms } from "./faults.ts";
import { predictionNames } from "./names.ts";
import type { Queue } from "./queue.ts";
import { CASE_NAME, outlineOf } from "./simulations.ts";
import type { Trainings } from "./trainings.ts";

export class Predictions {
  constructor(
    private readonly workspace: Workspace,
    private readonly queue: Queue,
    private readonly trainings: Trainings,
  ) {}

  async preview(order: PredictionOrder): Promise<Results["previewPrediction"]> {
    const { model } = await this.modelOf(order.modelId);
    const {
      setup,
      flow,
      frames,
      scale: units,
      trust,
      warnings,
      seconds,
    } = planScene(CASE_NAME, order.caseText, model, order.settings);
    return {
      scene: outlineOf(setup),
      particles: setup.kept.length,
      fluidVolume: freeCount(setup.particles.types) * flow.dx ** flow.domain.dim,
      frameTime: flow.frameTime,
      frames,
      units,
      seconds,
      trust: { ...trust, reasons: trust.reasons.map(inInterfaceTerms) },
      warnings: warnings.map(inInterfaceTerms),
    };
  }

  /** Returns the id of the run. Once it is made, it takes the place of the run `replaces`. */
  async order(order: PredictionOrder, replaces?: string): Promise<string> {
    const { run: store } = this.workspace;
    const { model, saved } = await this.modelOf(order.modelId);
    const { setup, frames, inputFrames } = planScene(CASE_NAME, order.caseText, model, order.settings);
    const relaxation = settingIn(setup.scene, setup.particles.dx, saved)?.relaxation ?? NO_RELAXATION;
    const key = JSON.stringify([setup.case, order.settings, model?.fingerprint ?? SOLVER, relaxation]);
    const same = store.entries().find(({ prediction }) => prediction?.key === key);
    if (same) {
      this.queue.retryFor(same.id, "rollout");
      return same.id;
    }
    const name =
      replaces === undefined
        ? store.unusedName(...predictionNames(setup.case, model && this.nameOf(order.modelId), order.settings))
        : store.read(replaces).name;
    const outline = {
      dataFingerprint: randomUUID(),
      split: "test" as const,
      steps: frames - inputFrames,
      inputFrames,
      relaxation,
      windows: [{ trajectory: "00000", firstFrame: 0 }],
      extrapolate: !order.settings.check,
      dim: setup.scene.size.length,
    };
    const id = store.create({ name, prediction: { ...order, key, outline, replaces } });
    this.queue.add(`${order.settings.check ? "Check" : "Predict"}: ${name}`, { kind: "rollout", id });
    return id;
  }

  /** Returns the id of the same prediction with the solver's run beside it. */
  async check(runId: string): Promise<string> {
    const { caseText, settings, modelId } = await this.orderOf(runId);
    const isOwn = this.workspace.run.read(runId).prediction !== undefined;
    return this.order({ caseText, modelId, settings: { ...settings, check: true } }, isOwn ? runId : undefined);
  }

  /** What a prediction was made from. The model of one that was made elsewhere is added to the workspace. */
  async orderOf(runId: string): Promise<PredictionOrder> {
    const { run: store } = this.workspace;
    const own = store.read(runId).prediction;
    if (own) return { caseText: own.caseText, modelId: own.modelId, settings: own.settings };
    const { prediction, model, scene } = await runAt(store.contents(runId));
    if (prediction?.caseText === undefined)
      throw new InputError(undefined, "This run was not predicted from a case.", "Choose one that was.");
    const bundled = prediction.isSolver
      ? SOLVER
      : Object.keys(LIQUID_MODELS).find((name) => model.endsWith(join("resources", "models", name)));
    const [{ id: modelId }] = bundled ? [{ id: bundled }] : await this.workspace.open(model);
    const caseText = withKeptGeometry(this.workspace, prediction.caseText, scene ? [scene] : []);
    return { caseText, modelId, settings: { ...prediction.settings, check: false } };
  }

  /** Returns what came of it, in words. */
  async make(
    id: string,
    order: PredictionOrder,
    job: HostedJob,
    onRecording: PredictionTask["onRecording"],
  ): Promise<string> {
    const task = { ...(await this.modelOf(order.modelId)), settings: order.settings, onRecording };
    const out = this.workspace.run.folder(id);
    const made = await predictCase(CASE_NAME, order.caseText, {
      ...task,
      out,
      overwrite: true,
      ticker: new Ticker(job),
    });
    return `${checkSentence(made.prediction)} ${made.verdict.text}`;
  }

  async orderFineTuning(order: FineTuningOrder): Promise<void> {
    const { run, model } = this.workspace;
    const dataset = order.datasetId === undefined ? undefined : await this.workspace.openDataset(order.datasetId);
    sceneForData(await runAt(run.contents(order.runId)), dataset);
    const { modelId } = await this.orderOf(order.runId);
    if (this.isBundled(modelId))
      throw new InputError(
        undefined,
        "This model cannot be fine-tuned on a dataset.",
        "Predict the scene with a guided model.",
      );
    model.folder(modelId);
    this.queue.add(`Add to the data: ${run.read(order.runId).name}`, { kind: "addScene", id: order.runId, order });
  }

  /** Makes the dataset, and queues the training on it. */
  async addScene({ order }: Extract<QueuedTask, { kind: "addScene" }>, job: HostedJob): Promise<string> {
    const { workspace } = this;
    const { runId, datasetId: baseId, minutes } = order;
    const { modelId } = await this.orderOf(runId);
    const scene = workspace.run.read(runId).name;
    const dataset = baseId === undefined ? undefined : await workspace.openDataset(baseId);
    const name = baseId === undefined ? scene : `${workspace.dataset.read(baseId).name}, with ${scene}`;
    const staged = join(workspace.path, ".added-scene");
    rmSync(staged, { recursive: true, force: true });
    await addScene({ prediction: workspace.run.contents(runId), dataset, out: staged }, job);
    const datasetId = workspace.dataset.create({ name: workspace.dataset.unusedName(name) }, staged);
    const modelName = workspace.model.unusedName(`${workspace.model.read(modelId).name}, fine-tuned on ${scene}`);
    await this.trainings.order(modelName, { datasetId, fromId: modelId, settings: { minutes } });
    return `Made the dataset “${name}”. The fine-tuning on it is next.`;
  }

  /** The id of the model in the workspace, where a bundled one is copied first. */
  async ownModel(id: string): Promise<string> {
    if (!this.isBundled(id)) return id;
    return addOwnCopy(this.workspace, await openModel(bundledModel(id)), `${LIQUID_MODELS[id]}, own copy`);
  }

  /** A folder of that name in the workspace comes first. */
  private isBundled(id: string): id is keyof typeof LIQUID_MODELS {
    return Object.hasOwn(LIQUID_MODELS, id) && !this.workspace.model.has(id);
  }

  private nameOf(id: string): string {
    return this.isBundled(id) ? LIQUID_MODELS[id] : this.workspace.model.read(id).name;
  }

  async modelOf(id: string): Promise<Pick<PredictionTask, "model" | "saved">> {
    if (id === SOLVER) return { model: undefined, saved: undefined };
    const { model: store } = this.workspace;
    const model = await openModel(this.isBundled(id) ? bundledModel(id) : store.contents(id));
    return { model, saved: readSavedSetting(model) ?? store.read(id).saved };
  }
}
