// Orders sweeps, carries them out, and opens their designs.
import { InputError } from "../engine/base/errors.ts";
import type { HostedJob, Ticker } from "../engine/base/job.ts";
import { kindOf } from "../engine/info/kinds.ts";
import { criterionOf, findingsOf } from "../engine/sweep/comparison.ts";
import { framesFolder, openSweep } from "../engine/sweep/manifest.ts";
import { withParameters } from "../engine/sweep/parameters.ts";
import { planSweep, predictionSettings, type SweepRequest } from "../engine/sweep/plan.ts";
import { DesignRunner } from "../engine/sweep/runner.ts";
import { runSweep } from "../engine/sweep/sweep.ts";
import type { SweepOrder } from "../engine/workspace/entries.ts";
import type { Workspace } from "../engine/workspace/workspace.ts";
import type { Results } from "./contract.ts";
import { inInterfaceTerms } from "./faults.ts";
import type { Predictions } from "./predictions.ts";
import type { Queue } from "./queue.ts";
import { CASE_NAME } from "./simulations.ts";

export class Sweeps {
  constructor(
    private readonly workspace: Workspace,
    private readonly queue: Queue,
    private readonly predictions: Predictions,
    private readonly onChange: () => void,
  ) {}

  /** With `id`, the runs of that sweep count as made. */
  async preview(order: SweepOrder, id: string | undefined, ticker: Ticker): Promise<Results["previewSweep"]> {
    const request = await this.requestOf(order);
    const plan = await planSweep(request, ticker);
    const { designs, window, warnings } = plan;
    const folder = id === undefined ? this.workspace.path : this.workspace.sweep.folder(id);
    const failures = designs.flatMap(({ name, runs }) =>
      runs instanceof InputError ? `${name} cannot be run. ${runs.problem}` : [],
    );
    return {
      designs: designs.length,
      window,
      estimate: new DesignRunner(request, designs, plan, folder).estimate,
      warnings: [...failures.slice(0, 3), ...warnings].map(inInterfaceTerms),
    };
  }

  /** Returns the id of the new sweep. */
  async order(order: SweepOrder, ticker: Ticker): Promise<string> {
    const { title, varied } = await planSweep(await this.requestOf(order), ticker);
    const { sweep: store } = this.workspace;
    const id = store.create({
      name: store.unusedName(`${title}: ${varied.map(({ name }) => name).join(", ")}`),
      order,
    });
    this.resume(id);
    return id;
  }

  /** Gives a sweep other values or settings. It goes on from the runs that it has. */
  async revise(id: string, change: Omit<SweepOrder, "modelId" | "caseText">, ticker: Ticker): Promise<void> {
    const { modelId, caseText } = this.orderOf(id);
    const order = { ...change, modelId, caseText };
    await planSweep(await this.requestOf(order), ticker);
    await this.queue.cancelFor(id);
    this.workspace.sweep.update(id, { order });
    this.resume(id);
  }

  resume(id: string): void {
    this.queue.ensure(`Sweep: ${this.workspace.sweep.read(id).name}`, { kind: "designs", id });
  }

  async make(id: string, job: HostedJob): Promise<string> {
    const request = await this.requestOf(this.orderOf(id));
    const made = await runSweep(request, this.workspace.sweep.folder(id), { ...job, onResults: this.onChange });
    return findingsOf(made, criterionOf(made))[0];
  }

  /** The ids of a run of each design. One that has not kept its frames is predicted again, which gives the same run. */
  async openDesigns(id: string, places: number[]): Promise<string[]> {
    const { workspace } = this;
    const { path, designs, caseText, settings } = await openSweep(workspace.sweep.contents(id));
    const ids: string[] = [];
    const known = workspace.run.ids();
    for (const { name, frames, written } of designs.filter((_, place) => places.includes(place))) {
      const runId =
        frames && kindOf(framesFolder(path, frames))
          ? (await workspace.open(framesFolder(path, frames)))[0].id
          : await this.predictions.order({
              modelId: this.orderOf(id, `${name} has not kept its frames, and its sweep`).modelId,
              caseText: withParameters(caseText, written),
              settings: predictionSettings(settings),
            });
      // The viewer leaves out what follows the dot, where its runs share that.
      if (!known.includes(runId)) workspace.run.update(runId, { name: `${name} · ${workspace.sweep.read(id).name}` });
      ids.push(runId);
    }
    return ids;
  }

  private orderOf(id: string, subject = "This sweep"): SweepOrder {
    const { order } = this.workspace.sweep.read(id);
    if (order) return order;
    throw new InputError(undefined, `${subject} was not begun here.`, "Go on with it from the command line.");
  }

  private async requestOf({ modelId, caseText, settings, ...variation }: SweepOrder): Promise<SweepRequest> {
    const stepping = await this.predictions.modelOf(modelId);
    return { ...variation, ...stepping, path: CASE_NAME, text: caseText, settings: { ...settings, overwrite: true } };
  }
}
