import type { Job } from "../base/job.ts";
import type { TrajectoryTask } from "../simulation/trajectory-task.ts";
import type { StudyTask } from "../study/tasks.ts";
import type { DesignTask } from "../sweep/design-task.ts";
import type { TrialTask } from "../tuning/trial-task.ts";

export type AnyTask = StudyTask | TrialTask | TrajectoryTask | DesignTask;

/** Only the code of its kind is loaded. */
export async function runTask(task: AnyTask, job: Job): Promise<void> {
  switch (task.kind) {
    case "design":
      return (await import("../sweep/design-task.ts")).runDesignTask(task, job);
    case "trajectory":
      return (await import("../simulation/trajectory-task.ts")).runTrajectoryTask(task, job);
    case "trial":
      return (await import("../tuning/trial-task.ts")).runTrialTask(task, job);
    default:
      return (await import("../study/tasks.ts")).runStudyTask(task, job);
  }
}
