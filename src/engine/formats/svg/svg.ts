// Charts and pictures of particles, as SVG that stands alone.

import { type Axis, linearAxis, logAxis, tickText } from "../../base/axes.ts";
import { rangeOf } from "../../base/lists.ts";

export interface PlotCurve {
  name: string;
  points: number[][];
  /** [x, lower, upper] */
  band?: number[][];
  /** `marked` is a line with a dot at each point. */
  style?: "dots" | "dashed" | "marked";
  /** An index into `COLOURS`. Default: its own. */
  colour?: number;
}

export interface Plot {
  xLabel: string;
  yLabel: string;
  log?: boolean;
  curves: PlotCurve[];
}

/** Told apart with any kind of colour vision. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#59616e", "#cc79a7", "#b8860b", "#56b4e9"];
const WIDTH = 520;
const PLOT_HEIGHT = 240;
const LEGEND = { columns: 4, row: 18, letter: 6 };

/** Text as it must stand in XML or HTML. */
export function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`).replace(/[^\P{Cc}\n]/gu, " ");
}

export function svg(width: number, height: number, title: string, parts: string[]): string {
  const open = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" role="img" font-family="sans-serif" font-size="12" fill="#1b2029">`;
  return [
    open,
    `<title>${escaped(title)}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...parts,
    "</svg>",
    "",
  ].join("\n");
}

export const text = (x: number | string, y: number | string, words: string, more = 'text-anchor="middle"') =>
  `<text x="${x}" y="${y}" ${more}>${escaped(words)}</text>`;

function scale({ domain: [low, high] }: Axis, from: number, to: number, warp: (value: number) => number) {
  return (value: number) =>
    (from + ((to - from) * (warp(Math.max(low, value)) - warp(low))) / (warp(high) - warp(low))).toFixed(1);
}

export function plot({ xLabel, yLabel, log: wantsLog, curves }: Plot): string {
  const longest = Math.max(...curves.map(({ name }) => name.length));
  const columns = Math.max(
    1,
    Math.min(LEGEND.columns, curves.length, Math.floor((WIDTH - 80) / (30 + LEGEND.letter * longest))),
  );
  const legendHeight = LEGEND.row * Math.ceil(curves.length / columns);
  const area = { left: 64, right: WIDTH - 16, top: 18 + legendHeight, bottom: 18 + legendHeight + PLOT_HEIGHT };
  const ys = curves.flatMap(({ points, band = [] }) => [...points, ...band].flatMap((point) => point.slice(1)));
  const log = wantsLog && ys.some((value) => value > 0);
  const x = linearAxis(...rangeOf(curves.flatMap(({ points }) => points.map(([value]) => value))));
  const y = log ? logAxis(...rangeOf(ys.filter((value) => value > 0))) : linearAxis(...rangeOf(ys));
  const [left, top] = [
    scale(x, area.left, area.right, Number),
    scale(y, area.bottom, area.top, log ? Math.log : Number),
  ];

  const drawn = curves.map(({ name, points, band = [], style, colour }, k) => {
    const ink = COLOURS[(colour ?? k) % COLOURS.length];
    const dots = (places: (number | string)[][]) =>
      places.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="3" fill="${ink}"/>`).join("");
    const draw = (places: (number | string)[][]) =>
      style === "dots"
        ? dots(places)
        : `<polyline points="${places.join(" ")}" fill="none" stroke="${ink}" stroke-width="1.8"${style === "dashed" ? ' stroke-dasharray="5 4"' : ""}/>${style === "marked" ? dots(places) : ""}`;
    const outline = [
      ...band.map(([at, , upper]) => [left(at), top(upper)]),
      ...band.map(([at, lower]) => [left(at), top(lower)]).reverse(),
    ];
    const [keyX, keyY] = [
      area.left + ((k % columns) * (area.right - area.left)) / columns,
      LEGEND.row * (1 + Math.floor(k / columns)),
    ];
    return [
      band.length > 0 ? `<polygon points="${outline.join(" ")}" fill="${ink}" opacity="0.18"/>` : "",
      draw(points.map(([a, b]) => [left(a), top(b)])),
      draw((style === "dots" ? [8] : [0, 16]).map((offset) => [keyX + offset, keyY])),
      text(keyX + 22, keyY + 4, name, ""),
    ].join("");
  });
  return svg(WIDTH, area.bottom + 44, `${yLabel} against ${xLabel}`, [
    ...x.ticks.map(
      (tick) =>
        `<path d="M${left(tick)} ${area.top}V${area.bottom}" stroke="#dde1e7"/>${text(left(tick), area.bottom + 16, tickText(tick))}`,
    ),
    ...y.ticks.map(
      (tick) =>
        `<path d="M${area.left} ${top(tick)}H${area.right}" stroke="#dde1e7"/>${text(area.left - 6, top(tick), tickText(tick), 'text-anchor="end" dy="4"')}`,
    ),
    text((area.left + area.right) / 2, area.bottom + 36, xLabel),
    text(-(area.top + area.bottom) / 2, 16, yLabel, 'text-anchor="middle" transform="rotate(-90)"'),
    ...drawn,
  ]);
}
