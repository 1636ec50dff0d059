import "./gauges.css";
import { type ReactNode, useMemo } from "react";
import {
  abscissaOf,
  type GaugeCurve,
  labelled,
  linesOf,
  quantityOf,
  short,
  shownUnit,
  signedPercent,
  withUnit,
} from "../../../api/contract.ts";
import { usePalette } from "../../store/theme.ts";
import { Callout } from "../Callout.tsx";
import { Chart } from "../charts/Chart.tsx";
import type { ChartData, Curve } from "../charts/chart-data.ts";
import type { Readings } from "./use-readings.ts";

/** `time` is that of a profile. The solver's curve is the first source's that has one. */
function chartOf({ name, scene, results }: Readings, time: number | undefined, grey: string): ChartData {
  const [{ result: first }] = results;
  const shown = time ?? first.peak.time;
  const curvesOf = (curve: GaugeCurve, name: string, colour: string, style?: Curve["style"]): Curve[] =>
    linesOf(first, curve, scene, shown).map(({ part, points }, k, all) => ({
      name: all.length > 1 ? `${name}, ${part}` : name,
      // The later components of a vector are paler.
      colour: `${colour}${["", "80", "50"][k]}`,
      style,
      points: points.map(([x, y]) => ({ x, y })),
    }));
  const reference = results.find(({ result }) => result.reference)?.result.reference;
  return {
    title: Object.hasOwn(scene.gauges, name) && name !== scene.gauges[name] ? `${name}: ${first.title}` : first.title,
    xLabel: abscissaOf(first, scene, shown),
    yLabel: labelled(scene, quantityOf(first.gauge, scene), first.unit),
    unit: shownUnit(scene, first.unit).name,
    curves: [
      ...results.flatMap(({ result, name, colour }) => curvesOf(result, name, colour)),
      ...(reference ? curvesOf(reference, "Solver", grey, "dashed") : []),
    ],
  };
}

function Peaks({ scene, results }: Readings) {
  const { name: unit, factor } = shownUnit(scene, results[0].result.unit);
  const { muted } = usePalette();
  const reference = results.find(({ result }) => result.reference)?.result.reference;
  const rows = [
    ...results.map(({ name, colour, result }) => ({
      name,
      colour,
      curve: result as GaugeCurve,
      errors: result.errors,
    })),
    ...(reference ? [{ name: "Solver", colour: muted, curve: reference, errors: undefined }] : []),
  ];
  const arrives = rows.some(({ curve }) => curve.arrival !== undefined);
  return (
    <table className="peaks">
      <thead>
        <tr>
          <td />
          <th className="number">Peak</th>
          <th className="number">At time</th>
          {arrives && <th className="number">Arrives</th>}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ name, colour, curve: { peak, arrival }, errors }) => (
          <tr key={colour + name}>
            <th scope="row" className="clip" title={name}>
              <span className="swatch" style={{ background: colour }} />
              {name}
            </th>
            <td className="number">
              {(factor * peak.value).toLocaleString("en", { maximumSignificantDigits: 3 })} {unit}{" "}
              {errors && <small>({signedPercent(errors.peak)})</small>}
            </td>
            <td className="number">
              {withUnit(scene, peak.time, "s", 3)}{" "}
              {errors && (
                <small>({`${errors.timeOfPeak < 0 ? "−" : "+"}${short(Math.abs(errors.timeOfPeak), 2)}`})</small>
              )}
            </td>
            {arrives && <td className="number">{arrival ? withUnit(scene, arrival, "s", 3) : "never"}</td>}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

interface Props {
  readings: Readings;
  /** The time that the viewer is at. */
  time?: number;
  onPick?(time: number): void;
  /** A button beside those that save the chart. */
  action?: ReactNode;
}

/** One gauge: its curves, and their peaks with the errors against the solver's in brackets. */
export function GaugeCard({ readings, time, onPick, action }: Props) {
  const { muted } = usePalette();
  const isProfile = readings.results[0]?.result.distances !== undefined;
  const profileTime = isProfile ? time : undefined;
  const data = useMemo(
    () => readings.results.length > 0 && chartOf(readings, profileTime, muted),
    [readings, profileTime, muted],
  );
  if (!data) {
    return (
      <div className="row">
        <div className="grow">{readings.fault ? <Callout tone="error">{readings.fault}</Callout> : readings.name}</div>
        {action}
      </div>
    );
  }
  return (
    <Chart
      data={data}
      marker={isProfile ? undefined : time}
      onPick={isProfile ? undefined : onPick}
      action={action}
      legend={data.curves.length > readings.results.length + 1}
      footer={<Peaks {...readings} />}
    />
  );
}
