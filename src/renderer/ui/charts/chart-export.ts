import { sheetCsv } from "../../../api/contract.ts";
import { FONT, type Palette } from "../../store/theme.ts";
import { type ChartData, rowsOf } from "./chart-data.ts";

export function chartCsv({ curves, xLabel, xNames, unit, bandNames = ["q25", "q75"] }: ChartData): Blob {
  const banded = curves.map(({ points }) => points.some(({ band }) => band));
  const head = curves
    .flatMap(({ name }, k) => (banded[k] ? [name, ...bandNames.map((end) => `${name} ${end}`)] : [name]))
    .map((name) => (unit ? `${name} (${unit})` : name));
  const rows = rowsOf(curves).map(({ x, points }) => [
    xNames?.[x] ?? x,
    ...points.flatMap((point, k) => (banded[k] ? [point?.y, point?.band?.[0], point?.band?.[1]] : [point?.y])),
  ]);
  return new Blob([sheetCsv([[xLabel, ...head], ...rows], "\r\n")], {
    type: "text/csv",
  });
}

const TITLE_HEIGHT = 36;
const LEGEND_ROW = 18;

function element(name: string, attributes: Record<string, string | number>, text?: string): SVGElement {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, String(value));
  // XML cannot hold control characters.
  if (text) node.textContent = text.replace(/\p{Cc}/gu, " ");
  return node;
}

/** The drawn chart, with its title and legend, as a file that stands alone. */
export function chartSvg(drawn: SVGSVGElement, { title, curves }: ChartData, palette: Palette): Blob {
  const { width, height } = drawn.getBoundingClientRect();
  const whole = TITLE_HEIGHT + height + LEGEND_ROW * curves.length + 12;
  const root = element("svg", {
    width,
    height: whole,
    viewBox: `0 0 ${width} ${whole}`,
    "font-family": FONT,
    "font-size": 12,
  });
  const plot = element("g", { transform: `translate(0 ${TITLE_HEIGHT})` });
  plot.append(...drawn.cloneNode(true).childNodes);
  // What is left in these only concerns the pointer.
  for (const node of plot.querySelectorAll("[style]")) node.removeAttribute("style");
  root.append(
    element("rect", { width, height: whole, fill: palette.background }),
    element("text", { x: 12, y: 24, fill: palette.text, "font-size": 14, "font-weight": 600 }, title),
    plot,
    ...curves.flatMap(({ name, colour }, k) => {
      const y = TITLE_HEIGHT + height + LEGEND_ROW * (k + 0.5);
      return [
        element("rect", { x: 12, y: y - 2, width: 16, height: 3, fill: colour }),
        element("text", { x: 34, y: y + 4, fill: palette.text }, name),
      ];
    }),
  );
  return new Blob([new XMLSerializer().serializeToString(root)], { type: "image/svg+xml" });
}
