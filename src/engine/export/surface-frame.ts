// The liquid's surface in one frame, and the tank and the bodies around it, in the user's coordinates and units.
import { bareLength } from "../base/units.ts";
import type { ParticleFrame } from "../formats/particles/frame-writer.ts";
import type { SurfaceFrame } from "../formats/vtk/xml-writer.ts";
import { countOf, type Facets, transformed } from "../geometry/facets.ts";
import { liquidSurface } from "../geometry/liquid-surface.ts";
import { weldedCorners } from "../geometry/welding.ts";
import type { Run } from "../rollout/run.ts";
import { containerName } from "../scene/bodies.ts";
import { moverOf } from "../scene/motion.ts";
import { movingBodies, type Scene, tankBox } from "../scene/scene.ts";
import { facetsOf } from "../scene/shape-facets.ts";
import type { Shape } from "../scene/shapes.ts";
import { gravityOf } from "../scene/tank-frame.ts";
import { FLUID, indicesWhere } from "../space/particles.ts";
import { inThreeDimensions, type Viewpoint, writtenPoints } from "./particle-frame.ts";

const CARRIED = ["velocity", "pressure"];
const planeOf = ({ plane = { axis: 2, at: 0 } }: Run) => plane;

export function liquidFrame(
  run: Run,
  { time, points, fields }: ParticleFrame,
  types: Int32Array,
  view: Viewpoint,
): SurfaceFrame {
  const { dim } = run.domain;
  const plane = planeOf(run);
  const axes = [0, 1, 2].filter((axis) => dim === 3 || axis !== plane.axis);
  // Measured from a particle, because the surface is made in float32.
  const zero = axes.map((axis) => points[axis]);
  const carried = fields.filter(({ name }) => CARRIED.includes(name));
  const surface = liquidSurface({
    dim,
    dx: run.dx / bareLength(view),
    positions: new Float64Array(types.length * dim).map(
      (_, k) => points[3 * Math.floor(k / dim) + axes[k % dim]] - zero[k % dim],
    ),
    ids: indicesWhere(types, (type) => type === FLUID),
    fields: carried.flatMap(({ components, values }) =>
      Array.from({ length: components }, (_, part) => values.filter((_, k) => k % components === part)),
    ),
  });
  const places = Float64Array.from(surface.points, (x, k) => x + zero[k % dim]);
  return {
    time,
    points: writtenPoints(run, inThreeDimensions(places, dim, { ...plane, at: points[plane.axis] })),
    cells: surface.triangles,
    corners: 3,
    fields: carried.map((field) => {
      const parts = surface.fields.splice(0, field.components);
      const values = new Float32Array(parts.length * parts[0].length);
      return { ...field, values: values.map((_, k) => parts[k % parts.length][Math.floor(k / parts.length)]) };
    }),
  };
}

export interface SolidGroup {
  /** The start of its files' names. */
  stem: "tank" | "bodies";
  members: { name: string; shape: Shape }[];
  moves: boolean;
}

/** The tank is by itself, because it would hide all else. An inferred scene has neither. */
export function solidGroups(scene: Scene | undefined, { frame }: Viewpoint): SolidGroup[] {
  if (!scene || scene.isInferred) return [];
  const moves = frame === "laboratory" && scene.motion !== undefined;
  const groups: SolidGroup[] = [
    {
      stem: "tank",
      members: [{ name: containerName(scene.container), shape: scene.container ?? tankBox(scene) }],
      moves,
    },
    {
      stem: "bodies",
      members: scene.bodies.filter((body) => "shape" in body),
      moves: moves || movingBodies(scene).length > 0,
    },
  ];
  return groups.filter(({ members }) => members.length > 0);
}

function posed(scene: Scene, shape: Shape, time: number, { frame }: Viewpoint): Facets {
  const poses = [
    shape.motion && moverOf(shape.motion, scene).poseAt(time),
    frame === "laboratory" && scene.motion && moverOf(scene.motion, scene).poseInLaboratory(time, gravityOf(scene)),
  ];
  return poses.reduce(
    (own, pose) => (pose ? transformed(own, pose.columns, pose.offset) : own),
    facetsOf(shape, scene.size),
  );
}

export function solidsFrame(
  run: Run,
  scene: Scene,
  { members, moves }: SolidGroup,
  time: number,
  view: Viewpoint,
): SurfaceFrame {
  const { dim } = run.domain;
  const [points, cells, owners]: number[][] = [[], [], []];
  for (const [owner, { shape }] of members.entries()) {
    const facets = posed(scene, shape, time, view);
    const welded = weldedCorners(facets, 1e-6 * Math.max(...scene.size), false);
    const numbers = new Int32Array(welded.length);
    for (const [corner, first] of welded.entries()) {
      if (first === corner)
        numbers[corner] = points.push(...facets.points.subarray(dim * corner, dim * (corner + 1))) / dim - 1;
      cells.push(numbers[first]);
    }
    for (let facet = 0; facet < countOf(facets); facet++) owners.push(owner);
  }
  return {
    time: moves ? time : undefined,
    points: writtenPoints(
      run,
      inThreeDimensions(points, dim, planeOf(run)).map((x) => x / bareLength(view)),
    ),
    cells: Int32Array.from(cells),
    corners: dim,
    fields: [],
    bodies: { names: members.map(({ name }) => name), ofCells: Int32Array.from(owners) },
  };
}
