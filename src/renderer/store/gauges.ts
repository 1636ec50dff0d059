// The gauges that a person has placed. They belong to a domain, so they stay from one run of a tank to the next.
import { create } from "zustand";
import type { GaugeKind, WindowView } from "../../api/contract.ts";
import { prefer, useApp } from "./app.ts";

/** The workspace remembers the gauges of this many domains. */
const MOST_DOMAINS = 30;
const NONE: string[] = [];

/** The gauge that the next click in the viewer places, and the first point of one that takes two. */
export const usePlacing = create<{ kind: GaugeKind | null; start: number[] | null }>(() => ({
  kind: null,
  start: null,
}));

function keyOf({ domain, scene, dx }: WindowView): string {
  return (
    [...domain.lower, ...domain.upper].map((x, k) => Math.round((x - scene.frameOrigin[k % domain.dim]) / dx)).join() +
    dx.toPrecision(3) +
    (scene.units ?? "")
  );
}

/** The case's gauges, and then those that were placed. */
export function useGauges(view: WindowView | undefined): string[] {
  const placed = useApp(({ preferences }) => (view && preferences.gauges[keyOf(view)]) ?? NONE);
  return [...new Set([...Object.keys(view?.scene.gauges ?? {}), ...placed])];
}

export function changeGauges(view: WindowView, change: (gauges: string[]) => string[]): void {
  const key = keyOf(view);
  const { [key]: own = [], ...others } = useApp.getState().preferences.gauges;
  prefer({
    gauges: Object.fromEntries([...Object.entries(others).slice(-MOST_DOMAINS), [key, [...new Set(change(own))]]]),
  });
}
