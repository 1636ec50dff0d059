// Begins a tuning on a scene. The solver's two runs of it become a dataset in the workspace, which later tunings reuse.
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../engine/base/errors.ts";
import { simulateSettings } from "../engine/simulation/settings.ts";
import { isSimulated } from "../engine/simulation/simulate.ts";
import type { MethodName } from "../engine/sph/relaxation.ts";
import { planSceneRuns } from "../engine/tuning/scene-runs.ts";
import type { SceneSettings } from "../engine/tuning/settings.ts";
import type { Workspace } from "../engine/workspace/workspace.ts";
import type { Results } from "./contract.ts";
import { inInterfaceTerms } from "./faults.ts";
import { sceneName } from "./names.ts";
import type { Predictions } from "./predictions.ts";
import { CASE_NAME } from "./simulations.ts";
import type { Wizard } from "./wizard.ts";

interface SceneOrder {
  modelId: string;
  caseText: string;
  settings: SceneSettings;
}

export class SceneTunings {
  constructor(
    private readonly workspace: Workspace,
    private readonly predictions: Predictions,
    private readonly wizard: Wizard,
  ) {}

  async preview(order: SceneOrder): Promise<Results["previewSceneTuning"]> {
    const { simulation, steps, cost, name } = await this.plan(order);
    const { setup, warnings } = simulation;
    const { scene, frameTime, kept } = setup;
    return { name, scene, steps, frameTime, particles: kept.length, cost, warnings: warnings.map(inInterfaceTerms) };
  }

  /** Returns the id of the tuning. */
  async create({ method, ...order }: SceneOrder & { method?: MethodName }): Promise<string> {
    const { dataset } = this.workspace;
    const { steps, cost, name, madeId } = await this.plan(order);
    const modelId = await this.predictions.ownModel(order.modelId);
    const own = {
      caseText: order.caseText,
      settings: simulateSettings.omit({ overwrite: true, like: true, executor: true }).parse({}),
      forTuning: { modelId, settings: order.settings },
    };
    const begun = dataset.entries().find((entry) => isDeepStrictEqual(entry.order, JSON.parse(JSON.stringify(own))));
    const datasetId = madeId ?? begun?.id ?? dataset.create({ name: dataset.unusedName(name), order: own });
    return this.wizard.add(
      { datasetId, modelId, steps, windows: { valid: 1, test: 1 }, isOfScene: true, cost },
      method,
    );
  }

  private async plan({ modelId, caseText, settings }: SceneOrder) {
    const { dataset } = this.workspace;
    const { model } = await this.predictions.modelOf(modelId);
    if (!model) throw new InputError(undefined, "The solver needs no relaxation.", "Choose a model to tune.");
    const runs = planSceneRuns(CASE_NAME, caseText, model, settings);
    const made = dataset
      .entries()
      .find(({ id, order }) => order?.forTuning && isSimulated(runs.simulation, dataset.folder(id)));
    const name = sceneName(runs.simulation.setup.case, settings, "Scene");
    return { ...runs, name, madeId: made?.id, cost: { ...runs.cost, ...(made && { solver: 0 }) } };
  }
}
