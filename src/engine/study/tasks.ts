// A study's trainings and test runs, as tasks that need nothing but a shared folder. Running one again only does what is missing.
import type { HostedJob } from "../base/job.ts";
import type { ClusterTask } from "../cluster/batch.ts";
import { type RolloutOptions, rollout } from "../rollout/rollout.ts";
import { type TrainOptions, train } from "../training/train.ts";

export type StudyTask =
  | ClusterTask<"train", TrainOptions & { dataset: string }>
  | ClusterTask<"rollout", RolloutOptions & { dataset: string; model: string }>;

export async function runStudyTask(task: StudyTask, job: HostedJob): Promise<void> {
  await (task.kind === "train" ? train(task.options, job) : rollout(task.options, job));
}
