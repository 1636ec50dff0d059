// A gauge as a person types it, such as `height:3.5` or `force:right`. It runs in a browser.
import { InputError } from "../base/errors.ts";
import { numberIn } from "../base/parsing.ts";
import { didYouMean } from "../base/text.ts";
import { AXES } from "../space/formula.ts";

/** The lower and the upper wall along each axis. */
export const SIDES = [
  ["left", "right"],
  ["bottom", "top"],
  ["back", "front"],
] as const;
const COMPONENTS = ["u", "v", "w"];
const PROFILED = ["speed", "pressure", ...COMPONENTS];

/** All its coordinates are the case's own. */
export type Gauge =
  /** `place` has a coordinate for each level axis. */
  | { kind: "height"; place: number[] }
  | { kind: "front"; axis: number; sign: number }
  | { kind: "velocity" | "pressure"; point: number[] }
  /** `quantity` is speed, pressure, or the axis of a component of the velocity. */
  | { kind: "profile"; quantity: "speed" | "pressure" | number; from: number[]; to: number[] }
  | { kind: "volume"; from: number[]; to: number[] }
  /** `wall` is a side, an obstacle by its number, `obstacles` for all of them, or a point near either. */
  | { kind: "force"; wall: string | number[] };

export type GaugeKind = Gauge["kind"];

export const GAUGE_LABELS: Record<GaugeKind, string> = {
  height: "Water height",
  front: "Wave front",
  velocity: "Velocity",
  pressure: "Pressure",
  profile: "Profile",
  volume: "Volume",
  force: "Force",
};
export const GAUGE_KINDS = Object.keys(GAUGE_LABELS) as GaugeKind[];

export const GAUGE_SYNTAX =
  "height:X, front, velocity:X,Y, pressure:X,Y, profile:speed:X,Y,X,Y, volume:X,Y,X,Y, force:right or force:obstacle1";

export const PRESSURE_CAVEAT =
  "Pressure and force are recovered from positions, on cells of two spacings and over one frame. A shorter impact peak comes out too low, and sound, trapped air and friction are left out.";

function usageOf(kind: GaugeKind, dim: number): string {
  const point = dim === 2 ? "X,Y" : "X,Y,Z";
  return {
    height: `height:${dim === 2 ? "X" : "X,Z"}`,
    front: "front, or with a direction, as in front:-x",
    velocity: `velocity:${point}`,
    pressure: `pressure:${point}`,
    profile: `profile:speed:${point},${point}, for the line between two points; or pressure, ${COMPONENTS.slice(0, dim).join(" or ")} instead of speed`,
    volume: `volume:${point},${point}, for the box between two corners`,
    force: `force: and one of ${SIDES.slice(0, dim).flat().join(", ")}, obstacles, obstacle1, or a point ${point} on a wall`,
  }[kind];
}

function gaugeFrom(kind: GaugeKind, parts: string[], dim: number): Gauge | undefined {
  const last = parts[parts.length - 1] ?? "";
  const values = last.split(",").map(numberIn);
  const numbers = (count: number) =>
    values.length === count && values.every(Number.isFinite) ? (values as number[]) : undefined;
  const ends = numbers(2 * dim);
  const [point, from, to] = [numbers(dim), ends?.slice(0, dim), ends?.slice(dim)];
  if (parts.length > (kind === "profile" ? 2 : 1)) return undefined;
  switch (kind) {
    case "height": {
      const place = numbers(dim - 1);
      return place && { kind, place };
    }
    case "front": {
      const axis = (AXES as readonly string[]).indexOf(last.replace(/^[+-]/, "") || "x");
      return axis >= 0 && axis < dim ? { kind, axis, sign: last.startsWith("-") ? -1 : 1 } : undefined;
    }
    case "profile": {
      const name = parts.length === 2 ? parts[0] : "speed";
      const quantity = name === "speed" || name === "pressure" ? name : COMPONENTS.indexOf(name);
      return from && to && PROFILED.slice(0, 2 + dim).includes(name) && String(from) !== String(to)
        ? { kind, quantity, from, to }
        : undefined;
    }
    case "volume":
      return (
        from && to && { kind, from: from.map((x, k) => Math.min(x, to[k])), to: from.map((x, k) => Math.max(x, to[k])) }
      );
    case "force": {
      const wall = last
        .replace(/\s+/g, "")
        .replace("floor", "bottom")
        .replace("ceiling", "top")
        .replace(/^obstacle$/, "obstacles");
      const isNamed =
        /^obstacle(s|[1-9]\d*)$/.test(wall) ||
        SIDES.slice(0, dim)
          .flat()
          .some((side) => side === wall);
      return isNamed ? { kind, wall } : point && { kind, wall: point };
    }
    default:
      return point && { kind, point };
  }
}

export function parseGauge(text: string, dim: number): Gauge {
  const [word, ...parts] = text
    .toLowerCase()
    .split(":")
    .map((part) => part.trim());
  const kind = GAUGE_KINDS.find((name) => name === word);
  if (!kind)
    throw new InputError(
      undefined,
      `"${text}" is not a gauge.${didYouMean(word, GAUGE_KINDS)}`,
      `Give one such as ${GAUGE_SYNTAX}.`,
      ["gauges"],
    );
  const gauge = gaugeFrom(kind, parts, dim);
  if (gauge) return gauge;
  throw new InputError(
    undefined,
    `"${text}" is not a gauge of a ${dim}D flow.`,
    `Give ${usageOf(kind, dim)}. Numbers take a decimal point.`,
    ["gauges"],
  );
}

/** What is plotted, as the label of an axis. */
export function quantityOf(gauge: Gauge): string {
  if (gauge.kind !== "profile")
    return gauge.kind === "front" ? `Place of the front along ${AXES[gauge.axis]}` : GAUGE_LABELS[gauge.kind];
  const { quantity } = gauge;
  return typeof quantity === "number"
    ? `Velocity along ${AXES[quantity]}`
    : quantity === "speed"
      ? "Speed"
      : "Pressure";
}

/** Such as "Pressure at (4, 0.1)". */
export function titleOf(gauge: Gauge): string {
  const at = (point: number[]) => (point.length > 1 ? `(${point.join(", ")})` : String(point[0]));
  switch (gauge.kind) {
    case "height":
      return `Water height at ${at(gauge.place)}`;
    case "front":
      return `Wave front${gauge.axis > 0 || gauge.sign < 0 ? `, towards ${gauge.sign < 0 ? "−" : ""}${AXES[gauge.axis]}` : ""}`;
    case "profile":
    case "volume":
      return `${quantityOf(gauge)} from ${at(gauge.from)} to ${at(gauge.to)}`;
    case "force": {
      const { wall } = gauge;
      if (typeof wall !== "string") return `Force on the wall at ${at(wall)}`;
      return `Force on ${wall === "obstacles" ? "the obstacles" : wall.startsWith("obstacle") ? wall.replace(/\d/, " $&") : `the ${wall} wall`}`;
    }
    default:
      return `${quantityOf(gauge)} at ${at(gauge.point)}`;
  }
}
