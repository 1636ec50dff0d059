import "./viewer.css";
import { CircleAlert, Play } from "lucide-react";
import { useApp, useWorkspace } from "../../store/app.ts";
import { useSelectedRuns } from "../../store/selection.ts";
import { useViewer } from "../../store/viewer.ts";
import { Callout } from "../../ui/Callout.tsx";
import { Empty } from "../../ui/Empty.tsx";
import { NoRuns, RunPicker } from "../../ui/runs/RunPicker.tsx";
import { Controls } from "./Controls.tsx";
import { DatasetViewer } from "./DatasetViewer.tsx";
import { PanelsView } from "./PanelsView.tsx";
import { sideBySide, usePanels } from "./panels.ts";

function RunViewer() {
  const selected = useSelectedRuns();
  const { runs, windows } = sideBySide(selected);
  const windowIndex = useViewer((state) => (windows.includes(state.windowIndex) ? state.windowIndex : 0));
  const { panels, fault } = usePanels(runs, windowIndex);
  const left = selected.filter((run) => !runs.includes(run));
  return (
    <>
      <div className="toolbar">
        <RunPicker />
        {panels && <Controls panels={panels} windows={windows} />}
      </div>
      {left.length > 0 && (
        <Callout tone="warning">
          Not shown: {left.map(({ name }) => name).join(", ")}. The viewer takes up to three runs on the same data as
          the first.
        </Callout>
      )}
      {runs.length === 0 && <NoRuns icon={Play} purpose="to watch the model beside the solver" />}
      {fault && <Empty icon={CircleAlert} title="These frames cannot be read" text={fault} />}
      <PanelsView panels={panels} coming={runs.length > 0 && !fault} />
    </>
  );
}

export function ViewerScreen() {
  const shown = useApp((state) => state.preferences.dataset);
  const item = useWorkspace().datasets.find(({ id, facts }) => id === shown?.id && facts);
  return shown && item ? <DatasetViewer item={item} split={shown.split} /> : <RunViewer />;
}
