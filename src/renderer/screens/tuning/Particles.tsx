import { type ReactNode, useEffect } from "react";
import { HOME, useViewer, type ViewerState } from "../../store/viewer.ts";
import { Callout } from "../../ui/Callout.tsx";
import { PlayerView } from "../../ui/player/PlayerView.tsx";
import type { Panel } from "../../ui/player/panels.ts";
import { Timeline } from "../../ui/player/Timeline.tsx";

/** Single particles, coloured by compression, because clumps are what the wizard is about. */
export const CLUMPS: Partial<ViewerState> = {
  field: "density",
  ranges: {},
  filled: false,
  walls: true,
  arrows: false,
  gaugeMarks: [],
  selected: null,
  follow: false,
};

/** The upper half of a page. Until there are `panels`, it shows its children. */
export function Particles({ panels, fault, children }: { panels?: Panel[]; fault?: string; children?: ReactNode }) {
  useEffect(() => {
    const playing = !matchMedia("(prefers-reduced-motion: reduce)").matches;
    useViewer.setState({ camera: HOME, slab: null, playing, loop: true });
  }, []);
  if (!panels) {
    return (
      <div className="viewport-row">
        <div className="stack before-particles">{fault ? <Callout tone="warning">{fault}</Callout> : children}</div>
      </div>
    );
  }
  return (
    <>
      <div className="viewport-row">
        <PlayerView panels={panels} look={CLUMPS} />
      </div>
      <Timeline panels={panels} />
    </>
  );
}
