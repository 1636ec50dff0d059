// What the pointer means in the 3D editor. Places are those of a drawn scene.
import { boxAround, centreOf, containerName, obstacleName, type Shape } from "../../../api/contract.ts";
import type { Vector } from "../../store/viewer.ts";
import { type Projection, vector } from "../player/camera.ts";
import type { PlacedKind } from "./case-gauges.ts";
import { type DrawnScene, rounded } from "./case-text.ts";
import { clamp, faceMoved, type Grid, levelled, moved } from "./shape-edits.ts";
import type { Hit } from "./space-canvas.ts";

/** The shape after the pointer has moved by so many pixels. */
export type Drag = (x: number, y: number) => Shape;

/** The pixels by which a unit of length along an axis moves a point. */
const onScreen = ({ right, up, scale }: Projection, axis: number) => [scale * right[axis], -scale * up[axis]];

function distanceAlong(projection: Projection, axis: number, x: number, y: number): number {
  const [u, v] = onScreen(projection, axis);
  return (x * u + y * v) / (u * u + v * v);
}

/** An axis that points nearly at the viewer cannot be dragged along. */
const isSeen = ({ out }: Projection, axis: number) => Math.abs(out[axis]) < 0.97;

/** A body slides over the floor. Seen from the side, where that cannot be, it moves in the plane of the picture. */
export function slide(shape: Shape, projection: Projection, grid: Grid): Drag {
  const sizes = projection.out.map(Math.abs);
  const fixed = sizes[grid.upAxis] > 0.2 ? grid.upAxis : sizes.indexOf(Math.max(...sizes));
  const axes = [0, 1, 2].filter((axis) => axis !== fixed);
  const [[a, b], [c, d]] = axes.map((axis) => onScreen(projection, axis));
  return (x, y) => {
    const distances = [x * d - y * c, y * a - x * b].map((part) => part / (a * d - b * c));
    return moved(
      shape,
      vector((axis) => distances[axes.indexOf(axis)] ?? 0),
      grid,
    );
  };
}

export interface SpaceHandle {
  name: string;
  at: Vector;
  /** It is drawn this many pixels higher. */
  raised?: number;
  drag: Drag;
}

/** A fill has one for its level. Any other shape has one on each face of its box, and one to lift it by. */
export function spaceHandles(shape: Shape, { axes }: DrawnScene, projection: Projection, grid: Grid): SpaceHandle[] {
  const { upAxis, size } = grid;
  const box = boxAround(shape, size);
  const faceAt = (axis: number, end: number) =>
    vector((own) => (own === axis ? [box.from, box.to][end][axis] : centreOf(box)[own]));
  const along =
    (axis: number, edit: (distance: number) => Shape): Drag =>
    (x, y) =>
      edit(distanceAlong(projection, axis, x, y));
  if (shape.fill) {
    const at = vector((axis) => (axis === upAxis || projection.right[axis] > 0 ? box.to : box.from)[axis]);
    const drag = along(upAxis, (by) => levelled(shape, box.to[upAxis] + by, grid));
    return isSeen(projection, upAxis) ? [{ name: "level", at, drag }] : [];
  }
  return [0, 1, 2]
    .filter((axis) => isSeen(projection, axis))
    .flatMap((axis): SpaceHandle[] => [
      ...(box.to[axis] > box.from[axis] ? [0, 1] : []).map((end) => ({
        name: `${end ? "upper" : "lower"} ${axes[axis]}`,
        at: faceAt(axis, end),
        drag: along(axis, (by) => faceMoved(shape, axis, end === 1, faceAt(axis, end)[axis] + by, grid)),
      })),
      ...(axis === upAxis
        ? [
            {
              name: "lift",
              at: faceAt(axis, 1),
              raised: 24,
              drag: along(axis, (by) => moved(shape, [0, 0, 0].with(axis, by), grid)),
            },
          ]
        : []),
    ]);
}

/** The words of the gauge that a click means, if it is on anything. One sees through the tank, so its far side counts. */
export function gaugeAt(
  kind: PlacedKind,
  hits: Hit[],
  scene: DrawnScene,
  { out }: Projection,
  step: number,
): string | undefined {
  const { size, origin, upAxis, container, obstacles, source } = scene;
  const isInTank = (point: number[]) =>
    size.every((length, axis) => point[axis] > -0.01 * step && point[axis] < length + 0.01 * step);
  const inside = hits.filter(({ point }) => isInTank(point));
  const hit = inside.find(({ place }) => place?.list === "obstacles") ?? inside.findLast(({ place }) => !place);
  if (!hit) return undefined;
  const unit = 10 ** Math.floor(Math.log10(step / 2));
  const words = (point: number[]) =>
    point.map((x, axis) => rounded(origin[axis] + clamp(unit * Math.round(x / unit), 0, size[axis])));
  if (kind === "pressure") return `pressure:${words(hit.point)}`;
  if (kind === "height") {
    const level = Math.max(0, ...(scene.fluid ?? []).map((shape) => boxAround(shape, size).to[upAxis]));
    const onSurface = hit.point.map((x, axis) => x + (out[axis] * (level - hit.point[upAxis])) / out[upAxis]);
    const isUnder = hit.point[upAxis] < level && isInTank(onSurface);
    return `height:${words(isUnder ? onSurface : hit.point).toSpliced(upAxis, 1)}`;
  }
  if (hit.place) return `force:${obstacleName(obstacles[hit.place.index], hit.place.index)}`;
  const gaps = size.flatMap((length, axis) => [hit.point[axis], length - hit.point[axis]]);
  return `force:${container ? containerName(container) : source.sides.flat()[gaps.indexOf(Math.min(...gaps))]}`;
}
