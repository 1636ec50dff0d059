// What an engineer describes: a tank, what stands in it, the liquid, and what to measure. It runs in a browser.
import type { LengthUnit } from "../base/units.ts";
import type { ExternalForce } from "../space/force.ts";
import type { Vocabulary } from "../space/formula.ts";
import type { Body } from "./bodies.ts";
import type { Motion } from "./motion.ts";
import { boxAround, isMesh, type MeshShape, type Shape } from "./shapes.ts";

/** The axis along which heights are taken, and whether up is its positive direction. */
export interface Up {
  axis: number;
  sign: number;
}

/** Plain data. Its coordinates are the user's, and with `units` all its numbers are SI. */
export interface Scene extends Vocabulary {
  /** Whether it was inferred from particles. It then has no bodies and no liquid. */
  isInferred: boolean;
  /** The names of the axes. */
  axes: string[];
  up: Up;
  /** The low corner of the tank's inside, and its lengths. */
  origin: number[];
  size: number[];
  /** Where the user's zero lies in the stored frames. */
  frameOrigin: number[];
  density: number;
  /** Kinematic. */
  viscosity?: number;
  /** It acts on the frames, and so takes their coordinates. */
  acceleration?: ExternalForce;
  /** That of the whole tank. Everything else is in the tank's own frame. */
  motion?: Motion;
  /** Where a zone that absorbs waves begins along x, and where it is at its strongest. */
  absorb?: number[];
  /** What the lower and the upper end of each axis are called. */
  sides: string[][];
  /** The tank's sides, and then the obstacles in the case's order. */
  bodies: Body[];
  /** The shape whose inside is the tank. `origin`, `size` and the sides are then those of the box around that inside. */
  container?: Shape;
  /** The liquid at the start. Without it, that fills the tank. */
  liquid?: Shape[];
  hasFreeSurface: boolean;
  /** Of imported data: the bodies that its particles belong to, and the time of its first frame. */
  particleBodies?: { name: string; isWall: boolean }[];
  startTime?: number;
  /** Of imported data that is not in metres: the unit of its frames. rollout/in-metres.ts turns it into a scene with `units`. */
  frameUnit?: LengthUnit;
  /** The words of each gauge, by its name. */
  gauges: Record<string, string>;
}

/** Against a constant acceleration, and otherwise y. */
export function upAgainst(force: ExternalForce | undefined): Up {
  const sizes = force?.kind === "constant" ? force.value.map(Math.abs) : [];
  const axis = sizes.indexOf(Math.max(...sizes));
  return force?.kind === "constant" && sizes[axis] > 0
    ? { axis, sign: -Math.sign(force.value[axis]) }
    : { axis: 1, sign: 1 };
}

export const inFrames = ({ frameOrigin }: Scene, point: ArrayLike<number>) =>
  frameOrigin.map((zero, axis) => point[axis] + zero);
export const inScene = ({ frameOrigin }: Scene, point: ArrayLike<number>) =>
  frameOrigin.map((zero, axis) => point[axis] - zero);

export const sidesOf = ({ bodies }: Scene) => bodies.flatMap((body) => ("side" in body ? [body.side] : []));
export const obstaclesOf = ({ bodies }: Scene) => bodies.flatMap((body) => ("shape" in body ? [body.shape] : []));

/** The names of the walls among the bodies of imported data. */
export const importedWalls = ({ particleBodies = [] }: Scene) =>
  particleBodies.flatMap(({ name, isWall }) => (isWall ? [name] : []));

export const tankBox = ({ origin, size }: Pick<Scene, "origin" | "size">) => ({
  from: origin,
  to: origin.map((x, axis) => x + size[axis]),
});

/** Its shapes that come from files. */
export const meshesOf = (scene: Scene): MeshShape[] =>
  [scene.container ?? {}, ...obstaclesOf(scene), ...(scene.liquid ?? [])].filter(isMesh);

export function movingBodies({ bodies }: Pick<Scene, "bodies">): { name: string; shape: Shape; motion: Motion }[] {
  return bodies.flatMap((body) =>
    "shape" in body && body.shape.motion ? [{ ...body, motion: body.shape.motion }] : [],
  );
}

/** An axis without walls is periodic. */
export const hasWalls = (scene: Scene, axis: number) => sidesOf(scene).some((side) => side.axis === axis);

/** The part of a shape's box that is inside the tank. */
export function boxInTank({ origin, size }: Scene, shape: Shape): { from: number[]; to: number[] } {
  const { from, to } = boxAround(shape, size);
  return {
    from: from.map((x, axis) => Math.max(x, origin[axis])),
    to: to.map((x, axis) => Math.min(x, origin[axis] + size[axis])),
  };
}

/** The boxes around the liquid at the start. */
export function liquidBoxes(scene: Scene): { from: number[]; to: number[] }[] {
  return scene.liquid?.map((shape) => boxInTank(scene, shape)) ?? [tankBox(scene)];
}

/** The upright extent of the deepest shape of liquid. */
export function depthOf(scene: Scene): number {
  return Math.max(...liquidBoxes(scene).map(({ from, to }) => to[scene.up.axis] - from[scene.up.axis]));
}

/** g H: the acceleration times the height of the highest liquid above the wall that it is pressed against. */
export function headOf(scene: Scene): number {
  const { acceleration, origin, size } = scene;
  if (acceleration?.kind !== "constant") return 0;
  const heads = liquidBoxes(scene).map(({ from, to }) =>
    acceleration.value.reduce((sum, g, axis) => {
      const height = g < 0 ? to[axis] - origin[axis] : origin[axis] + size[axis] - from[axis];
      return hasWalls(scene, axis) ? sum + Math.abs(g) * Math.max(0, height) : sum;
    }, 0),
  );
  return Math.max(...heads);
}
