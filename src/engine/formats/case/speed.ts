// How fast a case's fluid will get, from what the case says.

import { boxAround, type Shape } from "../../scene/shapes.ts";
import { AXES, formula } from "../../space/formula.ts";
import { parseSimpleForce } from "../force/force-text.ts";

interface Driven {
  size: number[];
  walls: string[];
  lid: number;
  fluid?: Shape[];
  force: string;
  flow?: string[];
}

/** The starting flow is sampled at this many steps along each axis. */
const SAMPLES = 12;

function fastestStart({ size, flow = [] }: Driven): number {
  const components = flow.map((text) => formula(text, size.length));
  let fastest = 0;
  for (let k = 0; flow.length > 0 && k < (SAMPLES + 1) ** size.length; k++) {
    const point = size.map(
      (length, axis) => (length * (Math.floor(k / (SAMPLES + 1) ** axis) % (SAMPLES + 1))) / SAMPLES,
    );
    fastest = Math.max(fastest, Math.hypot(...components.map((component) => component?.(point) ?? 0)));
  }
  return fastest;
}

/** g H: the force times the height of the highest fluid above the wall that the force presses it against. */
export function headOf({ size, walls, fluid, force: text }: Driven): number {
  const force = parseSimpleForce(text, size.length);
  if (force?.kind !== "constant") return 0;
  const boxes = (fluid ?? [{ from: size.map(() => 0), to: size }]).map((shape) => boxAround(shape, size));
  const heads = boxes.map(({ from, to }) =>
    force.value.reduce((sum, g, axis) => {
      const height = Math.min(size[axis], g < 0 ? to[axis] : size[axis] - from[axis]);
      return walls.includes(AXES[axis]) ? sum + Math.abs(g) * Math.max(0, height) : sum;
    }, 0),
  );
  return Math.max(...heads);
}

/** The speed of the lid, or of the starting flow after a fall from the top of the fluid, to three digits. */
export function expectedSpeed(flow: Driven): number {
  const fallen = Math.sqrt(fastestStart(flow) ** 2 + 2 * headOf(flow));
  return Number(Math.max(Math.abs(flow.lid), fallen).toPrecision(3));
}
