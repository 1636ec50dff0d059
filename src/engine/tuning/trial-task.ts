// A trial as a task of a job array. It needs nothing but a shared folder, where it saves its result.
import { type HostedJob, Ticker } from "../base/job.ts";
import type { SplitName } from "../base/splits.ts";
import type { ClusterTask } from "../cluster/batch.ts";
import type { Executor } from "../cluster/settings.ts";
import { runOnSlurm } from "../cluster/slurm.ts";
import { addressOf } from "../formats/dataset/dataset.ts";
import { costOf, openInputs, type Plan, planRollout } from "../rollout/plan.ts";
import { describeRelaxation, type Relaxation } from "../sph/relaxation.ts";
import { runTrial } from "./evaluate.ts";
import { TrialStore } from "./manifest.ts";

interface TrialOptions {
  dataset: string;
  model: string;
  externalForce?: string;
  split: SplitName;
  steps: number;
  trajectories: number;
  extrapolate: boolean;
  guard: boolean;
  relaxation: Relaxation;
  /** The folder of the tuning. */
  out: string;
}

export type TrialTask = ClusterTask<"trial", TrialOptions>;

export async function runTrialTask(task: TrialTask, job: HostedJob): Promise<void> {
  const { relaxation, out, split, ...options } = task.options;
  const { dataset, model } = await openInputs(options);
  const plan = await planRollout(dataset, model, split, options);
  const ticker = Object.assign(new Ticker(job), {
    stage: `Trying ${describeRelaxation(relaxation)}`,
    total: costOf(plan),
  });
  new TrialStore(out, plan.identity).save(await runTrial(plan, relaxation, ticker));
}

/** Sends trials to the cluster, for an evaluator whose trials are saved in `out`. Local trials need no dispatcher. */
export function trialDispatcher(executor: Executor, plan: Plan, out: string, ticker: Ticker) {
  if (executor !== "slurm") return undefined;
  const { model, split, steps, windows, extrapolates: extrapolate, guarded: guard } = plan;
  return async (relaxations: Relaxation[]) => {
    const shared = {
      ...(await addressOf(plan.dataset)),
      model: model.path,
      split,
      steps,
      trajectories: windows.length,
      extrapolate,
      guard,
      out,
    };
    const tasks = relaxations.map(
      (relaxation): TrialTask => ({
        kind: "trial",
        name: `The trial of ${describeRelaxation(relaxation)}`,
        options: { ...shared, relaxation },
      }),
    );
    await runOnSlurm(tasks, out, ticker);
  };
}
