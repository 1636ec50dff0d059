import { useCallback, useState } from "react";
import { attempt } from "../../store/app.ts";
import { usePlacing } from "../../store/gauges.ts";
import { useViewer } from "../../store/viewer.ts";
import { PlayerView } from "../../ui/player/PlayerView.tsx";
import type { Panel } from "../../ui/player/panels.ts";
import { particleAt, type ViewerPicture } from "../../ui/player/picture.ts";
import { GaugePanel } from "./GaugePanel.tsx";
import { Inspector, type Reading, readParticle } from "./Inspector.tsx";
import { placeGauge } from "./placing.ts";

/** The particles, with a particle's figures and the gauges beside them. */
export function Viewport({ panels }: { panels: Panel[] }) {
  const [reading, setReading] = useState<Reading | null>(null);
  const showsGauges = useViewer((state) => state.showsGauges);
  const isPlacing = usePlacing(({ kind }) => kind !== null);
  const onPicture = useCallback((picture: ViewerPicture) => setReading(readParticle(picture)), []);

  function pick(picture: ViewerPicture, x: number, y: number) {
    if (isPlacing) attempt(placeGauge(picture, x, y));
    else useViewer.setState({ selected: particleAt(picture, x, y) });
  }

  return (
    <div className="viewport-row">
      <PlayerView panels={panels} className={isPlacing ? "placing" : undefined} onPicture={onPicture} onClick={pick} />
      {reading && <Inspector reading={reading} />}
      {showsGauges && <GaugePanel panels={panels} />}
    </div>
  );
}
