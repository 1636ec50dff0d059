import "./viewer.css";
import { CircleAlert, Play } from "lucide-react";
import { useLayoutEffect } from "react";
import { showDialog, useApp } from "../app/store.ts";
import { NoRuns, RunPicker } from "../runs/RunPicker.tsx";
import { useSelectedRuns } from "../runs/selection.ts";
import { Callout } from "../ui/Callout.tsx";
import { Empty } from "../ui/Empty.tsx";
import { Controls } from "./Controls.tsx";
import { HOME } from "./camera.ts";
import { ExportDialog } from "./ExportDialog.tsx";
import { sideBySide, usePanels } from "./panels.ts";
import { useViewer } from "./store.ts";
import { Timeline } from "./Timeline.tsx";
import { Viewport } from "./Viewport.tsx";

/** What the camera and the selection were set for. */
let subject = "";

export function ViewerScreen() {
  const selected = useSelectedRuns();
  const { runs, windows } = sideBySide(selected);
  const windowIndex = useViewer((state) => (windows.includes(state.windowIndex) ? state.windowIndex : 0));
  const { panels, fault } = usePanels(runs, windowIndex);
  const exporting = useApp((state) => state.dialog === "export");
  const nothingToExport = runs.length === 0 || fault !== undefined;

  useLayoutEffect(() => {
    const shown = panels ? JSON.stringify([panels[0].view.domain, panels[0].view.types.length]) : subject;
    if (shown !== subject) useViewer.setState({ camera: HOME, selected: null, follow: false, ranges: {} });
    subject = shown;
  }, [panels]);
  useLayoutEffect(() => {
    if (exporting && nothingToExport) showDialog(null);
  }, [exporting, nothingToExport]);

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
      {runs.length > 0 && !fault && !panels && <p className="loading">Loading the frames…</p>}
      {panels && (
        <>
          <Viewport panels={panels} />
          <Timeline panels={panels} />
          {exporting && <ExportDialog panels={panels} onClose={() => showDialog(null)} />}
        </>
      )}
    </>
  );
}
