// The runs that the viewer and the dashboard show.
import { useMemo } from "react";
import { counted, extentOf, type RunItem } from "../../api/contract.ts";
import { prefer, useApp, useWorkspace } from "./app.ts";

export type ReadableRun = RunItem & { facts: NonNullable<RunItem["facts"]> };

export function isReadable(run: RunItem | undefined): run is ReadableRun {
  return Boolean(run?.facts);
}

export function subtitleOf({ model, dataset, split, windows, steps, isPrediction }: ReadableRun["facts"]): string {
  if (isPrediction) return `Predicted by ${model}; ${counted(steps, "step")}`;
  return `${model} on ${dataset}; ${split}, ${extentOf(windows.length, steps)}`;
}

/** The selected runs in the order they were chosen, which makes the first the baseline. */
export function useSelectedRuns(): ReadableRun[] {
  const { runs } = useWorkspace();
  const ids = useApp((state) => state.preferences.runs);
  return useMemo(() => ids.map((id) => runs.find((run) => run.id === id)).filter(isReadable), [runs, ids]);
}

export function toggleRun(id: string): void {
  const { preferences, workspace } = useApp.getState();
  const others = preferences.runs.filter((other) => other !== id && workspace?.runs.some((run) => run.id === other));
  prefer({ runs: preferences.runs.includes(id) ? others : [...others, id] });
}

/** Changes when a run's frames or figures do. */
export function versionOf({ id, facts }: ReadableRun): string {
  return JSON.stringify([id, facts.result?.metrics]);
}

/** Whether two runs cover the same stretch of the same data in a window. */
export function shareWindow(a: ReadableRun, b: ReadableRun, index: number): boolean {
  const place = ({ facts }: ReadableRun) =>
    JSON.stringify([facts.dataFingerprint, facts.inputFrames, facts.windows[index]]);
  return place(a) === place(b);
}

/** Figures over other data or another length say nothing about each other. */
export function comparable(a: ReadableRun, b: ReadableRun): boolean {
  return shareWindow(a, b, 0) && a.facts.steps === b.facts.steps && a.facts.windows.length === b.facts.windows.length;
}

/** A run's name without the part after its dot, if all of `runs` have that part. */
export function shortName({ name }: ReadableRun, runs: ReadableRun[]): string {
  const [first, ...rest] = name.split(" · ");
  const shared = ` · ${rest.join(" · ")}`;
  return rest.length > 0 && runs.every((run) => run.name.endsWith(shared)) ? first : name;
}

/** Whether the solver makes every frame of it. */
export const isSolver = ({ facts }: RunItem) => facts?.isSolver === true;
