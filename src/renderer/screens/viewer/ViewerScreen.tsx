import "./viewer.css";
import { CircleAlert, Play } from "lucide-react";
import { isActive } from "../../../api/contract.ts";
import { useApp, useWorkspace } from "../../store/app.ts";
import { useSelectedRuns } from "../../store/selection.ts";
import { useViewer } from "../../store/viewer.ts";
import { Callout } from "../../ui/Callout.tsx";
import { Empty } from "../../ui/Empty.tsx";
import { JobProgress } from "../../ui/jobs/JobsPanel.tsx";
import { sideBySide, usePanels } from "../../ui/player/panels.ts";
import { NoRuns, RunPicker } from "../../ui/runs/RunPicker.tsx";
import { jobOf } from "../../ui/runs/RunStatus.tsx";
import { Controls } from "./Controls.tsx";
import { DatasetViewer } from "./DatasetViewer.tsx";
import { PanelsView } from "./PanelsView.tsx";
import { PredictionBar } from "./PredictionBar.tsx";

function RunViewer() {
  const selected = useSelectedRuns();
  const { runs, windows } = sideBySide(selected);
  const windowIndex = useViewer((state) => (windows.includes(state.windowIndex) ? state.windowIndex : 0));
  const { jobs } = useWorkspace();
  // A prediction has nothing to show until the solver has made its frames.
  const pending = runs.find(({ facts }) => facts.isPrediction && !facts.result);
  const job = pending && jobOf(pending, jobs);
  const isWaiting = useApp(
    ({ progress }) => pending !== undefined && !(progress?.id === job?.id && progress?.frames.length),
  );
  const { panels, fault } = usePanels(isWaiting ? [] : runs, windowIndex);
  const left = selected.filter((run) => !runs.includes(run));
  return (
    <>
      <div className="toolbar">
        <RunPicker />
        {panels && <Controls panels={panels} windows={windows} />}
      </div>
      {runs.length > 0 && !isWaiting && <PredictionBar run={runs[0]} view={panels?.[0].view} />}
      {left.length > 0 && (
        <Callout tone="warning">
          Not shown: {left.map(({ name }) => name).join(", ")}. The viewer takes up to three runs on the same data as
          the first, or predictions of one dimension.
        </Callout>
      )}
      {runs.length === 0 && <NoRuns icon={Play} purpose="to watch the model beside the solver" />}
      {fault && <Empty icon={CircleAlert} title="These frames cannot be read" text={fault} />}
      {isWaiting && job && (
        <div className="stack waiting">
          {isActive(job) ? <JobProgress job={job} /> : <Callout tone="error">{job.outcome}</Callout>}
        </div>
      )}
      <PanelsView panels={panels} coming={runs.length > 0 && !fault && !isWaiting} />
    </>
  );
}

export function ViewerScreen() {
  const shown = useApp((state) => state.preferences.dataset);
  const item = useWorkspace().datasets.find(({ id, facts }) => id === shown?.id && facts);
  return shown && item ? <DatasetViewer item={item} split={shown.split} /> : <RunViewer />;
}
