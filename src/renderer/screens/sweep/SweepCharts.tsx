import { type Criterion, designChart, FIGURES, MOST_LINES, type Sweep } from "../../../api/contract.ts";
import { request } from "../../store/connection.ts";
import { seriesColour, usePalette } from "../../store/theme.ts";
import { useAnswer } from "../../store/use-answer.ts";
import { Chart } from "../../ui/charts/Chart.tsx";
import type { ChartData } from "../../ui/charts/chart-data.ts";

/** `shown` are the places of the designs whose curves are wanted, the most wanted first. */
export function SweepCharts({
  id,
  sweep,
  criterion,
  shown,
}: {
  id: string;
  sweep: Sweep;
  criterion: Criterion;
  shown: number[];
}) {
  const palette = usePalette();
  const { gauge, figure } = criterion;
  const designs = shown.slice(0, MOST_LINES).sort((a, b) => a - b);
  const { data } = useAnswer([id, gauge, designs, designs.map((place) => sweep.designs[place].runs[0])], () =>
    request("sweepCurves", { id, gauge, designs }),
  );
  const { lines, ...labels } = designChart(sweep, criterion);
  const figures: ChartData = {
    ...labels,
    title: `${gauge}: ${FIGURES[figure].toLowerCase()}, with its range`,
    bandNames: ["low", "high"],
    xTight: true,
    curves: lines.map(({ name, isSolver, points }, k) => ({
      name,
      points,
      colour: seriesColour(palette, k + 1),
      style: isSolver ? "dots" : undefined,
    })),
  };
  const overTime: ChartData = {
    title: `${gauge} over time${shown.length > MOST_LINES ? `, of the best ${MOST_LINES}` : ""}`,
    xLabel: data?.xLabel ?? "",
    yLabel: data?.yLabel ?? "",
    curves: (data?.curves ?? []).map(({ name, points }, k) => ({
      name,
      colour: seriesColour(palette, k),
      points: points.map(([x, y]) => ({ x, y })),
    })),
  };
  return (
    <div className="two-columns">
      <Chart data={figures} legend />
      <Chart data={overTime} legend />
    </div>
  );
}
