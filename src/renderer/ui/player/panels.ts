// Which runs stand side by side, and how far each has got.
import { useMemo } from "react";
import type { DatasetItem, Side, SplitName, Trial, WindowAddress, WindowView } from "../../../api/contract.ts";
import { useApp } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { isSolver, type ReadableRun, shareWindow, shortName, versionOf } from "../../store/selection.ts";
import { useAnswer } from "../../store/use-answer.ts";
import { jobOf } from "../runs/RunStatus.tsx";

const MOST_RUNS = 3;

export interface Panel {
  label: string;
  /** The panel's run. Absent when a dataset is shown by itself. */
  run?: ReadableRun;
  /** In place of a run: a trial of a tuning, and the steps that it was to take. */
  trial?: Trial & { steps: number };
  place: WindowAddress;
  side: Side;
  windowIndex: number;
  view: WindowView;
  /** Names these frames in the cache. */
  key: string;
}

/** Predictions of different scenes share a timeline by their time. */
function canStandBeside(a: ReadableRun, b: ReadableRun, index: number): boolean {
  const [own, other] = [a.facts, b.facts];
  const areScenes =
    own.isPrediction && other.isPrediction && own.dim === other.dim && own.inputFrames === other.inputFrames;
  return areScenes || shareWindow(a, b, index);
}

/** The runs that can share a timeline with the first, and the windows that they have in common. */
export function sideBySide(selected: ReadableRun[]): { runs: ReadableRun[]; windows: number[] } {
  const runs = selected.filter((run) => canStandBeside(run, selected[0], 0)).slice(0, MOST_RUNS);
  const windows = (runs[0]?.facts.windows ?? [])
    .map((_, index) => index)
    .filter((index) => runs.every((run) => canStandBeside(run, runs[0], index)));
  return { runs, windows };
}

export function usePanels(runs: ReadableRun[], windowIndex: number): { panels?: Panel[]; fault?: string } {
  const ask = () =>
    Promise.all(
      runs.map(async (run) => ({
        run,
        windowIndex,
        place: { runId: run.id, window: windowIndex },
        view: await request("window", { runId: run.id, window: windowIndex }),
      })),
    );
  const { data, fault } = useAnswer(
    [runs.map(versionOf), runs.map(({ name }) => name), windowIndex],
    runs.length > 0 ? ask : undefined,
  );
  const panels = useMemo(() => {
    if (!data) return undefined;
    const longest = data.reduce((best, other) =>
      other.view.lengths.reference > best.view.lengths.reference ? other : best,
    );
    const panel = (source: typeof longest, side: Side, label: string) => ({
      ...source,
      side,
      label,
      key: `${versionOf(source.run)}/${source.windowIndex}/${side}`,
    });
    const runs = data.map(({ run }) => run);
    const labelOf = (run: ReadableRun) =>
      run.facts.isPrediction && runs.length === 1 ? (isSolver(run) ? "Solver" : "Prediction") : shortName(run, runs);
    const solver = isSolver(longest.run) ? "Solver, second run" : "Solver";
    const { isPrediction, extrapolate } = longest.run.facts;
    return [
      ...(isPrediction && extrapolate ? [] : [panel(longest, "reference", isPrediction ? solver : "Reference")]),
      ...data.map((source) => panel(source, "predicted", labelOf(source.run))),
    ];
  }, [data]);
  return { panels, fault };
}

export function useDatasetPanels(
  { id, name, facts }: DatasetItem,
  split: SplitName,
  windowIndex: number,
): { panels?: Panel[]; fault?: string } {
  const place = { datasetId: id, split, window: windowIndex };
  const key = JSON.stringify([place, facts?.velocity, facts?.splits]);
  const { data: panels, fault } = useAnswer(
    [key, name],
    async (): Promise<Panel[]> => [
      { label: name, place, side: "reference", windowIndex, key, view: await request("window", place) },
    ],
  );
  return { panels, fault };
}

/** Whether every predicted frame has one of the solver's to be measured against. */
export function hasErrors(panels: Panel[]): boolean {
  return panels.every(({ run }) => run && !run.facts.extrapolate);
}

const motionKeys = new WeakMap<Panel, string>();

/** One camera can stand in the laboratory only of tanks that move alike. */
export function shareMotion(panels: Panel[]): boolean {
  const keyOf = (panel: Panel) => {
    const { motion, parameters = {} } = panel.view.scene;
    const text = motionKeys.get(panel) ?? JSON.stringify(motion ?? null);
    motionKeys.set(panel, text);
    return text + JSON.stringify(Object.entries(parameters).filter(([name]) => text.includes(name)));
  };
  return panels.length === 1 || new Set(panels.map(keyOf)).size === 1;
}

/** Bridges the moment between a job's last report and the finished run's description. */
const furthest = new WeakMap<Panel, number>();

/** The last step that a panel can show now, and whether more are being computed for it at this moment. */
export function reachOf(panel: Panel): { step: number; growing: boolean } {
  const { run, side, view, windowIndex } = panel;
  const { workspace, progress } = useApp.getState();
  const job = side === "predicted" && run && !run.facts.result ? jobOf(run, workspace?.jobs ?? []) : undefined;
  const made = progress && progress.id === job?.id ? (progress.frames[windowIndex] ?? 0) : 0;
  // A job that was stopped has taken its frames with it.
  const lost = job !== undefined && job.state !== "running" && job.state !== "done";
  const frames = lost ? view.inputFrames : Math.max(furthest.get(panel) ?? view.lengths[side], made);
  furthest.set(panel, frames);
  const step = frames - view.inputFrames;
  return { step, growing: job?.state === "running" && step < (run?.facts.steps ?? 0) };
}

/** The step of `to` that is nearest in time to a step of `from`. */
export function sameTime(from: Panel, to: Panel, step: number): number {
  const before = from.view.inputFrames - 1;
  return Math.round(((before + step) * from.view.frameTime) / to.view.frameTime) - before;
}

/** The step of the timeline at which a panel waits for more frames, if one does. */
export function growingStep(panels: Panel[]): number | undefined {
  const panel = panels.find((own) => reachOf(own).growing);
  return panel && sameTime(panel, panels[0], reachOf(panel).step);
}

export function stepsOf(panels: Panel[]): { first: number; last: number; stride: number } {
  const [{ view }] = panels;
  const { inputFrames, lengths, stride } = view;
  const beyond = panels.map((panel) =>
    sameTime(panel, panels[0], panel.run?.facts.extrapolate ? panel.run.facts.steps : (panel.trial?.steps ?? 0)),
  );
  const last = Math.max(lengths.reference - inputFrames, ...beyond);
  return { first: 1 - inputFrames, last: last - (last % stride), stride };
}

export function timeOf({ view }: Panel, step: number): number {
  return (view.scene.startTime ?? 0) + (view.firstFrame + view.inputFrames - 1 + step) * view.frameTime;
}
