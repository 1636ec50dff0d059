// The recipe one stage at a time, with a person free to overrule each choice.

import { InputError } from "../engine/base/errors.ts";
import { type HostedJob, Ticker } from "../engine/base/job.ts";
import { kindOf } from "../engine/info/kinds.ts";
import type { WindowFrames } from "../engine/rollout/frames.ts";
import { type MethodName, NO_RELAXATION, type Relaxation } from "../engine/sph/relaxation.ts";
import { relaxationFrom } from "../engine/sph/settings.ts";
import { exists } from "../engine/storage/files.ts";
import { evaluator } from "../engine/tuning/evaluate.ts";
import { filmFrames } from "../engine/tuning/film.ts";
import { TrialStore } from "../engine/tuning/manifest.ts";
import { type Candidates, nextStage, RECIPE, settingAfter } from "../engine/tuning/recipe.ts";
import { search } from "../engine/tuning/search.ts";
import { SYMBOLS } from "../engine/tuning/sweep.ts";
import type { Trial } from "../engine/tuning/trial.ts";
import type { TuningCost } from "../engine/tuning/tuning-cost.ts";
import { candidatesSchema, type QueuedTask, type TuningEntry } from "../engine/workspace/entries.ts";
import type { PlanRequest, Workspace } from "../engine/workspace/workspace.ts";
import type { Queue } from "./queue.ts";
import type { Runs } from "./runs.ts";
import type { Simulations } from "./simulations.ts";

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
    private readonly simulations: Simulations,
    private readonly costOf: (request: PlanRequest) => Promise<TuningCost>,
    private readonly onChange: () => void,
  ) {}

  async create({ method, ...request }: Omit<PlanRequest, "split"> & Pick<Candidates, "method">): Promise<string> {
    const { workspace } = this;
    const plans = (steps: number | undefined) =>
      Promise.all((["valid", "test"] as const).map((split) => workspace.plan({ ...request, steps, split })));
    const steps = Math.min(...(await plans(request.steps)).map((plan) => plan.steps));
    const [valid, test] = (await plans(steps)).map((plan) => plan.windows.length);
    return this.add({ ...request, steps, windows: { valid, test } }, method);
  }

  /** Returns the id of a tuning that has not begun. */
  add(facts: Omit<TuningEntry, "name" | "created" | "candidates" | "stages" | "test">, method?: MethodName): string {
    const { workspace } = this;
    const [model, dataset] = [workspace.model.read(facts.modelId).name, workspace.dataset.read(facts.datasetId).name];
    const name = model.endsWith(` on ${dataset}`) ? model : `${model} on ${dataset}`;
    return workspace.tuning.create({
      ...facts,
      name: method && method !== "paper" ? `${name}, ${method}` : name,
      candidates: candidatesSchema.parse({ method }),
      stages: [],
      test: null,
    });
  }

  /** The first window of a trial, beside the solver's. */
  async framesOf(id: string, trial: Relaxation): Promise<WindowFrames> {
    const { tuning } = this.workspace;
    const plan = await this.workspace.plan({ ...tuning.read(id), split: "valid" });
    const path = new TrialStore(tuning.folder(id), plan.identity).filmPath(trial);
    if (exists(path)) return filmFrames(plan, path);
    throw new InputError(
      undefined,
      "The particles of this trial were not kept, or the model or the data has changed since.",
      "Run the step again, under Details.",
    );
  }

  /** Starts a stage afresh, and forgets the later ones. Their trials stay saved. */
  async start(id: string, stage: number, unattended: boolean, candidates: Candidates): Promise<void> {
    const entry = this.workspace.tuning.read(id);
    settingBefore(entry, stage);
    await this.queue.cancelFor(id);
    if (entry.isOfScene && !kindOf(this.workspace.dataset.folder(entry.datasetId)))
      this.simulations.resume(entry.datasetId);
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
    const plan = await this.workspace.plan({ ...entry, split: "valid" });
    const expected = await this.costOf({ ...entry, split: "valid" });
    if (entry.stages.length === 0) store.update(id, { cost: expected });
    const ticker = new Ticker(job);
    const seconds = { taken: 0, expected: 0, last: ticker.seconds };
    const evaluate = evaluator({
      plan,
      folder: store.folder(id),
      ticker,
      afterwards: 0,
      keepsFilms: true,
      onTrial(trial, resumed) {
        trials.push(trial);
        if (!resumed && !trial.blowUp) {
          seconds.taken += ticker.seconds - seconds.last;
          seconds.expected += expected.trial + trial.loops * expected.loop;
          const pace = seconds.taken / seconds.expected;
          store.update(id, { cost: { solver: 0, trial: pace * expected.trial, loop: pace * expected.loop } });
        }
        seconds.last = ticker.seconds;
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
      const { relaxation, guard } = (await this.workspace.savedSetting(entry.modelId)) ?? {};
      const [runId] = relaxation
        ? await this.runs.order({ ...entry, guard, split: "test" }, [relaxationFrom(relaxation)])
        : [];
      store.update(id, { test: { baseline, tuned }, saved: relaxation && { relaxation, guard, runId } });
    }
  }
}
