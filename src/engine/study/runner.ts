import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { fieldOf } from "../base/fields.ts";
import { type HostedJob, type Job, Ticker } from "../base/job.ts";
import { groupBy } from "../base/lists.ts";
import { execute } from "../cluster/execute.ts";
import type { Executor } from "../cluster/settings.ts";
import { addressOf } from "../formats/dataset/dataset.ts";
import { openModel } from "../formats/model/open.ts";
import { STRIDE } from "../metrics/series.ts";
import { networkName } from "../models/architectures.ts";
import { costOf, planRollout } from "../rollout/plan.ts";
import { openRun, type Run } from "../rollout/run.ts";
import { readJson } from "../storage/documents.ts";
import { exists } from "../storage/files.ts";
import { chooseRelaxations, trialsFor } from "./choice.ts";
import { measureFloor } from "./floor.ts";
import type { Findings, StudyRow } from "./manifest.ts";
import type { StudiedModel, StudyPlan, StudySettings } from "./plan.ts";
import type { StudyTask } from "./tasks.ts";
import { runStudyTask } from "./tasks.ts";
import { learnedStepSeconds, solverSeconds } from "./timing.ts";

/** The cost of a training step, in learned steps. A budget in minutes is taken at a usual pace. */
const TRAINING_STEP = 5;
const STEPS_A_MINUTE = 2000;

export function workOf({ training, variants }: StudiedModel, { valid, test }: StudyPlan) {
  const { steps = Infinity, minutes = Infinity } = training?.plan.recipe ?? { steps: 0 };
  return {
    training: TRAINING_STEP * Math.min(steps, minutes * STEPS_A_MINUTE),
    tuning: trialsFor(variants) * costOf(valid),
    testing: variants.length * costOf(test),
  };
}

export class StudyRunner {
  private readonly ticker: Ticker;
  private allotted = 0;

  constructor(
    private readonly plan: StudyPlan,
    private readonly settings: StudySettings & { executor?: Executor; overwrite: boolean },
    private readonly out: string,
    private readonly job: HostedJob,
  ) {
    this.ticker = new Ticker(job);
    this.ticker.total = plan.studied
      .flatMap((studiedModel) => Object.values(workOf(studiedModel, plan)))
      .reduce((a, b) => a + b, costOf(plan.test));
  }

  /** A job whose own progress fills the next `units` of the study's. */
  private part(name: string, units: number): HostedJob {
    const { ticker, job } = this;
    const start = this.allotted;
    this.allotted += units;
    const onProgress: Job["onProgress"] = ({ stage, done, total }) => {
      ticker.done = Math.max(ticker.done, start + (units * done) / total);
      job.onProgress?.({ stage: `${name}: ${stage}`, done: ticker.done, total: ticker.total });
    };
    return { ...job, onProgress };
  }

  /** Runs the tasks here or on the cluster. One that is done already is null, and only counts as progress. */
  private async execute(tasks: { task: StudyTask | null; units: number }[]): Promise<void> {
    const jobs = new Map(tasks.map(({ task, units }) => [task, this.part(task?.name ?? "", units)]));
    await execute(
      this.settings.executor,
      tasks.flatMap(({ task }) => task ?? []),
      this.out,
      this.ticker,
      { inTurn: (task) => runStudyTask(task, jobs.get(task) ?? this.job) },
    );
    this.ticker.done = this.allotted;
  }

  async train(): Promise<void> {
    const address = await addressOf(this.plan.test.dataset);
    const tasks = [];
    for (const studiedModel of this.plan.studied) {
      const { training, path, slug } = studiedModel;
      const { settings, found } = training ?? {};
      const options = { ...address, ...settings, out: path, overwrite: this.settings.overwrite && !found };
      const task: StudyTask | null =
        !training || found?.finished ? null : { kind: "train", name: `Training ${slug}`, options };
      tasks.push({ task, units: workOf(studiedModel, this.plan).training });
    }
    await this.execute(tasks);
  }

  /** Tests every row: for each network its plain rows, then its relaxed ones. */
  async evaluate(): Promise<{ row: StudyRow; run: Run }[]> {
    const { plan, settings, out } = this;
    const { dataset, steps, windows } = plan.test;
    const shared = {
      ...(await addressOf(dataset)),
      steps,
      trajectories: windows.length,
      sinkhornEvery: STRIDE,
      overwrite: true,
    } as const;
    const entries = [];
    for (const studiedModel of plan.studied) {
      const model = await openModel(studiedModel.path);
      const { variants, slug } = studiedModel;
      const valid = await planRollout(dataset, model, "valid", { steps, trajectories: settings.tuningWindows });
      const ticker = new Ticker(this.part(`Tuning ${slug}`, workOf(studiedModel, plan).tuning));
      const choices = await chooseRelaxations({
        valid,
        variants,
        method: settings.method,
        executor: settings.executor,
        folder: join(out, "tunings", slug),
        ticker,
      });
      for (const variant of variants) {
        const choice = choices[variant.relaxed];
        if (choice) entries.push({ model, variant, ...choice, run: `runs/${model.spec.architecture}-${variant.slug}` });
      }
    }

    await this.execute(
      entries.map(({ model, variant, relaxation, run }) => {
        const request = { ...plan.test.identity, model: model.fingerprint, ...relaxation };
        const task: StudyTask = {
          kind: "rollout",
          name: `Testing ${networkName(model.spec)} ${variant.name}`,
          options: { ...shared, model: model.path, ...relaxation, out: join(out, run) },
        };
        return { task: holds(join(out, run, "run.json"), request) ? null : task, units: costOf(plan.test) };
      }),
    );
    const results = [];
    for (const { model, variant, ...entry } of entries) {
      const run = await openRun(join(out, entry.run));
      const { metrics, quartiles, verdict } = run;
      const row = {
        network: networkName(model.spec),
        variant: variant.name,
        force: variant.force,
        trainingSteps: model.training?.steps ?? null,
        ...entry,
        metrics,
        quartiles,
        verdict,
        stepSeconds: await learnedStepSeconds(plan.test, model, entry.relaxation, this.ticker),
      };
      results.push({ row, run });
    }
    const isRelaxed = ({ row }: { row: StudyRow }) => Number(row.relaxation.loops > 0);
    return [...groupBy(results, ({ row }) => row.network).values()].flatMap((own) =>
      own.sort((a, b) => isRelaxed(a) - isRelaxed(b)),
    );
  }

  async measureSolver(): Promise<Pick<Findings, "floor" | "solverSeconds">> {
    this.ticker.stage = "Measuring the solver's own frames";
    return {
      floor: await measureFloor(this.plan.test, this.ticker),
      solverSeconds: solverSeconds(this.plan.test.dataset, this.ticker),
    };
  }
}

/** Whether the manifest at `path` was made for `request`. */
export function holds(path: string, request: object): boolean {
  return exists(path) && isDeepStrictEqual(fieldOf(readJson(path), "request"), JSON.parse(JSON.stringify(request)));
}
