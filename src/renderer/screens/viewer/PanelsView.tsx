import { useLayoutEffect } from "react";
import { showDialog, useApp } from "../../store/app.ts";
import { HOME, useViewer } from "../../store/viewer.ts";
import { ExportDialog } from "../../ui/player/ExportDialog.tsx";
import { hasErrors, type Panel } from "../../ui/player/panels.ts";
import { Timeline } from "../../ui/player/Timeline.tsx";
import { SpaceControls } from "./SpaceControls.tsx";
import { Viewport } from "./Viewport.tsx";

/** What the camera and the selection were set for. */
let subject = "";

/** The particles and the timeline. `coming` says whether panels can be expected. */
export function PanelsView({ panels, coming }: { panels: Panel[] | undefined; coming: boolean }) {
  const exporting = useApp((state) => state.dialog === "export");

  useLayoutEffect(() => {
    const shown = panels ? JSON.stringify([panels[0].view.domain, panels[0].view.types.length]) : subject;
    if (shown !== subject) useViewer.setState({ camera: HOME, selected: null, follow: false, ranges: {} });
    subject = shown;
    if (panels && !hasErrors(panels) && useViewer.getState().field === "error")
      useViewer.setState({ field: "density" });
  }, [panels]);
  useLayoutEffect(() => {
    if (exporting && !coming) showDialog(null);
  }, [exporting, coming]);

  if (!panels) return coming && <p className="loading">Loading the frames…</p>;
  return (
    <>
      {panels[0].view.domain.dim === 3 && <SpaceControls view={panels[0].view} />}
      <Viewport panels={panels} />
      <Timeline panels={panels} />
      {exporting && <ExportDialog panels={panels} onClose={() => showDialog(null)} />}
    </>
  );
}
