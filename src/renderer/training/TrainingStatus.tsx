import { isActive, type ModelItem } from "../../api/contract.ts";
import { request } from "../app/connection.ts";
import { attempt, useWorkspace } from "../app/store.ts";
import { JobProgress } from "../jobs/JobsPanel.tsx";
import { Button } from "../ui/Button.tsx";
import { Callout } from "../ui/Callout.tsx";

/** Of a model whose training is not finished: its job's progress, or the way to go on. */
export function TrainingStatus({ item }: { item: ModelItem }) {
  const job = useWorkspace().jobs.findLast(({ task }) => task.id === item.id);
  const training = item.facts?.training;
  if (job && isActive(job)) return <JobProgress job={job} />;
  if (item.problem || (item.facts && training?.finished !== false)) return null;
  const place = training ? `at step ${training.steps.toLocaleString("en")}` : "before its first step";
  if (!item.order) return <p className="muted">Saved {place} of a training that has not finished.</p>;
  return (
    <>
      {job?.state === "failed" && <Callout tone="error">{job.outcome}</Callout>}
      <div className="row">
        <p className="grow muted">Stopped {place}. Resuming loses nothing.</p>
        <Button onClick={() => attempt(request("resumeTraining", { id: item.id }))}>Resume</Button>
      </div>
    </>
  );
}
