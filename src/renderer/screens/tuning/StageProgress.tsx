import { Play } from "lucide-react";
import {
  counted,
  isActive,
  type JobItem,
  type Range,
  secondsRange,
  secondsText,
  trialRange,
  trialsText,
} from "../../../api/contract.ts";
import { attempt, useApp, useWorkspace } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { Button } from "../../ui/Button.tsx";
import { Callout } from "../../ui/Callout.tsx";
import { type OpenTuning, RESULT, runPage } from "./stages.ts";

/** The tuning's last sweep, and the jobs that it is working or waiting on: that, and the solver's runs of its scene. */
export function useTuningJobs({ id, facts }: OpenTuning): { sweep?: JobItem; active: JobItem[] } {
  const { jobs } = useWorkspace();
  const sweep = jobs.findLast(({ task }) => task.kind === "sweep" && task.id === id);
  const solving = jobs.filter(({ task }) => task.kind === "simulate" && task.id === facts.datasetId);
  return { sweep, active: sweep && isActive(sweep) ? [...solving.filter(isActive), sweep] : [] };
}

/** Such as "4 trials done. This step has 2 to 20 trials left: 6 s to 1 min 10 s." */
function leftSentence({ facts }: OpenTuning, stage: number, isRunning: boolean, unattended = false): string {
  // A later step begins with the trial that the step before it chose.
  const done = Math.max(0, (facts.stages[stage]?.trials.length ?? 0) - Number(stage > 0));
  const left = trialRange(facts.candidates, stage, unattended ? RESULT : stage + 1).map((count) =>
    Math.max(Number(isRunning), count - done),
  ) as Range;
  const time = facts.cost ? `: ${secondsText(secondsRange({ ...facts.cost, solver: 0 }, left))}` : "";
  return `${done > 0 ? `${counted(done, "trial")} done. ` : ""}${unattended ? "The tuning" : "This step"} has ${trialsText(left)}${done > 0 ? " left" : ""}${time}.`;
}

/** For a step that has no result yet: what is left of it, and the way to stop it or to go on. */
export function StageProgress({ tuning, stage }: { tuning: OpenTuning; stage: number }) {
  const { sweep, active } = useTuningJobs(tuning);
  const [job] = active;
  const progress = useApp((state) => (job && state.progress?.id === job.id ? state.progress : null));
  const task = sweep?.task.kind === "sweep" && sweep.task.stage === stage ? sweep.task : undefined;
  const isSolving = job?.task.kind === "simulate";
  const seconds = progress?.secondsLeft ?? tuning.facts.cost?.solver ?? 0;
  const text = isSolving
    ? `The solver is running the scene twice: ${secondsText([seconds, seconds])} left.`
    : leftSentence(tuning, stage, job !== undefined, task?.unattended);
  // The sweep goes first, or it would begin when the solver's job ends.
  const stop = async () => {
    for (const { id } of active.toReversed()) await request("cancelJob", { id });
  };
  return (
    <>
      {task && sweep?.state === "failed" && <Callout tone="error">{sweep.outcome}</Callout>}
      <div className="row">
        <div className="grow job-progress">
          {job && <progress value={progress?.share ?? 0} aria-label={job.name} />}
          <p role="status">{job?.state === "queued" ? "Waiting for the jobs before it." : text}</p>
        </div>
        {job ? (
          <Button onClick={() => attempt(stop())}>Stop</Button>
        ) : (
          <Button icon={Play} tone="primary" onClick={() => attempt(runPage(tuning, stage, task?.unattended))}>
            {task ? "Go on" : "Run this step"}
          </Button>
        )}
      </div>
    </>
  );
}
