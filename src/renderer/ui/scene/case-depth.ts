// Gives a 2D case a third dimension.
import { isRecord, readCaseFields, short } from "../../../api/contract.ts";
import { gaugeWords } from "./case-gauges.ts";
import { type DrawnScene, edited, rounded, spelling, withFields } from "./case-text.ts";

/** A shape from a file has no depth that could be guessed. */
export const canDeepen = ({ size, container, obstacles, fluid = [] }: DrawnScene) =>
  size.length === 2 && !container && [...obstacles, ...fluid].every(({ mesh }) => !mesh);

const withThird = (list: unknown, third: unknown) => (Array.isArray(list) ? [...list, third] : undefined);

function deepMotion(motion: unknown, depth: number) {
  if (!isRecord(motion)) return undefined;
  const { move, acceleration, about, turn } = motion;
  const axis = turn === undefined ? undefined : "z";
  return {
    ...motion,
    move: withThird(move, 0),
    acceleration: withThird(acceleration, 0),
    about: withThird(about, depth / 2),
    axis,
  };
}

/** A box and a polygon reach right across, and a disc becomes a ball in the middle. */
function deepShape({ from, to, centre, at, seed, motion, ...rest }: Record<string, unknown>, depth: number) {
  return {
    ...rest,
    ...{ from: withThird(from, 0), to: withThird(to, depth), centre: withThird(centre, depth / 2) },
    ...{ at: withThird(at, 0), seed: withThird(seed, depth / 2), motion: deepMotion(motion, depth) },
    ...(typeof rest.volume === "number" && { volume: undefined, share: 0.5 }),
  };
}

function deepGauge(words: string, depth: number): string {
  const parts = words.split(":");
  const [kind, numbers] = [parts[0].trim().toLowerCase(), parts[parts.length - 1].split(",")];
  const [first, second] = kind === "volume" ? [0, depth] : [depth / 2, depth / 2];
  const deep =
    numbers.length === 4 ? [...numbers.slice(0, 2), first, ...numbers.slice(2), second] : [...numbers, first];
  return kind === "height" || numbers.length > 1 ? parts.with(-1, deep.join()).join(":") : words;
}

/** The new axis is z, and y is up. The spacing is chosen again, because the old one would give too many particles. */
export function withDepth(text: string, scene: DrawnScene): string {
  const fields = readCaseFields("", text);
  const depth = rounded(Number(short(Math.min(...scene.size) * 0.6, 2)));
  const shapes = (list: unknown) => (Array.isArray(list) ? list.map((shape) => deepShape(shape, depth)) : undefined);
  const { force, walls } = fields;
  const deep = withFields(text, {
    ...{ up: undefined, dx: undefined, frameTime: undefined, dt: undefined, quick: undefined },
    ...{ size: withThird(fields.size, depth), origin: withThird(fields.origin, 0), flow: withThird(fields.flow, 0) },
    walls: walls && ["x", "y", "z"].filter((_, axis) => scene.walls[axis] ?? true),
    force: Array.isArray(force)
      ? withThird(force, 0)
      : typeof force === "string" && force.split(",").length === 2
        ? `${force},0`
        : force,
    motion: deepMotion(fields.motion, depth),
  });
  const gauges = Object.entries(gaugeWords(text)).map(([name, words]) => [name, deepGauge(String(words), depth)]);
  return edited(deep, (map, document) => {
    for (const list of ["fluid", "obstacles"]) {
      const nodes = shapes(fields[list])?.map((shape) => document.createNode(shape, { flow: true }));
      if (nodes) map.set(spelling(map, list), document.createNode(nodes));
    }
    const written = Array.isArray(fields.gauges) ? gauges.map(([, words]) => words) : Object.fromEntries(gauges);
    if (gauges.length > 0) map.set(spelling(map, "gauges"), document.createNode(written));
  });
}
