import { create } from "zustand";
import {
  type EngineEvent,
  isActive,
  type JobItem,
  type JobProgress,
  messageOf,
  type Preferences,
  type Results,
  type WorkspaceState,
} from "../../api/contract.ts";
import { connect, request } from "./connection.ts";

export interface Notice {
  id: number;
  tone: "info" | "error";
  text: string;
}

interface AppState {
  workspace: WorkspaceState | null;
  capabilities: Results["capabilities"] | null;
  preferences: Preferences;
  /** The progress of the job that is running. */
  progress: JobProgress | null;
  /** Why nothing can be asked of the engine, while that is so. */
  outage: string | null;
  /** Counts the engines that have answered, so that what was asked of an earlier one is asked again. */
  epoch: number;
  dialog: "open" | "import" | "geometry" | "rollout" | "export" | "shortcuts" | "doctor" | null;
  /** The page of the manual that is open, over any other dialog. */
  manualPage: string | null;
  jobsOpen: boolean;
  notices: Notice[];
}

export const useApp = create<AppState>(() => ({
  workspace: null,
  capabilities: null,
  preferences: {
    theme: "system",
    screen: "workspace",
    runs: [],
    tuning: null,
    dataset: null,
    cases: {},
    predictModel: null,
    gauges: {},
    density: 1,
  },
  progress: null,
  outage: null,
  epoch: 0,
  dialog: null,
  manualPage: null,
  jobsOpen: false,
  notices: [],
}));

/** The workspace's state. Screens can rely on it, because they are shown only once it has loaded. */
export function useWorkspace(): WorkspaceState {
  return useApp((state) => state.workspace) as WorkspaceState;
}

/** What the engine can train, export and import. It is known before any screen is shown, and does not change. */
export function capabilities(): Results["capabilities"] {
  return useApp.getState().capabilities as Results["capabilities"];
}

export const showDialog = (dialog: AppState["dialog"]) => useApp.setState({ dialog });

const INFO_MS = 6000;
let lastNotice = 0;

export function dismiss(id: number): void {
  useApp.setState(({ notices }) => ({ notices: notices.filter((notice) => notice.id !== id) }));
}

/** An error stays until it is dismissed. */
export function notify(tone: Notice["tone"], text: string): void {
  const id = ++lastNotice;
  useApp.setState(({ notices }) => ({
    notices: [...notices.filter((notice) => notice.text !== text).slice(-3), { id, tone, text }],
  }));
  if (tone === "info") setTimeout(() => dismiss(id), INFO_MS);
}

/** Shows an action's failure in the window's notice, for an action that has no better place for it. */
export function attempt(action: Promise<unknown>): void {
  action.catch((error: unknown) => notify("error", messageOf(error)));
}

/** Choosing runs takes the viewer off any dataset. */
export function prefer(wanted: Partial<Preferences>): void {
  const change = wanted.runs ? { dataset: null, ...wanted } : wanted;
  useApp.setState(({ preferences }) => ({ preferences: { ...preferences, ...change } }));
  // They hold for now even where they cannot be saved.
  request("setPreferences", change).catch(() => undefined);
}

function announce(before: JobItem[], after: JobItem[]): void {
  for (const job of after) {
    if (!before.some((old) => old.id === job.id && isActive(old))) continue;
    if (job.state === "failed") notify("error", `${job.name} failed. ${job.outcome}`);
    if (job.state === "done" && ["addScene", "export", "import", "simulate", "study", "train"].includes(job.task.kind))
      notify("info", job.outcome);
  }
}

async function load(): Promise<void> {
  try {
    if (useApp.getState().epoch === 0) useApp.setState({ preferences: await request("preferences", {}) });
    useApp.setState({ capabilities: await request("capabilities", {}) });
    await request("workspace", {});
    useApp.setState(({ epoch }) => ({ outage: null, epoch: epoch + 1 }));
  } catch (error) {
    useApp.setState({ outage: messageOf(error) });
  }
}

function onEvent(message: EngineEvent): void {
  if (message.event === "progress") {
    useApp.setState({ progress: message.progress });
  } else if (message.event === "workspace") {
    const { workspace, progress } = useApp.getState();
    announce(workspace?.jobs ?? [], message.state.jobs);
    const stillRunning = message.state.jobs.some(({ id, state }) => id === progress?.id && state === "running");
    useApp.setState({ workspace: message.state, progress: stillRunning ? progress : null });
  } else if (message.restarting) {
    notify(
      "error",
      `The engine crashed (${message.cause}) and has been restarted. Your work is safe, and an interrupted job can be retried from Jobs.`,
    );
    void load();
  } else {
    useApp.setState({ outage: `The engine keeps crashing (${message.cause}). Restart Neural SPH.` });
  }
}

export function startApp(): void {
  const lost =
    "The connection to the engine is lost. If neural-sph serve was restarted, open the new address that it printed.";
  connect({ onEvent, onLink: (up) => (up ? void load() : useApp.setState({ outage: lost })) });
  // The command line may have written to the workspace meanwhile.
  addEventListener("focus", () => request("workspace", {}).catch(() => undefined));
}
