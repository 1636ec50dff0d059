import { type DatasetItem, isActive } from "../../api/contract.ts";
import { request } from "../app/connection.ts";
import { attempt, useWorkspace } from "../app/store.ts";
import { JobProgress } from "../jobs/JobsPanel.tsx";
import { Button } from "../ui/Button.tsx";
import { Callout } from "../ui/Callout.tsx";

/** Of a dataset that is not finished: its job's progress, or the way to go on. */
export function SimulationStatus({ item }: { item: DatasetItem }) {
  const job = useWorkspace().jobs.findLast(({ task }) => task.id === item.id);
  if (item.facts || item.problem) return null;
  if (job && isActive(job)) return <JobProgress job={job} />;
  return (
    <>
      {job?.state === "failed" && <Callout tone="error">{job.outcome}</Callout>}
      <div className="row">
        <p className="grow muted">Stopped. Its finished trajectories are kept.</p>
        <Button onClick={() => attempt(request("resumeSimulation", { id: item.id }))}>Resume</Button>
      </div>
    </>
  );
}
