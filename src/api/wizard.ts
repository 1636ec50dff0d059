// The recipe one stage at a time, with a person free to overrule each choice.

import { InputError } from "../engine/base/errors.ts";
import { type HostedJob, Ticker } from "../engine/base/job.ts";
import { NO_RELAXATION } from "../engine/sph/relaxation.ts";
import { evaluator } from "../engine/tuning/evaluate.ts";
import { type Candidates, nextStage, RECIPE, settingAfter } from "../engine/tuning/recipe.ts";
import { search } from "../engine/tuning/search.ts";
import { SYMBOLS } from "../engine/tuning/sweep.ts";
import type { Trial } from "../engine/tuning/trial.ts";
import { candidatesSchema, type QueuedTask, type TuningEntry } from "../engine/workspace/entries.ts";
import type { PlanRequest, Workspace } from "../engine/workspace/workspace.ts";
import type { Queue } from "./queue.ts";
import type { Runs } from "./runs.ts";

type Sweep = Extract<QueuedTask, { kind: "sweep" }>;

/** The setting that the stages before `stage` have chosen. It refuses if one of them has not. */
function settingBefore(entry: TuningEntry, stage: number) {
  const choices = entry.stages.slice(0, stage).flatMap(({ choice }) => choice ?? []);
  const setting = settingAfter(choices, entry.candidates.method);
  const ended = setting.loops === 0;
  if (ended ? stage < RECIPE.length : choices.length < stage) {
    throw new InputError(
      undefined,
      "This step needs a choice from the steps before it.",
      "Go back, and choose a value there.",
    );
  }
  return setting;
}

export class Wizard {
  constructor(
    private readonly workspace: Workspace,
    private readonly queue: Queue,
    private readonly runs: Runs,
    private readonly onChange: () => void,
  ) {}

  async create({ method, ...request }: Omit<PlanRequest, "split"> & Pick<Candidates, "method">): Promise<string> {
    const { workspace } = this;
    const plans = (steps: number | undefined) =>
      Promise.all((["valid", "test"] as const).map((split) => workspace.plan({ ...request, steps, split })));
    const steps = Math.min(...(await plans(request.steps)).map((plan) => plan.steps));
    const [valid, test] = (await plans(steps)).map((plan) => plan.windows.length);
    const [model, dataset] = [
      workspace.model.read(request.modelId).name,
      workspace.dataset.read(request.datasetId).name,
    ];
    const name = model.endsWith(` on ${dataset}`) ? model : `${model} on ${dataset}`;
    return workspace.tuning.create({
      ...request,
      name: method && method !== "paper" ? `${name}, ${method}` : name,
      steps,
      windows: { valid, test },
      candidates: candidatesSchema.parse({ method }),
      stages: [],
      test: null,
    });
  }

  /** Starts a stage afresh, and forgets the later ones. Their trials stay saved. */
  async start(id: string, stage: number, unattended: boolean, candidates: Candidates): Promise<void> {
    settingBefore(this.workspace.tuning.read(id), stage);
    await this.queue.cancelFor(id);
    // The method is the tuning's own, because its earlier stages rest on it.
    this.workspace.tuning.update(id, {
      candidates: { ...candidates, method: this.workspace.tuning.read(id).candidates.method },
    });
    await this.proceed(id, stage, unattended);
  }

  async choose(id: string, stage: number, choice: number): Promise<void> {
    const { stages } = this.workspace.tuning.read(id);
    const { tried = [], lookahead = [] } = stages[stage]?.result ?? {};
    if (!tried.includes(choice) && !lookahead.some(({ alpha }) => alpha === choice))
      throw new InputError(undefined, `${choice} has not been tried.`, "Add it to the candidates, and run this step.");
    if (stages[stage].choice === choice) return;
    await this.queue.cancelFor(id);
    this.workspace.tuning.update(id, { stages: [...stages.slice(0, stage), { ...stages[stage], choice }], test: null });
  }

  async sweep({ id, stage, unattended }: Sweep, job: HostedJob): Promise<string> {
    const store = this.workspace.tuning;
    const entry = store.read(id);
    const trials: Trial[] = [];
    const record = (result: TuningEntry["stages"][number]["result"]) => {
      store.update(id, {
        stages: [...entry.stages.slice(0, stage), { trials, result, choice: result?.chosen ?? null }],
        test: null,
      });
      this.onChange();
    };
    const evaluate = evaluator({
      plan: await this.workspace.plan({ ...entry, split: "valid" }),
      folder: store.folder(id),
      ticker: new Ticker(job),
      afterwards: 0,
      onTrial(trial) {
        trials.push(trial);
        record(null);
      },
    });
    settingBefore(entry, stage);
    const earlier = entry.stages
      .slice(0, stage)
      .flatMap(({ result, choice }) => (result && choice !== null ? [{ result, choice }] : []));
    const { settled } = await search(entry.candidates, evaluate, { earlier, stages: stage + 1 });
    const { result } = settled[stage];
    job.signal?.throwIfAborted();
    record(result);
    if (unattended) await this.proceed(id, nextStage(settled.map(({ choice }) => choice)), true);
    return result.reason;
  }

  private async proceed(id: string, stage: number, unattended: boolean): Promise<void> {
    const store = this.workspace.tuning;
    const entry = store.read(id);
    if (stage < RECIPE.length) {
      store.update(id, { stages: entry.stages.slice(0, stage), test: null });
      this.queue.add(`Sweep ${SYMBOLS[RECIPE[stage]]}: ${entry.name}`, { kind: "sweep", id, stage, unattended });
    } else {
      const [baseline, tuned] = await this.runs.order({ ...entry, split: "test" }, [
        NO_RELAXATION,
        settingBefore(entry, stage),
      ]);
      store.update(id, { test: { baseline, tuned } });
    }
  }
}
