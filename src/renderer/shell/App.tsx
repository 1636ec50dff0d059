import { SweepScreen } from "../screens/sweep/SweepScreen.tsx";
import { GeometryDialog } from "../ui/scene/GeometryDialog.tsx";
import "./app.css";
import { CircleAlert, CircleCheck, X } from "lucide-react";
import { Component, lazy, type ReactNode, Suspense, useLayoutEffect } from "react";
import { COMMANDS, messageOf } from "../../api/contract.ts";
import { DashboardScreen } from "../screens/dashboard/DashboardScreen.tsx";
import { DatasetScreen } from "../screens/dataset/DatasetScreen.tsx";
import { ImportDialog } from "../screens/import/ImportDialog.tsx";
import { PredictScreen } from "../screens/predict/PredictScreen.tsx";
import { RolloutDialog } from "../screens/rollout/RolloutDialog.tsx";
import { StudyScreen } from "../screens/study/StudyScreen.tsx";
import { TrainScreen } from "../screens/training/TrainScreen.tsx";
import { TuningScreen } from "../screens/tuning/TuningScreen.tsx";
import { ViewerScreen } from "../screens/viewer/ViewerScreen.tsx";
import { DropZone } from "../screens/workspace/DropZone.tsx";
import { OpenDialog } from "../screens/workspace/OpenDialog.tsx";
import { WorkspaceScreen } from "../screens/workspace/WorkspaceScreen.tsx";
import { dismiss, showDialog, useApp } from "../store/app.ts";
import { commandKey } from "../store/commands.ts";
import { usePalette } from "../store/theme.ts";
import { useKeys } from "../store/use-keys.ts";
import { Button, IconButton } from "../ui/Button.tsx";
import { Empty } from "../ui/Empty.tsx";
import { JobsPanel } from "../ui/jobs/JobsPanel.tsx";
import { ManualLinks } from "../ui/ManualLinks.tsx";
import { DoctorDialog } from "./DoctorDialog.tsx";
import { Header } from "./Header.tsx";
import { ShortcutsDialog } from "./ShortcutsDialog.tsx";

const SCREENS = {
  workspace: WorkspaceScreen,
  predict: PredictScreen,
  viewer: ViewerScreen,
  dashboard: DashboardScreen,
  tuning: TuningScreen,
  dataset: DatasetScreen,
  train: TrainScreen,
  study: StudyScreen,
  sweep: SweepScreen,
};
const DIALOGS = {
  open: OpenDialog,
  import: ImportDialog,
  geometry: GeometryDialog,
  rollout: RolloutDialog,
  shortcuts: ShortcutsDialog,
  doctor: DoctorDialog,
};

const ManualDialog = lazy(() => import("./ManualDialog.tsx"));

/** Keeps a fault in one screen from blanking the whole window. */
class Boundary extends Component<{ children: ReactNode }, { fault: string | null }> {
  override state = { fault: null };

  static getDerivedStateFromError(error: unknown) {
    return { fault: messageOf(error) };
  }

  override render() {
    if (this.state.fault === null) return this.props.children;
    return (
      <Empty icon={CircleAlert} title="This screen cannot be shown" text={this.state.fault}>
        <Button onClick={() => this.setState({ fault: null })}>Try again</Button>
      </Empty>
    );
  }
}

function Notices() {
  const notices = useApp((state) => state.notices);
  return (
    <div className="notices" aria-live="polite">
      {notices.map(({ id, tone, text }) => (
        <div key={id} className={`notice ${tone}`} role={tone === "error" ? "alert" : "status"}>
          {tone === "error" ? <CircleAlert /> : <CircleCheck />}
          <p>
            <ManualLinks>{text}</ManualLinks>
          </p>
          <IconButton icon={X} label="Dismiss" onClick={() => dismiss(id)} />
        </div>
      ))}
    </div>
  );
}

export function App() {
  const loaded = useApp((state) => state.epoch > 0);
  const screen = useApp((state) => state.preferences.screen);
  const dialog = useApp((state) => state.dialog);
  const manualPage = useApp((state) => state.manualPage);
  const outage = useApp((state) => state.outage);
  const jobsOpen = useApp((state) => state.jobsOpen);
  const theme = usePalette().name;
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
  }, [theme]);
  useKeys(commandKey);

  const Screen = SCREENS[screen];
  const Dialog = dialog && dialog !== "export" && DIALOGS[dialog];
  return (
    <div className="app">
      <Header />
      {outage && (
        <p className="outage" role="alert">
          {outage}
        </p>
      )}
      <div className="app-body">
        <main>
          <h1 className="hidden">{COMMANDS[screen].label}</h1>
          <Boundary key={screen}>
            {loaded ? <Screen /> : !outage && <p className="loading">Starting the engine…</p>}
          </Boundary>
        </main>
        {loaded && jobsOpen && <JobsPanel />}
      </div>
      {/* One dialog may have led on to another by the time it closes. */}
      {Dialog && <Dialog onClose={() => useApp.getState().dialog === dialog && showDialog(null)} />}
      {manualPage && (
        <Suspense>
          <ManualDialog page={manualPage} />
        </Suspense>
      )}
      <DropZone />
      <Notices />
    </div>
  );
}
