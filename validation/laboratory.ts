// Two dam breaks from the laboratory, read with our gauges off the solver and off the model `tank`.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { measure, predict } from "../src/engine/index.ts";

const G = 9.81;
const pairs = (text) => text.split(",").map((pair) => pair.trim().split(/\s+/).map(Number));

/**
 * Martin and Moyce (1952), Phil. Trans. R. Soc. A 244, figure 3, for a column a = 2.25 in wide and twice as high:
 * t √(2g/a) and the front over a. These and Buchner's figures were read off the plots by the PySPH project.
 */
const MARTIN_AND_MOYCE =
  pairs(`0.832 1.217, 1.219 1.474, 1.997 2.292, 2.547 2.995, 3.345 4.134, 4.034 4.944, 4.418 5.881,
  5.091 6.980, 5.685 7.945, 6.306 8.966`);

/** Buchner (2002), Green Water on Ship-type Offshore Structures, TU Delft: t √(g/H) and p/ρgH on the far wall, at 0.2 H. */
const BUCHNER =
  pairs(`2.084 0.011, 2.244 0.011, 2.494 0.017, 2.512 0.258, 2.590 0.455, 2.628 0.601, 2.738 0.691, 2.868 0.601,
  2.988 0.606, 3.109 0.573, 3.249 0.544, 3.519 0.539, 3.649 0.539, 3.909 0.550, 4.189 0.550, 4.339 0.556, 4.509 0.550,
  4.669 0.528, 4.869 0.522, 5.149 0.511, 5.319 0.539, 5.499 0.589, 5.648 0.617, 5.767 0.747, 5.836 0.887, 5.917 0.735,
  5.989 0.589, 6.199 0.561, 6.308 0.640, 6.460 0.477, 6.699 0.522, 6.860 0.415, 7.059 0.505, 7.210 0.415`);

/** Predicts and checks a tank of water in metres, 30 particles deep, and gives both curves of one gauge in the experiment's units. */
async function curvesOf({ size, column, duration, gauge, timeUnit, valueUnit }) {
  const folder = mkdtempSync(join(tmpdir(), "neural-sph-"));
  const path = join(folder, "case.yaml");
  const fluid = [{ from: [0, 0], to: column }];
  writeFileSync(
    path,
    JSON.stringify({
      size,
      walls: ["x", "y"],
      fluid,
      dx: column[1] / 30,
      viscosity: 1e-6,
      force: `0,${-G}`,
      duration: duration * timeUnit,
    }),
  );
  const run = await predict({ case: path, model: "tank", check: true, out: join(folder, "run") });
  const [result] = (await measure({ source: run, gauges: [gauge] })).gauges;
  rmSync(folder, { recursive: true });
  const scaled = ({ times, values }) => times.map((time, k) => [time / timeUnit, values[k] / valueUnit]);
  return { model: scaled(result), solver: scaled(result.reference), trust: run.trust };
}

export async function martinAndMoyce() {
  const a = 2.25 * 0.0254;
  const tank = { size: [11 * a, 2.6 * a], column: [a, 2 * a], duration: 6.5 };
  return {
    measured: MARTIN_AND_MOYCE,
    ...(await curvesOf({ ...tank, gauge: "front", timeUnit: Math.sqrt(a / (2 * G)), valueUnit: a })),
  };
}

export async function buchner() {
  const depth = 0.6;
  const tank = { size: [3.22, 1.8], column: [2 * depth, depth], duration: 7.3 };
  return {
    measured: BUCHNER,
    ...(await curvesOf({ ...tank, gauge: "pressure:3.22,0.12", timeUnit: Math.sqrt(depth / G), valueUnit: G * depth })),
  };
}

/** A curve's value at `x`, on the straight line between its points. */
export function valueAt(points, x) {
  const after = Math.max(
    1,
    points.findIndex(([other]) => other >= x),
  );
  const [[x0, y0], [x1, y1]] = [points[after - 1], points[after]];
  return y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
}
