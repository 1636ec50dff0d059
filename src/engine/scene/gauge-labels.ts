// What a gauge is called, and the unit of its readings. It runs in a browser.
import { short } from "../base/text.ts";
import { shownUnit } from "../base/units.ts";
import { COUNTED_OBSTACLES } from "./bodies.ts";
import { GAUGE_LABELS, type Gauge, type Wall } from "./gauges.ts";
import type { Scene } from "./scene.ts";

export const PRESSURE_CAVEAT =
  "Pressure and force are recovered from positions, on cells of two spacings and over one frame. A shorter impact peak comes out too low, and sound and trapped air are left out. So is friction, unless the liquid is viscous.";

/** The SI unit, or nothing in a scene without units. In 2D a volume and a load are for each metre of width. */
export function unitOf(gauge: Gauge, { units, size }: Scene): string {
  if (!units) return "";
  if (gauge.kind === "profile") return gauge.quantity === "pressure" ? "Pa" : "m/s";
  const each = size.length === 2 ? "/m" : "";
  const [height, volume, force, moment] = ["m", `m³${each}`, `N${each}`, `N·m${each}`];
  return { height, front: height, centre: height, velocity: "m/s", pressure: "Pa", volume, force, moment }[gauge.kind];
}

/** What is plotted, as the label of an axis. */
export function quantityOf(gauge: Gauge, { axes }: Scene): string {
  if (gauge.kind !== "profile")
    return gauge.kind === "front" ? `Place of the front along ${axes[gauge.axis]}` : GAUGE_LABELS[gauge.kind];
  const { quantity } = gauge;
  return typeof quantity === "number"
    ? `Velocity along ${axes[quantity]}`
    : quantity === "speed"
      ? "Speed"
      : "Pressure";
}

/** Such as "Pressure at (400, 10) mm". */
export function titleOf(gauge: Gauge, scene: Scene): string {
  const { name: unit, factor } = shownUnit(scene, "m");
  const at = (point: number[]) => {
    const numbers = point.map((x) => short(x * factor, 10)).join(", ");
    return `${point.length > 1 ? `(${numbers})` : numbers} ${unit}`.trimEnd();
  };
  const on = (wall: Wall) => {
    if (typeof wall !== "string") return `the wall at ${at(wall)}`;
    if (scene.sides.flat().includes(wall)) return `the ${wall} wall`;
    return wall === "obstacles" ? "the obstacles" : COUNTED_OBSTACLES.test(wall) ? wall.replace(/\d/, " $&") : wall;
  };
  switch (gauge.kind) {
    case "height":
      return `Water height at ${at(gauge.place)}`;
    case "front":
      return `Wave front${gauge.axis > 0 || gauge.sign < 0 ? `, towards ${gauge.sign < 0 ? "−" : ""}${scene.axes[gauge.axis]}` : ""}`;
    case "profile":
    case "volume":
      return `${quantityOf(gauge, scene)} from ${at(gauge.from)} to ${at(gauge.to)}`;
    case "force":
      return `Force on ${on(gauge.wall)}`;
    case "moment":
      return `Moment on ${on(gauge.wall)} about ${at(gauge.about)}`;
    case "centre":
      return GAUGE_LABELS.centre;
    default:
      return `${quantityOf(gauge, scene)} at ${at(gauge.point)}`;
  }
}
