import { ChartLine } from "lucide-react";
import { useMemo, useState } from "react";
import { request } from "../../store/connection.ts";
import { type ReadableRun, shortName, useSelectedRuns } from "../../store/selection.ts";
import { seriesColour, usePalette } from "../../store/theme.ts";
import { useAnswer } from "../../store/use-answer.ts";
import { showStep, useViewer } from "../../store/viewer.ts";
import { Callout, Warnings } from "../../ui/Callout.tsx";
import { Chart, Legend } from "../../ui/charts/Chart.tsx";
import type { ChartData } from "../../ui/charts/chart-data.ts";
import { explaining, histogramCharts, type Plotted } from "../../ui/charts/charts.ts";
import { useStepCharts } from "../../ui/charts/use-step-charts.ts";
import { Segmented } from "../../ui/fields.tsx";
import { NoRuns, RunPicker } from "../../ui/runs/RunPicker.tsx";
import { Scroller } from "../../ui/Scroller.tsx";
import { Quantities } from "./Quantities.tsx";
import { Summary } from "./Summary.tsx";
import { Verdicts } from "./Verdicts.tsx";

const SCALES = [
  ["log", "Log"],
  ["linear", "Linear"],
] as const;

function Histograms({ plotted }: { plotted: Plotted[] }) {
  const { muted } = usePalette();
  const { data, fault } = useAnswer(
    plotted.map(({ version, name, colour }) => [version, name, colour]),
    () =>
      Promise.all(
        plotted.map(async (run) => ({ ...run, histograms: await request("histograms", { runId: run.runId }) })),
      ),
  );
  const charts = useMemo(() => data && histogramCharts(data, muted), [data, muted]);
  if (fault) return <Callout tone="error">{fault}</Callout>;
  return (
    <div className="charts">
      {charts?.map((chart) => (
        <Chart key={chart.title} data={chart} />
      ))}
    </div>
  );
}

/** The verdicts come first, with the charts that explain them. */
function Figures({ runs, log }: { runs: ReadableRun[]; log: boolean }) {
  const step = useViewer((state) => state.step);
  const { plotted, charts, fault } = useStepCharts(runs, log);
  const results = runs.flatMap(({ facts }) => facts.result ?? []);
  const first = explaining(
    charts,
    results.map(({ verdict }) => verdict),
  );
  const overTime = (own: ChartData[]) => (
    <div className="charts">
      {own.map((chart) => (
        <Chart key={chart.title} data={chart} marker={step > 0 ? step : undefined} onPick={showStep} />
      ))}
    </div>
  );
  return (
    <>
      <Verdicts runs={runs} />
      {fault && <Callout tone="error">{fault}</Callout>}
      {plotted?.length === 0 && (
        <p className="loading">The charts appear when a run has finished. Meanwhile the viewer shows its frames.</p>
      )}
      {first.length > 0 && overTime(first)}
      <Warnings of={new Set(results.flatMap(({ warnings }) => warnings))} />
      <Quantities runs={runs} />
      <div className="row">
        <h2>Every metric</h2>
        <small>Means over the windows, with quartile bands. Click a chart to see that step in the viewer.</small>
      </div>
      <div className="card">
        <Summary runs={runs} />
      </div>
      {plotted && plotted.length > 0 && (
        <>
          {overTime(charts.filter((chart) => !first.includes(chart)))}
          <div className="row">
            <h2>Histograms</h2>
            <small>Of the fluid, over the first window.</small>
          </div>
          <Histograms plotted={plotted} />
        </>
      )}
    </>
  );
}

export function DashboardScreen() {
  const runs = useSelectedRuns();
  const palette = usePalette();
  const [scale, setScale] = useState<"log" | "linear">("log");
  return (
    <>
      <div className="toolbar">
        <RunPicker />
        {runs.length > 0 && (
          <>
            <Segmented label="Scale of the errors" value={scale} choices={SCALES} onChange={setScale} />
            <Legend
              curves={[
                ...runs.map((run, index) => ({ name: shortName(run, runs), colour: seriesColour(palette, index) })),
                { name: "Reference (dashed)", colour: palette.muted },
              ]}
            />
          </>
        )}
      </div>
      {runs.length === 0 ? (
        <NoRuns icon={ChartLine} purpose="to compare their errors over time" />
      ) : (
        <Scroller label="Figures">
          <Figures runs={runs} log={scale === "log"} />
        </Scroller>
      )}
    </>
  );
}
