import { rangeOf } from "../../../api/contract.ts";
import "./chart.css";
import { type MouseEvent, memo, type ReactNode, useRef } from "react";
import {
  Area,
  CartesianGrid,
  ComposedChart,
  Line,
  ReferenceLine,
  ResponsiveContainer,
  Tooltip,
  XAxis,
  YAxis,
} from "recharts";
import { type Axis, figure, linearAxis, logAxis, tickText } from "../../../api/contract.ts";
import { usePalette } from "../../store/theme.ts";
import { Button } from "../Button.tsx";
import { saveFile } from "../save-file.ts";
import { type ChartData, rowsOf } from "./chart-data.ts";
import { chartCsv, chartSvg } from "./chart-export.ts";

const MARGIN = { top: 8, right: 16, bottom: 4, left: 4 };
const Y_AXIS_WIDTH = 66;
/** Up to this many points, each is drawn as a dot. */
const FEW_POINTS = 25;

interface ChartProps {
  data: ChartData;
  /** An x to mark with a line. */
  marker?: number;
  /** Called with the x that is clicked, or reached with the arrow keys and confirmed with Enter. */
  onPick?: (x: number) => void;
  legend?: boolean;
  /** Shown after the buttons that save it, and under it. */
  action?: ReactNode;
  footer?: ReactNode;
}

function axesOf({ curves, log, tight, xNames, xEnd, xTight }: ChartData): { x: Axis; y: Axis; logarithmic: boolean } {
  const points = curves.flatMap((curve) => curve.points);
  const values = points.flatMap(({ y, band }) => [y ?? [], band ?? []].flat());
  const positive = values.filter((y) => y > 0);
  const logarithmic = Boolean(log) && positive.length > 0;
  const [first, last] = rangeOf(points.map(({ x }) => x));
  return {
    x: xNames
      ? { domain: [-0.3, xNames.length - 0.7], ticks: xNames.map((_, k) => k) }
      : linearAxis(xTight ? first : 0, xEnd ?? last),
    y: logarithmic ? logAxis(...rangeOf(positive)) : linearAxis(...rangeOf(tight ? values : [0, ...values])),
    logarithmic,
  };
}

