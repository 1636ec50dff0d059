import { linearAxis, logAxis, tickText } from "../src/renderer/dashboard/chart-data.ts";

const [WIDTH, HEIGHT] = [520, 320];
const AREA = { left: 64, right: WIDTH - 16, top: 36, bottom: HEIGHT - 44 };
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#59616e"];

/** An SVG of curves, each `{ name, points: [[x, y], …], dots?, colour? }`. All its text is our own. */
export function plot({ xLabel, yLabel, log, curves }) {
  const all = (axis) => curves.flatMap(({ points }) => points.map((point) => point[axis]));
  const x = linearAxis(Math.min(...all(0)), Math.max(...all(0)));
  const y = (log ? logAxis : linearAxis)(Math.min(...all(1)), Math.max(...all(1)));
  const scale = (axis, from, to, warp) => (value) =>
    (
      from +
      ((to - from) * (warp(value) - warp(axis.domain[0]))) / (warp(axis.domain[1]) - warp(axis.domain[0]))
    ).toFixed(1);
  const [left, top] = [
    scale(x, AREA.left, AREA.right, Number),
    scale(y, AREA.bottom, AREA.top, log ? Math.log : Number),
  ];
  const text = (atX, atY, words, more = 'text-anchor="middle"') =>
    `<text x="${atX}" y="${atY}" ${more}>${words}</text>`;
  const parts = [
    ...x.ticks.map(
      (tick) =>
        `<path d="M${left(tick)} ${AREA.top}V${AREA.bottom}" stroke="#dde1e7"/>${text(left(tick), AREA.bottom + 16, tickText(tick))}`,
    ),
    ...y.ticks.map(
      (tick) =>
        `<path d="M${AREA.left} ${top(tick)}H${AREA.right}" stroke="#dde1e7"/>${text(AREA.left - 6, top(tick), tickText(tick), 'text-anchor="end" dy="4"')}`,
    ),
    text((AREA.left + AREA.right) / 2, HEIGHT - 8, xLabel),
    text(-(AREA.top + AREA.bottom) / 2, 16, yLabel, 'text-anchor="middle" transform="rotate(-90)"'),
    ...curves.map(({ name, points, dots, colour }, k) => {
      const ink = COLOURS[colour ?? k];
      const draw = (places) =>
        dots
          ? places.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="3" fill="${ink}"/>`).join("")
          : `<polyline points="${places.join(" ")}" fill="none" stroke="${ink}" stroke-width="1.8"/>`;
      const key = AREA.left + (k * (AREA.right - AREA.left)) / curves.length;
      return (
        draw(points.map(([a, b]) => [left(a), top(b)])) +
        draw(
          dots
            ? [[key + 8, 18]]
            : [
                [key, 18],
                [key + 16, 18],
              ],
        ) +
        text(key + 22, 22, name, "")
      );
    }),
  ];
  const open = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" width="${WIDTH}" font-family="sans-serif" font-size="12" fill="#1b2029">`;
  return [
    open,
    `<title>${yLabel} against ${xLabel}</title>`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    ...parts,
    "</svg>",
    "",
  ].join("\n");
}
