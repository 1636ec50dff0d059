import "./app.css";
import { CircleAlert, CircleCheck, X } from "lucide-react";
import { Component, type ReactNode, useLayoutEffect } from "react";
import { COMMANDS, messageOf } from "../../api/contract.ts";
import { DashboardScreen } from "../dashboard/DashboardScreen.tsx";
import { DatasetScreen } from "../dataset/DatasetScreen.tsx";
import { ImportDialog } from "../import/ImportDialog.tsx";
import { JobsPanel } from "../jobs/JobsPanel.tsx";
import { RolloutDialog } from "../runs/RolloutDialog.tsx";
import { StudyScreen } from "../study/StudyScreen.tsx";
import { TrainScreen } from "../training/TrainScreen.tsx";
import { TuningScreen } from "../tuning/TuningScreen.tsx";
import { Button, IconButton } from "../ui/Button.tsx";
import { Empty } from "../ui/Empty.tsx";
import { ViewerScreen } from "../viewer/ViewerScreen.tsx";
import { DropZone } from "../workspace/DropZone.tsx";
import { OpenDialog } from "../workspace/OpenDialog.tsx";
import { WorkspaceScreen } from "../workspace/WorkspaceScreen.tsx";
import { commandKey } from "./commands.ts";
import { Header } from "./Header.tsx";
import { ShortcutsDialog } from "./ShortcutsDialog.tsx";
import { dismiss, showDialog, useApp } from "./store.ts";
import { usePalette } from "./theme.ts";
import { useKeys } from "./use-keys.ts";

const SCREENS = {
  workspace: WorkspaceScreen,
  viewer: ViewerScreen,
  dashboard: DashboardScreen,
  tuning: TuningScreen,
  dataset: DatasetScreen,
  train: TrainScreen,
  study: StudyScreen,
};
const DIALOGS = { open: OpenDialog, import: ImportDialog, rollout: RolloutDialog, shortcuts: ShortcutsDialog };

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
          <p>{text}</p>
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
      <DropZone />
      <Notices />
    </div>
  );
}
