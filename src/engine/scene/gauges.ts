// A gauge as a person types it, such as `height:3.5` or `force:baffle`. It runs in a browser.

import { InputError } from "../base/errors.ts";
import { didYouMean } from "../base/text.ts";
import { tidy } from "../base/units.ts";
import { FormulaError, quantityIn, splitAtCommas } from "../space/formula.ts";
import { COUNTED_OBSTACLES, containerName, nameKey } from "./bodies.ts";
import { hasWalls, importedWalls, obstaclesOf, type Scene } from "./scene.ts";

const COMPONENTS = ["u", "v", "w"];

/** A body by its name, an obstacle by its number along x, `obstacles` for all of them, or a point near any. */
export type Wall = string | number[];

/** All its coordinates are the scene's. */
export type Gauge =
  /** `place` has a coordinate for each level axis. */
  | { kind: "height"; place: number[] }
  | { kind: "front"; axis: number; sign: number }
  | { kind: "velocity" | "pressure"; point: number[] }
  /** `quantity` is speed, pressure, or the axis of a component of the velocity. */
  | { kind: "profile"; quantity: "speed" | "pressure" | number; from: number[]; to: number[] }
  | { kind: "volume"; from: number[]; to: number[] }
  | { kind: "force"; wall: Wall }
  | { kind: "moment"; wall: Wall; about: number[] }
  | { kind: "centre" };

export type GaugeKind = Gauge["kind"];

export const GAUGE_LABELS: Record<GaugeKind, string> = {
  height: "Water height",
  front: "Wave front",
  velocity: "Velocity",
  pressure: "Pressure",
  profile: "Profile",
  volume: "Volume",
  force: "Force",
  moment: "Moment",
  centre: "Centre of mass",
};
export const GAUGE_KINDS = Object.keys(GAUGE_LABELS) as GaugeKind[];

export const MOST_GAUGES = 50;

export const GAUGE_SYNTAX =
  "height:X, front, velocity:X,Y, pressure:X,Y, profile:speed:X,Y,X,Y, volume:X,Y,X,Y, force:right, force:BODY, moment:BODY:X,Y or centre";

/** What a load may be asked of. An inferred scene has no shapes, so its other walls are looked for when the gauge is read. */
function wallNames(scene: Scene): string[] {
  const { isInferred, sides, bodies, container } = scene;
  if (isInferred) return [...importedWalls(scene), ...sides.flat(), "obstacles", "obstacle1"];
  return [...bodies.map(({ name }) => name), ...(container ? [containerName(container)] : [])];
}

function usageOf(kind: GaugeKind, scene: Scene): string {
  const axes = scene.axes.map((name) => name.toUpperCase());
  const point = axes.join();
  const wall = `one of ${wallNames(scene).join(", ")}, or a point ${point} on a wall`;
  return {
    height: `height:${axes.toSpliced(scene.up.axis, 1)}`,
    front: "front, or with a direction, as in front:-x",
    velocity: `velocity:${point}`,
    pressure: `pressure:${point}`,
    profile: `profile:speed:${point},${point}, for the line between two points; or pressure, ${COMPONENTS.slice(0, axes.length).join(" or ")} instead of speed`,
    volume: `volume:${point},${point}, for the box between two corners`,
    force: `force: and ${wall}`,
    moment: `moment:BODY:${point}, for the moment about that point, where BODY is ${wall}`,
    centre: "centre, with nothing after it",
  }[kind];
}

/** `count` lengths, or undefined if the text has another number of parts. @throws FormulaError */
function lengthsIn(text: string, count: number, scene: Scene): number[] | undefined {
  const parts = splitAtCommas(text);
  return parts.length === count ? parts.map((part) => tidy(quantityIn(part, scene, "length").value)) : undefined;
}

type Refuse = (problem: string, remedy: string) => InputError;

