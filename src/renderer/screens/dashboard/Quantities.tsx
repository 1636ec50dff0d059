import { Gauge } from "lucide-react";
import { prefer } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { useGauges } from "../../store/gauges.ts";
import { type ReadableRun, shareWindow, shortName, versionOf } from "../../store/selection.ts";
import { seriesColour, usePalette } from "../../store/theme.ts";
import { useAnswer } from "../../store/use-answer.ts";
import { useViewer } from "../../store/viewer.ts";
import { Button } from "../../ui/Button.tsx";
import { GaugeCard } from "../../ui/gauges/GaugeCard.tsx";
import { useReadings } from "../../ui/gauges/use-readings.ts";

/** The gauges of the first finished run's domain, or the usual ones, on the first window of each run that shares it. */
export function Quantities({ runs }: { runs: ReadableRun[] }) {
  const palette = usePalette();
  const finished = runs.filter(({ facts }) => facts.result);
  const [first] = finished;
  const { data: view } = useAnswer(
    first && versionOf(first),
    first && (() => request("window", { runId: first.id, window: 0 })),
  );
  const placed = useGauges(view);
  const sources = finished
    .filter((run) => shareWindow(run, first, 0) || (run.facts.isPrediction && first.facts.isPrediction))
    .map((run) => ({
      place: { runId: run.id, window: 0 },
      version: versionOf(run),
      name: shortName(run, runs),
      colour: seriesColour(palette, runs.indexOf(run)),
    }));
  const { readings, fresh } = useReadings(sources, placed.length > 0 ? placed : (view?.usualGauges ?? []), view?.scene);
  if (!first) return null;
  function place() {
    useViewer.setState({ showsGauges: true });
    prefer({ screen: "viewer", dataset: null });
  }
  return (
    <>
      <div className="row wrap">
        <h2>Gauges</h2>
        <small className="grow">
          {fresh
            ? "In the first window. In brackets is each peak's error against the solver's."
            : "Reading the gauges…"}
        </small>
        <Button icon={Gauge} onClick={place}>
          Place gauges
        </Button>
      </div>
      <div className="charts gauge-charts">
        {readings.map((one) => (
          <GaugeCard key={one.name} readings={one} />
        ))}
      </div>
    </>
  );
}
