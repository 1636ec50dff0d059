// What in a workspace depends on a dataset or a model.
import { InputError } from "../engine/base/errors.ts";
import type { QueuedTask } from "../engine/workspace/entries.ts";
import type { Workspace } from "../engine/workspace/workspace.ts";
import { isActive, type JobItem, type Results } from "./contract.ts";

/** Every item that was ordered from others, with their ids. */
function dependents({
  dataset,
  run,
  model,
  tuning,
  study,
  sweep,
}: Workspace): { id: string; name: string; needs: (string | undefined)[] }[] {
  return [
    ...run.entries().map(({ id, name, order, prediction }) => ({
      id,
      name,
      needs: [order?.datasetId, order?.modelId, prediction?.modelId],
    })),
    ...dataset.entries().map(({ id, name, order }) => ({ id, name, needs: [order?.forTuning?.modelId] })),
    ...model.entries().map(({ id, name, order }) => ({ id, name, needs: [order?.datasetId, order?.fromId] })),
    ...tuning.entries().map(({ id, name, datasetId, modelId }) => ({ id, name, needs: [datasetId, modelId] })),
    ...study.entries().map(({ id, name, order }) => ({ id, name, needs: [order?.datasetId] })),
    ...sweep.entries().map(({ id, name, order }) => ({ id, name, needs: [order?.modelId] })),
  ];
}

export function usageOf(workspace: Workspace, jobs: JobItem[], id: string): Results["usage"] {
  const users = dependents(workspace).filter(({ needs }) => needs.includes(id));
  const reads = (task: QueuedTask) =>
    users.some((user) => user.id === task.id) || (task.kind === "addScene" && task.order.datasetId === id);
  return {
    jobs: jobs.filter((job) => isActive(job) && reads(job.task)).map(({ name }) => name),
    items: users.map(({ name }) => name),
  };
}

export function refuseWhileUsed(workspace: Workspace, jobs: JobItem[], id: string): void {
  const [job] = usageOf(workspace, jobs, id).jobs;
  if (job !== undefined)
    throw new InputError(undefined, `The job “${job}” is using this.`, "Wait for it, or stop it under Jobs.");
}
