import { centreOf, rangeOf } from "../../../api/contract.ts";
import type { Mark } from "./marks.ts";

/** The least half width of the ring around a flaw, in pixels. */
const RING = 11;

/** `pixelOf` gives the place of a point of the scene in the picture. */
export function Marks({ marks, pixelOf }: { marks: Mark[]; pixelOf(point: number[]): number[] }) {
  return marks.map((mark) => {
    const { label, kind, from, to } = mark;
    const key = `${label} ${from}`;
    if (kind === "gauge") {
      const [[x0, y0], [x, y]] = [from, to].map(pixelOf);
      return (
        <g key={key} className="gauge-mark">
          <path d={`M${x0},${y0}L${x},${y}`} />
          <circle cx={x} cy={y} r={3.5} />
          <text x={x + 7} y={y - 5}>
            {label}
          </text>
        </g>
      );
    }
    const corners = Array.from({ length: 2 ** from.length }, (_, bits) =>
      pixelOf(from.map((x, axis) => ((bits >> axis) & 1 ? to[axis] : x))),
    );
    const [rx, ry] = [0, 1]
      .map((k) => rangeOf(corners.map((corner) => corner[k])))
      .map(([least, most]) => Math.max(RING, 0.6 * (most - least)));
    const [x, y] = pixelOf(centreOf(mark));
    return (
      <g key={key} className="flaw-mark">
        <ellipse cx={x} cy={y} rx={rx} ry={ry} />
        <text x={x} y={y - ry - 5} textAnchor="middle">
          {label}
        </text>
      </g>
    );
  });
}
