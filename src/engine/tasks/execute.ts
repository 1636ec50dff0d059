import type { Dataset } from "../formats/dataset.ts";
import { openDataset } from "../formats/dataset.ts";
import { formatForce } from "../formats/force-text.ts";
import type { HostedJob, Ticker } from "../job.ts";
import type { Plan } from "../rollout/plan.ts";
import { describeRelaxation, type Relaxation } from "../sph/relaxation.ts";
import { runOnSlurm } from "./slurm.ts";
import { runTask, type Task } from "./task.ts";

export type Executor = "local" | "slurm" | undefined;

/** How another process opens the same dataset. The force is stated only if it is not the dataset's own. */
export async function addressOf({ path, flow }: Dataset): Promise<{ dataset: string; externalForce?: string }> {
  const own = await openDataset(path).then(
    (dataset) => JSON.stringify(dataset.flow.force),
    () => null,
  );
  return { dataset: path, externalForce: own === JSON.stringify(flow.force) ? undefined : formatForce(flow.force) };
}

/** `jobOf` gives the job under which a task runs here. */
export async function execute(
  executor: Executor,
  tasks: Task[],
  out: string,
  ticker: Ticker,
  jobOf: (task: Task) => HostedJob,
): Promise<void> {
  if (executor !== "slurm") for (const task of tasks) await runTask(task, jobOf(task));
  else if (tasks.length > 0) await runOnSlurm(tasks, out, ticker);
}

/** For an evaluator whose trials are saved in `out`. Local trials need none. */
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
      (relaxation): Task => ({
        kind: "trial",
        name: `The trial of ${describeRelaxation(relaxation)}`,
        options: { ...shared, relaxation },
      }),
    );
    await runOnSlurm(tasks, out, ticker);
  };
}
