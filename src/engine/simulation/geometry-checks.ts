// The holes and the narrow gaps of a scene's meshes, before it is run.

import { InputError } from "../base/errors.ts";
import { Recent } from "../base/recent.ts";
import { short } from "../base/text.ts";
import { bareLength, withUnit } from "../base/units.ts";
import { guessedUnit, sizeText } from "../formats/geometry/summary.ts";
import { type Box, boxOf, centreOf, lengthsOf } from "../geometry/facets.ts";
import { narrowGaps, RayTarget } from "../geometry/gaps.ts";
import { facetsById } from "../geometry/shelf.ts";
import { containerName } from "../scene/bodies.ts";
import { Pouring } from "../scene/pouring.ts";
import { hasWalls, meshesOf, type Scene, tankBox } from "../scene/scene.ts";
import { boxFacets, facetsOf } from "../scene/shape-facets.ts";
import { contains, isMesh, type Shape } from "../scene/shapes.ts";
import { cavityOf, type Solids } from "../scene/solids.ts";

/** A place that a person should look at, in the scene's coordinates. */
export interface Flaw extends Box {
  kind: "hole" | "gap";
  text: string;
}

/** In dx. What is narrower than the first was meant to touch. */
const NARROW = [0.02, 2];
const MOST_NAMED = 3;

function placeText(scene: Scene, point: number[]): string {
  const step = 10 ** Math.floor(Math.log10(Math.max(...scene.size) / 200));
  const numbers = point.map((x) => short((step * Math.round(x / step)) / bareLength(scene), 10));
  return `(${numbers.join(", ")}) ${scene.units ?? ""}`.trimEnd();
}

/** `wet` are the sites of the liquid. @throws InputError if it would drain. */
export function holesIn(scene: Scene, { lattice, open }: Solids, wet: number[]): Flaw[] {
  const { container, up, liquid = [] } = scene;
  if (!container || !isMesh(container)) return [];
  const holes = cavityOf(container, up.axis)?.holes ?? [];
  const isWet = new Set(holes.length > 0 ? wet : []);
  const isParted = liquid.some(({ fill }) => fill?.seed);
  const settled = isParted || holes.length === 0 ? -Infinity : new Pouring(lattice, open, up).take(wet.length).level;
  const flaws = holes.map((hole) => {
    const width = sizeText(
      lengthsOf(hole)
        .sort((a, b) => b - a)
        .slice(0, -1)
        .map((length) => Number(short(length, 2))),
      1 / bareLength(scene),
    );
    const words = `${container.mesh.file} has a hole of about ${`${width} ${scene.units ?? ""}`.trimEnd()} at ${placeText(scene, centreOf(hole))}`;
    const lowest = hole.from[up.axis];
    const [from, to] = [-1, 1].map((sign) =>
      (sign < 0 ? hole.from : hole.to).map((x, axis) => x + sign * lattice.steps[axis]),
    );
    const drains =
      lowest < settled ||
      lattice.sitesAround({ from, to }).some((site) => isWet.has(site) && lattice.pointOf(site)[up.axis] > lowest);
    if (drains && !container.plugged)
      throw new InputError(
        undefined,
        `${words}, through which the liquid would drain.`,
        `Mend it, check that ${scene.axes[up.axis]} is up, or add plugged: true to the container to close it for the run.`,
      );
    return { kind: "hole" as const, ...hole, text: `${words}, above the liquid. It is closed for the run.` };
  });
  return container.plugged ? [] : flaws.slice(0, MOST_NAMED);
}

function findGaps(scene: Scene, dx: number): Flaw[] {
  const { container, size, up } = scene;
  const box = tankBox(scene);
  const still = scene.bodies.flatMap((body) => ("shape" in body && !body.shape.motion ? [body] : []));
  const bodies: { name: string; shape?: Shape }[] = [{ name: containerName(container), shape: container }, ...still];
  const targets = bodies.map(({ shape }) => new RayTarget(shape ? facetsOf(shape, size) : boxFacets(box)));
  const isIn = (k: number, point: number[]) => {
    const { shape = box } = bodies[k];
    return isMesh(shape) ? targets[k].encloses(point, up.axis) : contains(shape, point);
  };
  const isSkin = !container || !isMesh(container) || cavityOf(container, up.axis)?.isSkin;
  const isOpen = (point: number[]) =>
    contains(box, point) && bodies.every((_, k) => isIn(k, point) === (k === 0 && isSkin));
  const sources = [...bodies.keys()].filter((k) => bodies[k].shape?.mesh);
  const hasAllWalls = size.every((_, axis) => hasWalls(scene, axis));
  return narrowGaps(
    targets,
    sources,
    NARROW.map((spacings) => spacings * dx),
    isOpen,
  )
    .filter(({ between }) => hasAllWalls || !between.includes(0))
    .slice(0, MOST_NAMED)
    .map(({ between: [a, b], width, middle }) => {
      const where = a === b ? `in ${bodies[a].name}` : `between ${bodies[a].name} and ${bodies[b].name}`;
      return {
        kind: "gap",
        from: middle.map((x) => x - width / 2),
        to: middle.map((x) => x + width / 2),
        text: `A gap of ${withUnit(scene, width, "m", 3)} ${where}, at ${placeText(scene, middle)}, is too narrow for the spacing of ${withUnit(scene, dx, "m", 3)}: little or no liquid will pass. If it matters, set \`dx\` to ${short(width / 4 / bareLength(scene), 2)} or less.`,
      };
    });
}

const gaps = new Recent<Flaw[]>(20);

export function gapsIn(scene: Scene, dx: number): Flaw[] {
  if (meshesOf(scene).length === 0) return [];
  return gaps.get([scene.units, scene.origin, scene.size, scene.up, scene.container, scene.bodies, dx], () =>
    findGaps(scene, dx),
  );
}

/** The size that each file has in the scene, and a guess at its unit where that is not the one used. */
export function geometrySentences(scene: Scene): string[] {
  return meshesOf(scene).map((shape) => {
    const size = `${sizeText(lengthsOf(shape), 1 / bareLength(scene))} ${scene.units ?? ""}`.trimEnd();
    const guess = guessedUnit(lengthsOf(boxOf(facetsById(shape.mesh.id))));
    const isAsGuessed =
      !scene.units || Math.abs(Math.hypot(...shape.mesh.columns[0]) / bareLength({ units: guess }) - 1) < 1e-6;
    return `${shape.mesh.file} measures ${size} in this scene.${isAsGuessed ? "" : ` By its size alone, its own unit would be ${guess}.`}`;
  });
}
