// The cases that are being edited. They are kept in the workspace's preferences, so that they survive a reload.
import { create } from "zustand";
import { prefer, useApp } from "./app.ts";
import { request } from "./connection.ts";
import { useViewer, watchRuns } from "./viewer.ts";

/** The name under which a case that was reopened is listed beside the bundled ones. */
export const REOPENED = "reopened";
/** That of the case around the tank that was dropped last. */
export const OWN_TANK = "own-tank";

type CaseScreen = "predict" | "dataset";
const USUAL_CASES = { predict: "flume", dataset: "ldc2d" };

/** What is typed into the Predict screen's other fields. */
export const usePredictFields = create<
  Partial<Record<"duration" | "dx" | "seed", string>> & { quality?: "" | "draft" | "fine" }
>(() => ({}));

/** Which case a screen shows, and the text of each that has been edited there. */
export function useCaseDraft(screen: CaseScreen) {
  return useApp((state) => state.preferences.cases[screen]) ?? { chosen: USUAL_CASES[screen], edits: {} };
}

/** Chooses a case, and with `text` edits it. */
export function setCase(screen: CaseScreen, chosen: string, text?: string): void {
  const { cases } = useApp.getState().preferences;
  const edits = { ...cases[screen]?.edits, ...(text !== undefined && { [chosen]: text }) };
  prefer({ cases: { ...cases, [screen]: { chosen, edits } } });
}

export async function reopenDataset(id: string): Promise<void> {
  setCase("dataset", REOPENED, await request("datasetCase", { id }));
  prefer({ screen: "dataset" });
}

export async function reopenPrediction(runId: string): Promise<void> {
  const { caseText, modelId, settings } = await request("predictionOrder", { runId });
  const draft = useApp.getState().preferences.cases.predict;
  if (draft?.edits[draft.chosen] !== caseText) setCase("predict", REOPENED, caseText);
  const { duration = "", dx = "", quality = "", seed } = settings;
  usePredictFields.setState({ duration: String(duration), dx: String(dx), quality, seed: String(seed || "") });
  prefer({ screen: "predict", predictModel: modelId });
}

/** Predicts a run's scene again, `dx` apart in the case's unit, and shows the gauges of both. */
export async function rerunAt(runId: string, dx: number): Promise<void> {
  const { settings, ...order } = await request("predictionOrder", { runId });
  const finer = await request("startPrediction", {
    ...order,
    settings: { ...settings, dx, quality: undefined, check: false },
  });
  prefer({ runs: [runId, finer], screen: "dashboard" });
}

/** Opens an example where it is best seen: its scene to be predicted, or its runs. */
export async function openExample(name: string): Promise<void> {
  const opened = await request("openExample", { name });
  if (Array.isArray(opened)) return watchRuns(opened);
  setCase("predict", opened.case);
  usePredictFields.setState({}, true);
  prefer({ screen: "predict", predictModel: opened.modelId });
}

export const watchPrediction = (runId: string) => watchPredictions([runId]);

export function watchPredictions(runIds: string[]): void {
  useViewer.setState(({ field }) => ({ field: field === "density" ? "speed" : field }));
  watchRuns(runIds);
}
