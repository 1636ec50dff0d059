import { isActive } from "../../../api/contract.ts";
import { attempt, useWorkspace } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { Button } from "../Button.tsx";
import { Callout } from "../Callout.tsx";
import { JobProgress } from "./JobsPanel.tsx";

/** Whether a job for the dataset, model, study or sweep `id` is queued or running. */
export function useIsBusy(id: string): boolean {
  return useWorkspace().jobs.some((job) => job.task.id === id && isActive(job));
}

interface Props {
  id: string;
  resume: "resumeSimulation" | "resumeTraining" | "resumeStudy" | "resumeSweep";
  /** What to say while nothing works on it. */
  stopped: string;
}

/** Shows the progress of an unfinished item's job, or the way to go on. */
export function Resumable({ id, resume, stopped }: Props) {
  const job = useWorkspace().jobs.findLast(({ task }) => task.id === id);
  if (job && isActive(job)) return <JobProgress job={job} />;
  return (
    <>
      {job?.state === "failed" && <Callout tone="error">{job.outcome}</Callout>}
      <div className="row">
        <p className="grow muted">{stopped}</p>
        <Button onClick={() => attempt(request(resume, { id }))}>Resume</Button>
      </div>
    </>
  );
}
