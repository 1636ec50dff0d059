import { counted, type JobItem, type RunItem } from "../../../api/contract.ts";
import { useWorkspace } from "../../store/app.ts";

export function jobOf(run: RunItem, jobs: JobItem[]): JobItem | undefined {
  return jobs.findLast(({ task }) => task.kind === "rollout" && task.id === run.id);
}

function statusOf(run: RunItem, job: JobItem | undefined): [text: string, tone: string] {
  if (!run.facts) return ["Cannot be read", "error"];
  const verdict = run.facts.result?.verdict;
  if (!verdict)
    return job?.state === "running"
      ? ["Running", "busy"]
      : job?.state === "queued"
        ? ["Queued", ""]
        : ["Stopped: see Jobs", "warning"];
  if (verdict.blowUp) return [`Blows up at step ${verdict.blowUp.step}`, "error"];
  return verdict.unphysicalFromStep === null
    ? [verdict.wallStops ? `Physical, ${counted(verdict.wallStops, "wall stop")}` : "Physical", "good"]
    : [`Unphysical from step ${verdict.unphysicalFromStep}`, "warning"];
}

export function RunStatus({ run }: { run: RunItem }) {
  const [text, tone] = statusOf(run, jobOf(run, useWorkspace().jobs));
  return (
    <span className={`badge ${tone}`} title={run.facts?.result?.verdict.text}>
      {text}
    </span>
  );
}
