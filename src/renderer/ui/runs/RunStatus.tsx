import { counted, type JobItem, type RunItem } from "../../../api/contract.ts";
import { useWorkspace } from "../../store/app.ts";
import { TrustBadge } from "./TrustNote.tsx";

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
  // A flow can be physical and wrong, so green is kept for one that the model should know.
  const isFamiliar = !run.facts.extrapolate && (run.facts.result?.trust?.level ?? "inside") === "inside";
  return verdict.unphysicalFromStep === null
    ? [
        verdict.wallStops ? `Physical, ${counted(verdict.wallStops, "wall stop")}` : "Physical",
        isFamiliar ? "good" : "",
      ]
    : [`Unphysical from step ${verdict.unphysicalFromStep}`, "warning"];
}

export function RunStatus({ run }: { run: RunItem }) {
  const [text, tone] = statusOf(run, jobOf(run, useWorkspace().jobs));
  const { trust, verdict } = run.facts?.result ?? {};
  return (
    <span className="badges">
      <span className={`badge ${tone}`} title={verdict?.text}>
        {text}
      </span>
      {trust && (run.facts?.isPrediction || trust.level !== "inside") && <TrustBadge trust={trust} />}
    </span>
  );
}
