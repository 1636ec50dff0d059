// Orders studies, carries them out, and opens their rows.
import { join } from "node:path";
import { InputError } from "../engine/base/errors.ts";
import type { HostedJob, Ticker } from "../engine/base/job.ts";
import { LIMITS } from "../engine/base/limits.ts";
import { counted } from "../engine/base/text.ts";
import { TRAINABLE } from "../engine/models/architectures.ts";
import { readText } from "../engine/storage/files.ts";
import { openStudy, STUDY_FILES } from "../engine/study/manifest.ts";
import { planStudy, variantsOf } from "../engine/study/plan.ts";
import { workOf } from "../engine/study/runner.ts";
import { study } from "../engine/study/study.ts";
import { labelOf } from "../engine/study/table.ts";
import { measureTrainingStep } from "../engine/training/cost.ts";
import type { StudyOrder } from "../engine/workspace/entries.ts";
import type { Workspace } from "../engine/workspace/workspace.ts";
import type { Results } from "./contract.ts";
import type { Queue } from "./queue.ts";

/** A step of a rollout with its metrics, in training steps. */
const ROLLOUT_STEP = 0.35;

export class Studies {
  constructor(
    private readonly workspace: Workspace,
    private readonly queue: Queue,
  ) {}

  async preview(order: StudyOrder, ticker: Ticker): Promise<Results["previewStudy"]> {
    const plan = await this.plan(order);
    const paces = new Map<string, number>();
    let seconds = 0;
    for (const studiedModel of plan.studied) {
      if (!studiedModel.training) continue;
      const { steps = Infinity, minutes = Infinity, model } = studiedModel.training.plan.recipe;
      const pace = paces.get(model) ?? (await measureTrainingStep(studiedModel.training.plan, ticker));
      paces.set(model, pace);
      const { tuning, testing } = workOf(studiedModel, plan);
      seconds += Math.min(steps * pace, 60 * minutes) + ROLLOUT_STEP * pace * (tuning + testing);
    }
    const { steps, windows } = plan.test;
    const trained = plan.studied.filter(({ training }) => training);
    return {
      variants: [
        ...new Set(
          order.settings.models.flatMap((model) => variantsOf(plan.test.dataset.flow, model).map(({ name }) => name)),
        ),
        ...(trained.length < plan.studied.length ? ["the guide alone"] : []),
      ],
      trainings: trained.length,
      steps,
      windows: windows.length,
      seconds,
    };
  }

  /** Returns the id of the new study. */
  async order(order: StudyOrder): Promise<string> {
    await this.plan(order);
    const name = `${order.settings.models.map((model) => TRAINABLE[model].label).join(" and ")} on ${this.workspace.dataset.read(order.datasetId).name}`;
    const id = this.workspace.study.create({ name, order });
    this.resume(id);
    return id;
  }

  resume(id: string): void {
    this.queue.ensure(`Study: ${this.workspace.study.read(id).name}`, { kind: "study", id });
  }

  async make(id: string, job: HostedJob): Promise<string> {
    const { order } = this.workspace.study.read(id);
    if (!order) throw new InputError(undefined, "This study was not begun here.", "Resume it with neural-sph study.");
    const { rows } = await study(
      {
        dataset: await this.workspace.openDataset(order.datasetId),
        out: this.workspace.study.folder(id),
        ...order.settings,
      },
      job,
    );
    return `The study has compared ${counted(rows.length, "variant")}.`;
  }

  report(id: string): string {
    return readText(join(this.workspace.study.contents(id), STUDY_FILES.report), {
      limit: LIMITS.largeFileBytes,
      exact: true,
    });
  }

  /** Lists the runs of those rows in the workspace, where they lie. */
  async openRows(id: string, indices: number[]): Promise<string[]> {
    const { path, rows } = await openStudy(this.workspace.study.contents(id));
    const ids: string[] = [];
    for (const row of rows.filter((_, index) => indices.includes(index))) {
      const [{ id: runId }] = await this.workspace.open(join(path, row.run));
      this.workspace.run.update(runId, { name: labelOf(row) });
      ids.push(runId);
    }
    return ids;
  }

  private async plan({ datasetId, settings }: StudyOrder) {
    return planStudy(await this.workspace.openDataset(datasetId), settings, [], this.workspace.path);
  }
}
