// One trajectory of a simulation as a task for a cluster. The node plans the case again, which gives the same scenes.
import { type Job, Ticker } from "../base/job.ts";
import { SPLIT_LABELS } from "../base/splits.ts";
import type { ClusterTask } from "../cluster/batch.ts";
import { runOnSlurm } from "../cluster/slurm.ts";
import { planCase } from "./like.ts";
import { PartStore } from "./parts.ts";
import type { Part, SimulateSettings, SimulationPlan } from "./plan.ts";
import { makeTrajectory } from "./trajectory.ts";

/** What `planCase` takes. */
interface Request {
  name: string;
  text: string;
  settings: SimulateSettings;
  like?: string;
}

export type TrajectoryTask = ClusterTask<"trajectory", Request & { out: string; index: number }>;

export async function runTrajectoryTask({ options }: TrajectoryTask, job: Job): Promise<void> {
  const { name, text, settings, like, out, index } = options;
  const plan = await planCase(name, text, settings, like);
  const [store, part] = [new PartStore(out, plan), plan.parts[index]];
  if (store.load(part)) return;
  const setup = plan.setUp(plan.cases[index]);
  const path = store.framesPath(part);
  store.save(part, await makeTrajectory({ setup, seed: plan.seed, stage: "", part, path, ticker: new Ticker(job) }));
}

/** Returns the function that has the cluster make these parts in `out`. */
export function trajectoryDispatcher(request: Request, plan: SimulationPlan, ticker: Ticker) {
  return (parts: Part[], out: string) => {
    const tasks = parts.map(
      (part): TrajectoryTask => ({
        kind: "trajectory",
        name: `${SPLIT_LABELS[part.split]} trajectory ${part.index}`,
        options: { ...request, out, index: plan.parts.indexOf(part) },
      }),
    );
    return runOnSlurm(tasks, out, ticker);
  };
}
