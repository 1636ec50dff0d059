// A piece of work that needs nothing but a shared folder. Running one again only does what is still missing.
import { TrialStore } from "../formats/tuning.ts";
import { type HostedJob, Ticker } from "../job.ts";
import { costOf, openInputs, planRollout } from "../rollout/plan.ts";
import { type RolloutOptions, rollout } from "../rollout/rollout.ts";
import type { SplitName } from "../settings.ts";
import { describeRelaxation, type Relaxation } from "../sph/relaxation.ts";
import { type TrainOptions, train } from "../training/train.ts";
import { runTrial } from "../tuning/evaluate.ts";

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

/** Plain data, with absolute paths. `name` is for messages. */
export type Task = { name: string } & (
  | { kind: "train"; options: TrainOptions & { dataset: string } }
  | { kind: "rollout"; options: RolloutOptions & { dataset: string; model: string } }
  | { kind: "trial"; options: TrialOptions }
);

async function trial({ relaxation, out, split, ...options }: TrialOptions, job: HostedJob): Promise<void> {
  const { dataset, model } = await openInputs(options);
  const plan = await planRollout(dataset, model, split, options);
  const ticker = Object.assign(new Ticker(job), {
    stage: `Trying ${describeRelaxation(relaxation)}`,
    total: costOf(plan),
  });
  new TrialStore(out, plan.identity).save(await runTrial(plan, relaxation, ticker));
}

export async function runTask(task: Task, job: HostedJob): Promise<void> {
  if (task.kind === "train") await train(task.options, job);
  else if (task.kind === "rollout") await rollout(task.options, job);
  else await trial(task.options, job);
}