export const Chart = memo(function Chart({ data, marker, onPick, legend, action, footer }: ChartProps) {
  const palette = usePalette();
  const plot = useRef<HTMLDivElement>(null);
  const active = useRef<number | undefined>(undefined);
  const { title, xLabel, yLabel, curves, xNames } = data;
  const { x, y, logarithmic } = axesOf(data);
  const rows = rowsOf(curves);
  type Row = (typeof rows)[number];
  const within = (value: number) => (logarithmic ? Math.max(value, y.domain[0]) : value);
  const text = { fill: palette.muted, fontSize: 11.5 };
  const xText = (value: number) =>
    xNames?.[value] ?? (Number.isInteger(value) && value < 1e7 ? value.toLocaleString("en") : tickText(value));

  function pick({ clientX, currentTarget }: MouseEvent) {
    const { left, width } = currentTarget.getBoundingClientRect();
    const start = MARGIN.left + Y_AXIS_WIDTH;
    const share = Math.min(1, Math.max(0, (clientX - left - start) / (width - start - MARGIN.right)));
    onPick?.(x.domain[0] + share * (x.domain[1] - x.domain[0]));
  }

  function tooltip({ label, active: shown }: { label?: string | number; active?: boolean }) {
    const row = shown ? rows.find((candidate) => candidate.x === Number(label)) : undefined;
    active.current = row?.x;
    return (
      row && (
        <div className="card chart-tip" role="status">
          <b>
            {xLabel} {xText(row.x)}
          </b>
          {curves.map(({ name, colour }, k) => (
            <div key={colour + name} className="row" hidden={!row.points[k]}>
              <span className="swatch" style={{ background: colour }} />
              <span className="grow clip">{name}</span>
              {figure(row.points[k]?.y ?? null)}
            </div>
          ))}
        </div>
      )
    );
  }

  function saveSvg() {
    const drawn = plot.current?.querySelector<SVGSVGElement>(".recharts-wrapper > svg");
    if (drawn) saveFile(title, "svg", chartSvg(drawn, data, palette));
  }

  return (
    <figure className="card chart" aria-label={title}>
      <figcaption className="row">
        <h3 className="grow clip" title={title}>
          {title}
        </h3>
        <Button tone="quiet" aria-label={`Save ${title} as SVG`} onClick={saveSvg}>
          SVG
        </Button>
        <Button tone="quiet" aria-label={`Save ${title} as CSV`} onClick={() => saveFile(title, "csv", chartCsv(data))}>
          CSV{" "}
        </Button>
        {action}
      </figcaption>
      {/* biome-ignore lint/a11y/noStaticElementInteractions: the chart inside takes the focus, and its events bubble here */}
      <div
        ref={plot}
        className={onPick ? "plot pickable" : "plot"}
        onClick={pick}
        onKeyDown={({ key }) => key === "Enter" && active.current !== undefined && onPick?.(active.current)}
      >
        <ResponsiveContainer>
          <ComposedChart data={rows} margin={MARGIN} aria-label={`${yLabel} against ${xLabel}`}>
            <CartesianGrid stroke={palette.line} />
            <XAxis
              dataKey="x"
              type="number"
              {...x}
              height={38}
              stroke={palette.muted}
              tick={text}
              tickFormatter={xText}
              label={{ value: xLabel, position: "insideBottom", ...text }}
            />
            <YAxis
              type="number"
              scale={logarithmic ? "log" : "linear"}
              {...y}
              allowDataOverflow
              width={Y_AXIS_WIDTH}
              stroke={palette.muted}
              tick={text}
              tickFormatter={tickText}
              label={{ value: yLabel, angle: -90, position: "insideLeft", textAnchor: "middle", offset: 4, ...text }}
            />
            <Tooltip content={tooltip} cursor={{ stroke: palette.muted }} isAnimationActive={false} />
            {curves.map(({ name, colour }, k) => (
              <Area
                key={colour + name}
                dataKey={(row: Row) => row.points[k]?.band?.map(within)}
                fill={colour}
                fillOpacity={0.2}
                stroke="none"
                activeDot={false}
                connectNulls
                isAnimationActive={false}
              />
            ))}
            {curves.map(({ name, colour, style, points }, k) => (
              <Line
                key={colour + name}
                dataKey={({ points: { [k]: point } }: Row) => (typeof point?.y === "number" ? within(point.y) : null)}
                type={data.binned ? "step" : "linear"}
                stroke={colour}
                strokeWidth={style === "bold" ? 3 : style === "dots" ? 0 : 1.6}
                strokeDasharray={style === "dashed" ? "5 4" : undefined}
                dot={
                  !data.binned &&
                  (points.length <= FEW_POINTS || style === "dots") && {
                    r: style === "dots" ? 4 : 2.5,
                    fill: colour,
                    strokeDasharray: "none",
                    clipDot: false,
                  }
                }
                connectNulls
                isAnimationActive={false}
              />
            ))}
            {marker !== undefined && <ReferenceLine x={marker} stroke={palette.text} strokeDasharray="2 3" />}
          </ComposedChart>
        </ResponsiveContainer>
      </div>
      {legend && <Legend curves={curves} />}
      {data.help && <small className="chart-help">{data.help}</small>}
      {footer}
    </figure>
  );
});

export function Legend({ curves }: { curves: Pick<ChartData["curves"][number], "name" | "colour">[] }) {
  return (
    <div className="legend">
      {curves.map(({ name, colour }) => (
        <span key={colour + name} className="clip">
          <span className="swatch" style={{ background: colour }} />
          {name}
        </span>
      ))}
    </div>
  );
}
