import { ArrowLeft, ChartLine, Check, Play, Save } from "lucide-react";
import { describeRelaxation, duration, extentOf, isActive, METRICS, NO_RELAXATION } from "../../../api/contract.ts";
import { attempt, prefer, useWorkspace } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { isReadable } from "../../store/selection.ts";
import { useAnswer } from "../../store/use-answer.ts";
import { watchRuns } from "../../store/viewer.ts";
import { Button } from "../../ui/Button.tsx";
import { Callout } from "../../ui/Callout.tsx";
import { Chart } from "../../ui/charts/Chart.tsx";
import { useStepCharts } from "../../ui/charts/use-step-charts.ts";
import { JobProgress } from "../../ui/jobs/JobsPanel.tsx";
import { secondsFor } from "../../ui/runs/PairForm.tsx";
import { jobOf } from "../../ui/runs/RunStatus.tsx";
import { Summary } from "../../ui/runs/Summary.tsx";
import { type PageProps, pairOf, RESULT, settingBefore } from "./stages.ts";

const HEADLINES: string[] = [METRICS.kineticEnergyMse, METRICS.sinkhorn, METRICS.densityMae];
const HEADLINES_WITHOUT_REFERENCE: string[] = [METRICS.densityMae, METRICS.dirichlet, "Kinetic energy"];

export function ResultPage({ tuning, turnTo }: PageProps) {
  const workspace = useWorkspace();
  const { test, modelId, datasetId, candidates, windows, steps, guard } = tuning.facts;
  const relaxation = settingBefore(tuning, RESULT);
  const pair = pairOf(tuning);
  const { data: estimate, fault } = useAnswer(pair, () => request("estimate", { ...pair, split: "test" }));

  const ids = test ? [...new Set([test.baseline, test.tuned])] : [];
  const runs = ids.map((id) => workspace.runs.find((run) => run.id === id)).filter(isReadable);
  const ordered = ids.length > 0 && runs.length === ids.length;
  const working = runs.flatMap((run) => jobOf(run, workspace.jobs) ?? []).find(isActive);
  const model = workspace.models.find(({ id }) => id === modelId);
  const saved = model?.facts?.saved;
  const isHeldOut =
    !tuning.facts.extrapolate || workspace.datasets.find(({ id }) => id === datasetId)?.facts?.splits.valid;
  const isThis = (setting: typeof saved) =>
    setting !== undefined &&
    describeRelaxation(setting.relaxation) === describeRelaxation(relaxation) &&
    setting.guard === guard;
  const isSaved = isThis(saved) && !model?.facts?.warnings?.length;

  const { charts } = useStepCharts(runs, true);

  return (
    <>
      <div className="card stack">
        <div>
          <small>The chosen setting</small>
          <h2 className="chosen">{describeRelaxation(relaxation)}</h2>
        </div>
        <p className="muted">
          Before and after on the test split,{" "}
          {isHeldOut ? "which played no part in the choice" : "the only one that this data has"}:{" "}
          {extentOf(windows.test, steps)}
          {!ordered && estimate ? `, about ${duration(secondsFor(estimate, [NO_RELAXATION, relaxation], "run"))}` : ""}.
        </p>
        {fault && <Callout tone="error">{fault}</Callout>}
        {ordered && <Summary runs={runs} />}
        {working && <JobProgress job={working} />}
        {!saved && isThis(model?.saved) && (
          <Callout tone="advice">
            This setting is kept in the workspace, and not in the model's folder, which may be read-only. The model's
            zip will have it.
          </Callout>
        )}
        <div className="row">
          <Button icon={ArrowLeft} onClick={() => turnTo(relaxation.loops === 0 ? 0 : RESULT - 1)}>
            Back
          </Button>
          <span className="grow" />
          {ordered ? (
            <>
              <Button icon={Play} onClick={() => watchRuns(ids)}>
                Watch before and after
              </Button>
              <Button icon={ChartLine} onClick={() => prefer({ runs: ids, screen: "dashboard" })}>
                Open in the dashboard
              </Button>
            </>
          ) : (
            <Button
              icon={Play}
              tone="primary"
              onClick={() =>
                attempt(request("runStage", { id: tuning.id, stage: RESULT, unattended: false, candidates }))
              }
            >
              Run the test
            </Button>
          )}
          <Button
            icon={isSaved ? Check : Save}
            tone={ordered && !isSaved ? "primary" : undefined}
            disabled={isSaved}
            onClick={() => attempt(request("saveSetting", { modelId, datasetId, relaxation, guard }))}
          >
            {isSaved ? "Saved with the model" : "Save with the model"}
          </Button>
        </div>
      </div>
      <div className="charts">
        {charts
          .filter(({ title }) => (tuning.facts.extrapolate ? HEADLINES_WITHOUT_REFERENCE : HEADLINES).includes(title))
          .map((chart) => (
            <Chart key={chart.title} data={chart} />
          ))}
      </div>
    </>
  );
}
