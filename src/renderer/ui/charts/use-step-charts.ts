import { useMemo } from "react";
import { request } from "../../store/connection.ts";
import { comparable, type ReadableRun, shortName, versionOf } from "../../store/selection.ts";
import { seriesColour, usePalette } from "../../store/theme.ts";
import { useAnswer } from "../../store/use-answer.ts";
import { stepCharts } from "./charts.ts";

/** The charts over time of those of `runs` that have finished. */
export function useStepCharts(runs: ReadableRun[], log: boolean) {
  const palette = usePalette();
  const finished = runs.filter(({ facts }) => facts.result);
  const plot = async (run: ReadableRun) => ({
    runId: run.id,
    version: versionOf(run),
    name: shortName(run, runs),
    colour: seriesColour(palette, runs.indexOf(run)),
    ownReference: finished.find((other) => comparable(run, other)) === run,
    scene: run.facts.result?.scene,
    series: await request("series", { runId: run.id }),
  });
  const { data: plotted, fault } = useAnswer([runs.map(({ name }) => name), runs.map(versionOf), palette.name], () =>
    Promise.all(finished.map(plot)),
  );
  const charts = useMemo(
    () =>
      plotted?.length
        ? stepCharts(plotted, log, palette.muted).filter(({ curves }) => curves.some(({ points }) => points.length > 0))
        : [],
    [plotted, log, palette],
  );
  return { plotted, charts, fault };
}
