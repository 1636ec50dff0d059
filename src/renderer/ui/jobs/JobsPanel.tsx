import "./jobs.css";
import { ListChecks, X } from "lucide-react";
import { duration, isActive, type JobItem } from "../../../api/contract.ts";
import { attempt, useApp, useWorkspace } from "../../store/app.ts";
import { runCommand } from "../../store/commands.ts";
import { request } from "../../store/connection.ts";
import { useAnswer } from "../../store/use-answer.ts";
import { Button, IconButton } from "../Button.tsx";
import { ManualLinks } from "../ManualLinks.tsx";

const STATES: Record<JobItem["state"], [label: string, tone: string]> = {
  queued: ["Queued", ""],
  running: ["Running", "busy"],
  done: ["Done", "good"],
  failed: ["Failed", "error"],
  cancelled: ["Cancelled", ""],
  interrupted: ["Interrupted", "warning"],
};

function useProgress(job: JobItem | undefined) {
  const progress = useApp((state) => (state.progress?.id === job?.id ? state.progress : null));
  const share = progress?.share ?? 0;
  // A sweep may add trials.
  const more = job?.task.kind === "sweep" ? " or more" : " left";
  const left = typeof progress?.secondsLeft === "number" ? `, ${duration(progress.secondsLeft)}${more}` : "";
  return { share, stage: progress?.stage ?? "Starting", text: `${Math.floor(100 * share)}%${left}` };
}

/** A queued or running job's bar, time left and cancel button. */
export function JobProgress({ job }: { job: JobItem }) {
  const { share, stage, text } = useProgress(job);
  // These can be resumed.
  const verb = ["simulate", "train", "study"].includes(job.task.kind) ? "Stop" : "Cancel";
  return (
    <div className="row">
      <div className="grow job-progress">
        <progress value={share} aria-label={job.name} />
        <small>{job.state === "queued" ? "Waiting for the jobs before it" : `${stage}: ${text}`}</small>
      </div>
      <Button aria-label={`${verb} ${job.name}`} onClick={() => attempt(request("cancelJob", { id: job.id }))}>
        {verb}
      </Button>
    </div>
  );
}

export function JobsButton() {
  const jobs = useApp((state) => state.workspace?.jobs) ?? [];
  const open = useApp((state) => state.jobsOpen);
  const running = jobs.find(({ state }) => state === "running");
  const waiting = jobs.filter(({ state }) => state === "queued").length;
  const troubled = jobs.filter(({ state }) => state === "failed" || state === "interrupted").length;
  const { share, text } = useProgress(running);
  return (
    <>
      {running && (
        <div className="job-progress in-header">
          <small className="row">
            <span className="grow clip">{running.name}</span>
            <span className="clip">{text}</span>
          </small>
          <progress value={share} aria-label="The running job" />
        </div>
      )}
      <Button icon={ListChecks} tone="quiet" aria-expanded={open} onClick={() => runCommand("jobs")}>
        Jobs
        {waiting > 0 && <span className="badge busy">{waiting} queued</span>}
        {troubled > 0 && <span className="badge warning">{troubled} stopped</span>}
      </Button>
    </>
  );
}

function JobRow({ job }: { job: JobItem }) {
  const [label, tone] = STATES[job.state];
  return (
    <li className="stack">
      <div className="row">
        <h3 className="grow">{job.name}</h3>
        <span className={`badge ${tone}`}>{label}</span>
      </div>
      {isActive(job) && <JobProgress job={job} />}
      {job.outcome && (
        <small>
          <ManualLinks>{job.outcome}</ManualLinks>
        </small>
      )}
      {(job.state === "failed" || job.state === "interrupted") && (
        <div className="row">
          <Button onClick={() => attempt(request("retryJob", { id: job.id }))}>Retry</Button>
          <Button tone="quiet" onClick={() => attempt(request("cancelJob", { id: job.id }))}>
            Give up
          </Button>
        </div>
      )}
    </li>
  );
}

export function JobsPanel() {
  const { jobs } = useWorkspace();
  const { data: compute } = useAnswer("compute", () => request("compute", {}));
  const finished = jobs.filter((job) => !isActive(job)).reverse();
  return (
    <aside className="jobs" aria-label="Jobs">
      <div className="row">
        <h2 className="grow">Jobs</h2>
        <Button tone="quiet" disabled={finished.length === 0} onClick={() => attempt(request("clearJobs", {}))}>
          Clear finished
        </Button>
        <IconButton icon={X} label="Hide jobs" onClick={() => runCommand("jobs")} />
      </div>
      {jobs.length === 0 && (
        <p className="muted">
          Imports, simulations, trainings, rollouts, sweeps and exports queue here, and run one at a time.
        </p>
      )}
      <ul>
        {[...jobs.filter(isActive), ...finished].map((job) => (
          <JobRow key={job.id} job={job} />
        ))}
      </ul>
      {compute && (
        <small className="compute">{[`Computing on ${compute.summary}.`, ...compute.warnings].join(" ")}</small>
      )}
      <Button tone="quiet" onClick={() => runCommand("doctor")}>
        Check this machine
      </Button>
    </aside>
  );
}
