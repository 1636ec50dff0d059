import { counted, type JobItem, type RunItem, type Verdict } from "../../../api/contract.ts";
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
  // A flow can be physical and wrong, so green is kept for accuracy.
  return verdict.unphysicalFromStep === null
    ? [verdict.wallStops ? `Physical, ${counted(verdict.wallStops, "wall stop")}` : "Physical", ""]
    : [`Unphysical from step ${verdict.unphysicalFromStep}`, "warning"];
}

function AccuracyBadge({ verdict: { isCompared, inaccurateFromStep: step, text } }: { verdict: Verdict }) {
  const [words, tone] = !isCompared
    ? ["Accuracy unknown", ""]
    : step === null
      ? ["Follows the solver", "good"]
      : [`Inaccurate from step ${step}`, "warning"];
  return (
    <span className={`badge ${tone}`} title={text}>
      {words}
    </span>
  );
}

export function RunStatus({ run }: { run: RunItem }) {
  const [text, tone] = statusOf(run, jobOf(run, useWorkspace().jobs));
  const { trust, verdict } = run.facts?.result ?? {};
  return (
    <span className="badges">
      <span className={`badge ${tone}`} title={verdict?.text}>
        {text}
      </span>
      {verdict && (verdict.isCompared || !run.facts?.isSolver) && <AccuracyBadge verdict={verdict} />}
      {trust && !run.facts?.isSolver && (run.facts?.isPrediction || trust.level !== "inside") && (
        <TrustBadge trust={trust} />
      )}
    </span>
  );
}
