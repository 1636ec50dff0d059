// Liquid that is given by its level, its volume or its share: how much that is, and where it stands. It runs in a browser.
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { isRecord } from "../../base/fields.ts";
import { describeFault } from "../../base/parsing.ts";
import { Recent } from "../../base/recent.ts";
import { tidy, volumeText, withUnit } from "../../base/units.ts";
import { boxOf, roundedBox } from "../../geometry/facets.ts";
import { Lattice } from "../../geometry/lattice.ts";
import { Pouring } from "../../scene/pouring.ts";
import { obstaclesOf, type Scene, tankBox } from "../../scene/scene.ts";
import { isMesh, kindOf, type Shape } from "../../scene/shapes.ts";
import { cavityOf, Solids } from "../../scene/solids.ts";
import { caseFault, shapeSchema } from "./schema.ts";

/** The tank is measured on this many sites, whatever the spacing will be. */
const PROBE_SITES = { 2: 60_000, 3: 150_000 };

const fillFields = z.strictObject({
  name: shapeSchema.shape.name,
  level: z.number().optional(),
  volume: z.number().positive().optional(),
  share: z.number().positive().max(1, "it must be at most 1, which is the whole tank").optional(),
  seed: z.array(z.number()).optional(),
});
export type FillFields = z.output<typeof fillFields>;
export const FILL_KEYS = Object.keys(fillFields.shape);

/** Undefined for any other shape. `place` is where it stands in the case. */
export function fillIn(path: string, place: string, fields: unknown, dim: number): FillFields | undefined {
  if (!isRecord(fields) || (fields.level ?? fields.volume ?? fields.share ?? fields.seed) === undefined)
    return undefined;
  const { data, error } = fillFields.safeParse(fields);
  if (error) throw caseFault(path, `In ${place}: ${describeFault(error, fields)}`);
  if ([data.level, data.volume, data.share].filter((amount) => amount !== undefined).length !== 1)
    throw caseFault(path, `${place} needs one of level, volume and share.`);
  if (data.seed && data.seed.length !== dim) throw caseFault(path, `${place}.seed needs ${dim} coordinates.`);
  return data;
}

/** A box that is thinner than the probe's cells still parts the liquid on its two sides. */
function withWalls(scene: Scene, { steps }: Lattice): Scene {
  const widened = (shape: Shape): Shape => {
    const { from = [], to = [] } = shape;
    const lack = from.map((x, axis) => Math.max(0, 1.001 * steps[axis] - (to[axis] - x)) / 2);
    return kindOf(shape) === "box"
      ? { ...shape, from: from.map((x, k) => x - lack[k]), to: to.map((x, k) => x + lack[k]) }
      : shape;
  };
  return {
    ...scene,
    bodies: scene.bodies.map((body) => ("shape" in body ? { ...body, shape: widened(body.shape) } : body)),
  };
}

const probes = new Recent<Solids>(4);

function probeOf(scene: Scene): Solids {
  const { origin, size, up, container, liquid, parameters } = scene;
  return probes.get([origin, size, up, container, liquid, parameters, obstaclesOf(scene)], () => {
    const lattice = Lattice.across(tankBox(scene), PROBE_SITES[size.length as 2 | 3]);
    return new Solids(withWalls(scene, lattice), lattice, 1);
  });
}

/** The survey of a container's mesh measures its volume better than the probe's cells do. */
function truenessOf({ container, up }: Scene, { tank, lattice }: Solids): number {
  const cavity = container && isMesh(container) && cavityOf(container, up.axis);
  return cavity ? cavity.volume / (tank.reduce((sum, mark) => sum + mark, 0) * lattice.cellVolume) : 1;
}

function pouredShape(scene: Scene, solids: Solids, fields: FillFields, place: string): Shape {
  const { lattice, open } = solids;
  const { up, origin, size, axes } = scene;
  const { name, level, share = 1, seed } = fields;
  const start = seed && Pouring.siteNear(lattice, open, seed);
  if (seed && start === undefined)
    throw new InputError(
      undefined,
      `${place}.seed lies outside the tank, or inside an obstacle.`,
      "Give a point where the liquid is to be.",
    );
  const pouring = new Pouring(lattice, open, up, start);
  const trueness = truenessOf(scene, solids);
  const capacity = trueness * pouring.volumeBelow();
  const volume = level === undefined ? (fields.volume ?? share * capacity) : trueness * pouring.volumeBelow(level);
  const [floor, top] = [origin[up.axis], origin[up.axis] + size[up.axis]];
  if (level !== undefined && (volume <= 0 || level > top + 1e-6 * size[up.axis] || level < floor)) {
    const [own, least, most] = [level, floor, top].map((x) => withUnit(scene, x, "m", 9));
    throw new InputError(
      undefined,
      `${place}.level is ${own}, ${volume > 0 ? "which is beyond the tank" : "and no liquid has room below that"}.`,
      `A level is a coordinate, and the tank reaches from ${axes[up.axis]} = ${least} to ${most}.`,
    );
  }
  if (volume > 1.005 * capacity || capacity === 0) {
    const [wanted, most] = [volume, capacity].map((own) => volumeText(scene, own, size.length));
    throw new InputError(
      undefined,
      `${place} asks for ${wanted}, and there is room for ${most}.`,
      `Give less.${scene.units ? " A bare volume is in m³, and litres are written as 40 L." : ""}`,
    );
  }
  const { sites, level: reached } = pouring.take(volume / trueness / lattice.cellVolume - 1e-6);
  const points = new Float64Array(sites.length * lattice.dim);
  for (const [k, site] of sites.entries()) points.set(lattice.pointOf(site), k * lattice.dim);
  const { from, to } = boxOf({ dim: lattice.dim, points });
  const box = { from: from.map((x, k) => x - lattice.steps[k] / 2), to: to.map((x, k) => x + lattice.steps[k] / 2) };
  (up.sign > 0 ? box.to : box.from)[up.axis] = level ?? reached;
  const fill = { volume: tidy(volume), ...(level !== undefined && { keepsLevel: true }), ...(seed && { seed }) };
  return { ...(name !== undefined && { name }), ...roundedBox(box), fill };
}

/** The scene's liquid, in which each of `fills` stands as the whole tank so far. Each is poured as if it were alone. */
export function pouredLiquid(scene: Scene, fills: (FillFields | undefined)[]): Shape[] {
  const { liquid = [] } = scene;
  const solids = probeOf(scene);
  return liquid.map((shape, k) => {
    const fields = fills[k];
    return fields ? pouredShape(scene, solids, fields, `fluid[${k}]`) : shape;
  });
}
