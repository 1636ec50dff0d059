// The curves of a DXF file as chains of points.
export type Point = [x: number, y: number];

/** A curve gets a point for each degree that it turns, which keeps its area to 0.01%. */
const ANGLE_STEP = Math.PI / 180;
const POINTS_PER_SPAN = 24;

/** From the angle `start` on by `sweep`, around `centre`. `major` and `minor` lead to the points at 0 and at a quarter turn. */
export function arcPoints(centre: Point, major: Point, minor: Point, start: number, sweep: number): Point[] {
  const count = Math.max(1, Math.ceil(Math.abs(sweep) / ANGLE_STEP));
  return Array.from({ length: count + 1 }, (_, k) => {
    const angle = start + (sweep * k) / count;
    const along = (axis: number) => centre[axis] + Math.cos(angle) * major[axis] + Math.sin(angle) * minor[axis];
    return [along(0), along(1)];
  });
}

/** Anticlockwise, and a whole turn if the two are the same. */
export function sweepBetween(start: number, end: number): number {
  const sweep = (((end - start) % (2 * Math.PI)) + 2 * Math.PI) % (2 * Math.PI);
  return sweep < 1e-6 ? 2 * Math.PI : sweep;
}

/** The points after `from`. A bulge is the tangent of a quarter of the arc's angle, anticlockwise. */
export function bulgePoints(from: Point, to: Point, bulge = 0): Point[] {
  if (Math.abs(bulge) < 1e-9) return [to];
  const aside = (1 / bulge - bulge) / 4;
  const centre: Point = [
    (from[0] + to[0]) / 2 - aside * (to[1] - from[1]),
    (from[1] + to[1]) / 2 + aside * (to[0] - from[0]),
  ];
  const [x, y] = [from[0] - centre[0], from[1] - centre[1]];
  return [...arcPoints(centre, [x, y], [-y, x], 0, 4 * Math.atan(bulge)).slice(1, -1), to];
}

/** A rational B-spline, by de Boor's rule. Each control point is x, y and its weight. */
export function splinePoints(controls: number[][], knots: number[], degree: number): Point[] {
  const points: Point[] = [];
  for (let span = degree; span < controls.length; span++) {
    for (let k = points.length > 0 ? 1 : 0; knots[span + 1] > knots[span] && k <= POINTS_PER_SPAN; k++) {
      const t = knots[span] + ((knots[span + 1] - knots[span]) * k) / POINTS_PER_SPAN;
      const own = controls.slice(span - degree, span + 1).map(([x, y, weight]) => [x * weight, y * weight, weight]);
      for (let round = 1; round <= degree; round++) {
        for (let j = degree; j >= round; j--) {
          const [low, high] = [knots[span - degree + j], knots[span + 1 + j - round]];
          own[j] = own[j].map((x, axis) => own[j - 1][axis] + ((t - low) / (high - low)) * (x - own[j - 1][axis]));
        }
      }
      const [x, y, weight] = own[degree];
      points.push([x / weight, y / weight]);
    }
  }
  return points;
}
