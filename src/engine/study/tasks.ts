// A study's trainings and test runs, as tasks that need nothing but a shared folder. Running one again only does what is missing.
import type { HostedJob, Ticker } from "../base/job.ts";
import type { ClusterTask } from "../cluster/batch.ts";
import type { Executor } from "../cluster/settings.ts";
import { runOnSlurm } from "../cluster/slurm.ts";
import { type RolloutOptions, rollout } from "../rollout/rollout.ts";
import { type TrainOptions, train } from "../training/train.ts";

export type StudyTask =
  | ClusterTask<"train", TrainOptions & { dataset: string }>
  | ClusterTask<"rollout", RolloutOptions & { dataset: string; model: string }>;

export async function runStudyTask(task: StudyTask, job: HostedJob): Promise<void> {
  await (task.kind === "train" ? train(task.options, job) : rollout(task.options, job));
}

/** `jobOf` gives the job under which a task runs here. */
export async function execute(
  executor: Executor,
  tasks: StudyTask[],
  out: string,
  ticker: Ticker,
  jobOf: (task: StudyTask) => HostedJob,
): Promise<void> {
  if (executor !== "slurm") for (const task of tasks) await runStudyTask(task, jobOf(task));
  else if (tasks.length > 0) await runOnSlurm(tasks, out, ticker);
}