function wallIn(text: string, scene: Scene, refuse: Refuse): Wall | undefined {
  if (text.includes(",")) return lengthsIn(text, scene.size.length, scene);
  const key = nameKey(text);
  const { axis, sign } = scene.up;
  const [floor, ceiling] = sign > 0 ? scene.sides[axis] : scene.sides[axis].toReversed();
  const word = key === "floor" ? floor : key === "ceiling" ? ceiling : key === "obstacle" ? "obstacles" : key;
  const body = scene.bodies.find(({ name }) => nameKey(name) === word);
  const named = body?.name ?? importedWalls(scene).find((name) => nameKey(name) === key);
  if (named) return named;
  if (scene.container && [nameKey(containerName(scene.container)), "container"].includes(word))
    return containerName(scene.container);
  const isCounted = COUNTED_OBSTACLES.test(word);
  if (scene.isInferred) return isCounted || scene.sides.flat().includes(word) ? word : undefined;
  const count = obstaclesOf(scene).length;
  if (isCounted && (Number(word.slice("obstacle".length)) || 1) <= count) return word;
  // On a periodic axis, an obstacle that closes the tank counts as its side.
  if (count > 0 && scene.sides.some((names, own) => names.includes(word) && !hasWalls(scene, own))) return word;
  const names = wallNames(scene);
  throw refuse(
    `names a body that this scene does not have.${didYouMean(text, names)}`,
    names.length > 0 ? `Choose from ${names.join(", ")}.` : "It has none, so measure a pressure instead.",
  );
}

function gaugeFrom(kind: GaugeKind, parts: string[], scene: Scene, refuse: Refuse): Gauge | undefined {
  const dim = scene.size.length;
  const last = parts.at(-1) ?? "";
  const lengths = (count: number) => lengthsIn(last, count, scene);
  if (parts.length > (kind === "profile" || kind === "moment" ? 2 : kind === "centre" ? 0 : 1)) return undefined;
  switch (kind) {
    case "centre":
      return { kind };
    case "height": {
      const place = lengths(dim - 1);
      return place && { kind, place };
    }
    case "front": {
      const name = last.toLowerCase().replace(/^[+-]/, "") || scene.axes[0];
      // An imported 2D flow has always taken y for its second axis, whatever that is called.
      const axis = name === "y" && dim === 2 ? 1 : name === "x" ? 0 : scene.axes.indexOf(name);
      return axis >= 0 ? { kind, axis, sign: last.startsWith("-") ? -1 : 1 } : undefined;
    }
    case "profile":
    case "volume": {
      const ends = lengths(2 * dim);
      if (!ends) return undefined;
      const [from, to] = [ends.slice(0, dim), ends.slice(dim)];
      if (kind === "volume")
        return { kind, from: from.map((x, k) => Math.min(x, to[k])), to: from.map((x, k) => Math.max(x, to[k])) };
      const name = parts.length === 2 ? parts[0].toLowerCase() : "speed";
      const quantity = name === "speed" || name === "pressure" ? name : COMPONENTS.slice(0, dim).indexOf(name);
      return quantity !== -1 && String(from) !== String(to) ? { kind, quantity, from, to } : undefined;
    }
    case "force": {
      const wall = last ? wallIn(last, scene, refuse) : undefined;
      return wall ? { kind, wall } : undefined;
    }
    case "moment": {
      const [wall, about] = parts.length === 2 ? [wallIn(parts[0], scene, refuse), lengths(dim)] : [];
      return wall && about ? { kind, wall, about } : undefined;
    }
    default: {
      const point = lengths(dim);
      return point && { kind, point };
    }
  }
}

/** `text` is a gauge's words, or the name of one of the scene's. */
export function parseGauge(text: string, scene: Scene): Gauge {
  const isNamed = Object.hasOwn(scene.gauges, text);
  const words = isNamed ? scene.gauges[text] : text;
  const subject = isNamed ? `gauges.${text}: "${words}"` : `"${text}"`;
  const refuse: Refuse = (problem, remedy) => new InputError(undefined, `${subject} ${problem}`, remedy, ["gauges"]);
  const [first, ...parts] = words.split(":").map((part) => part.trim());
  const word = nameKey(first).replace(/^cent(er|re)(-?of-?mass)?$/, "centre");
  const kind = GAUGE_KINDS.find((name) => name === word);
  if (!kind) {
    const known = [...GAUGE_KINDS, ...(isNamed ? [] : Object.keys(scene.gauges))];
    throw refuse(`is not a gauge.${didYouMean(word, known)}`, `Give one such as ${GAUGE_SYNTAX}.`);
  }
  let cause = "";
  try {
    const gauge = gaugeFrom(kind, parts, scene, refuse);
    if (gauge) return gauge;
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    cause = `: ${error.message}`;
  }
  throw refuse(
    `is not a gauge of a ${scene.size.length}D flow${cause}.`,
    `Give ${usageOf(kind, scene)}. Numbers take a decimal point.`,
  );
}

export function needsPressure(gauge: Gauge): boolean {
  return "wall" in gauge || (gauge.kind === "profile" ? gauge.quantity : gauge.kind) === "pressure";
}
