// What dragging, the keys and the typed dimensions do to a shape. None lets it leave the domain or turn inside out.
import { boxAround, centreOf, kindOf, lengthsOf, mapShape, type Shape, type ShapeKind } from "../../../api/contract.ts";
import { type DrawnScene, isStretchable, type ShapeList, type ShapePlace } from "./case-text.ts";

export interface Grid {
  size: number[];
  upAxis: number;
  /** The step of the keys, and the least size of a shape. */
  step: number;
  snaps: boolean;
}

/** A point of a shape that can be dragged. */
export interface Handle {
  name: string;
  at: number[];
  cursor: string;
  draggedTo(point: number[]): Shape;
}

export const clamp = (x: number, least: number, most: number) => Math.max(least, Math.min(most, x));

/** Without snapping, a number is still rounded to a hundredth of the step, so that the text stays readable. */
function snapped(x: number, { step, snaps }: Grid): number {
  const unit = snaps ? step : 10 ** Math.floor(Math.log10(step / 10));
  return unit * Math.round(x / unit);
}

/** A spacing that was worked out, and not typed, gives way to the next round number. */
export function roundStep(dx: number): number {
  const decade = 10 ** Math.floor(Math.log10(dx));
  const isRound = Math.abs(Number(dx.toPrecision(3)) / dx - 1) < 1e-7;
  return isRound ? dx : decade * ([1.25, 1.5, 2, 2.5, 4, 5, 8].find((round) => round * decade >= dx) ?? 10);
}

/** Its own name, or its place in its list. */
export function shapeName({ list, index }: ShapePlace, { name }: Shape = {}): string {
  return name ?? `${list === "fluid" ? "Water" : "Obstacle"} ${index + 1}`;
}

/** A fill with its surface at another height. */
export function levelled(shape: Shape, level: number, grid: Grid): Shape {
  const { size, step, upAxis } = grid;
  const { from, to } = boxAround(shape, size);
  const top = size[upAxis];
  return { ...shape, to: to.with(upAxis, clamp(snapped(level, grid), Math.min(top, from[upAxis] + step), top)) };
}

/** Moves a shape by `by`, one distance for each axis. Its lower corner snaps. */
export function moved(shape: Shape, by: number[], grid: Grid): Shape {
  const { from, to } = boxAround(shape, grid.size);
  if (shape.fill) return by[grid.upAxis] ? levelled(shape, to[grid.upAxis] + by[grid.upAxis], grid) : shape;
  const moves = grid.size.map((length, axis) => {
    const wanted = by[axis] ? snapped(from[axis] + by[axis], grid) - from[axis] : 0;
    // One that was typed to reach out of the domain may stay there.
    return clamp(wanted, Math.min(0, -from[axis]), Math.max(0, length - to[axis]));
  });
  return mapShape(shape, (x, axis) => x + moves[axis]);
}

/** Stretches a shape to fill a box. A disc takes the first length as its diameter. */
export function fitted(shape: Shape, from: number[], to: number[], size: number[]): Shape {
  const old = boxAround(shape, size);
  if (kindOf(shape) === "box") return { from, to };
  if (shape.mesh) {
    // Where it cannot be stretched, it grows all round by as much as the length that has changed most.
    const ratios = lengthsOf({ from, to })
      .map((length, axis) => length / lengthsOf(old)[axis])
      .filter(Number.isFinite);
    const ratio = ratios.reduce((most, own) => (Math.abs(own - 1) > Math.abs(most - 1) ? own : most), 1);
    const lengths = lengthsOf(old).map((length, axis) =>
      length > 0 && isStretchable(shape) ? to[axis] - from[axis] : ratio * length,
    );
    return { ...shape, from, to: from.map((x, axis) => x + lengths[axis]) };
  }
  if (shape.centre) return { centre: from.map((x) => x + (to[0] - from[0]) / 2), radius: (to[0] - from[0]) / 2 };
  const stretch = (x: number, axis: number) =>
    from[axis] + ((x - old.from[axis]) * (to[axis] - from[axis])) / (old.to[axis] - old.from[axis] || 1);
  return mapShape(size.length === 3 ? { z: [0, size[2]], ...shape } : shape, (x, axis) =>
    Number(stretch(x, axis).toFixed(6)),
  );
}

/** Grows a shape by `by` at its upper end along `axis`, or a disc all round. */
export function grown(shape: Shape, axis: number, by: number, grid: Grid): Shape {
  const { size, step } = grid;
  if (shape.fill)
    return moved(
      shape,
      size.map((_, own) => (own === axis ? by : 0)),
      grid,
    );
  const { from, to } = boxAround(shape, size);
  if (shape.radius) return { ...shape, radius: Math.max(step, shape.radius + by) };
  return fitted(
    shape,
    from,
    to.with(axis, clamp(to[axis] + by, from[axis] + step, Math.max(size[axis], to[axis]))),
    size,
  );
}

const SIDES = [
  ["left", "", "right"],
  ["bottom", "", "top"],
];

function boxHandles(shape: Shape, grid: Grid): Handle[] {
  const { size, step } = grid;
  const box = boxAround(shape, size);
  const ends = [0, 1, 2]
    .flatMap((across) => [0, 1, 2].map((up) => [across, up]))
    .filter(([a, b]) => a !== 1 || b !== 1);
  return ends.map((end) => ({
    name: [SIDES[1][end[1]], SIDES[0][end[0]]].filter(Boolean).join(" "),
    at: box.from.map((x, axis) => x + (end[axis] * (box.to[axis] - box.from[axis])) / 2),
    cursor: `${end[0] === 1 ? "ns" : end[1] === 1 ? "ew" : end[0] === end[1] ? "nesw" : "nwse"}-resize`,
    draggedTo(point) {
      const [from, to] = [[...box.from], [...box.to]];
      for (const [axis, x] of point.entries()) {
        if (end[axis] === 0) from[axis] = clamp(snapped(x, grid), 0, to[axis] - step);
        if (end[axis] === 2) to[axis] = clamp(snapped(x, grid), from[axis] + step, size[axis]);
      }
      return fitted(shape, from, to, size);
    },
  }));
}

/** Dragging the middle of an edge makes a new corner there, and a corner that is dragged onto its neighbour goes. */
function polygonHandles(shape: Shape, points: number[][], grid: Grid): Handle[] {
  const inside = (point: number[]) => point.map((x, axis) => clamp(snapped(x, grid), 0, grid.size[axis]));
  const withPoints = (all: number[][]): Shape => {
    const distinct = all.filter((point, k) =>
      point.some((x, axis) => Math.abs(x - all[(k + 1) % all.length][axis]) > 1e-9),
    );
    return distinct.length >= 3 ? { ...shape, points: distinct } : shape;
  };
  return points.flatMap((point, k) => [
    {
      name: `corner ${k + 1}`,
      at: point,
      cursor: "crosshair",
      draggedTo: (to: number[]) => withPoints(points.with(k, inside(to))),
    },
    {
      name: `edge ${k + 1}`,
      at: point.map((x, axis) => (x + points[(k + 1) % points.length][axis]) / 2),
      cursor: "copy",
      draggedTo: (to: number[]) => withPoints(points.toSpliced(k + 1, 0, inside(to))),
    },
  ]);
}

/** Those of a 2D shape. */
export function handlesOf(shape: Shape, grid: Grid): Handle[] {
  const { centre, radius = 0, points } = shape;
  if (shape.fill) {
    const box = boxAround(shape, grid.size);
    const level = { name: "level", at: [centreOf(box)[0], box.to[1]], cursor: "ns-resize" };
    return grid.upAxis === 1 ? [{ ...level, draggedTo: (point) => levelled(shape, point[1], grid) }] : [];
  }
  if (points) return polygonHandles(shape, points, grid);
  if (!centre) return boxHandles(shape, grid);
  const draggedTo = (point: number[]) => ({
    centre,
    radius: Math.max(grid.step, snapped(Math.hypot(point[0] - centre[0], point[1] - centre[1]), grid)),
  });
  return [{ name: "radius", at: [centre[0] + radius, centre[1]], cursor: "ew-resize", draggedTo }];
}

/** A new shape on the floor, at the first place from the right that is free. */
export function newShape(list: ShapeList, kind: ShapeKind, scene: DrawnScene, grid: Grid): Shape {
  const { size, step } = grid;
  const whole = (x: number) => Math.max(step, step * Math.round(x / step));
  const side = Math.min(whole(Math.max(4 * step, (list === "fluid" ? 0.4 : 0.2) * Math.min(...size))), ...size);
  const width = Math.min(size[0], kind === "polygon" ? 2 * side : side);
  const taken = [...(scene.fluid ?? []).filter(({ fill }) => !fill), ...scene.obstacles].map((shape) =>
    boxAround(shape, size),
  );
  const starts = Array.from({ length: 20 }, (_, k) =>
    // A round tank has most room in its middle.
    Math.min(size[0] - width, whole((size[0] - width) * (scene.container ? 0.5 - 0.02 * k : 0.9 - 0.045 * k))),
  );
  const x =
    starts.find((start) => taken.every(({ from, to }) => start >= to[0] || start + width <= from[0])) ?? starts[9];
  const lift = kind === "disc" ? Math.min(side / 2, size[scene.upAxis] - side) : 0;
  const from = size.map((length, axis) =>
    axis === 0 ? x : axis === (scene.upAxis || 1) ? lift : Math.max(0, snapped((length - side) / 2, grid)),
  );
  if (kind === "polygon")
    return {
      points: [
        [x, 0],
        [x + width, 0],
        [x + width, side],
      ],
    };
  const to = from.map((start) => start + side);
  return kind === "box" ? { from, to } : fitted({ centre: from, radius: side }, from, to, size);
}

/** Moves the lower or the upper face of a shape's box along `axis` to `x`. A ball keeps its centre. */
export function faceMoved(shape: Shape, axis: number, isUpper: boolean, x: number, grid: Grid): Shape {
  const { size, step } = grid;
  const { from, to } = boxAround(shape, size);
  if (shape.centre) return { ...shape, radius: Math.max(step, snapped(Math.abs(x - shape.centre[axis]), grid)) };
  const least = Math.min(step, to[axis] - from[axis]);
  return isUpper
    ? fitted(
        shape,
        from,
        to.with(axis, clamp(snapped(x, grid), from[axis] + least, Math.max(size[axis], to[axis]))),
        size,
      )
    : fitted(shape, from.with(axis, clamp(snapped(x, grid), Math.min(0, from[axis]), to[axis] - least)), to, size);
}

const ARROWS: Partial<Record<string, [along: number, sign: number]>> = {
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  ArrowDown: [1, -1],
  ArrowUp: [1, 1],
  PageDown: [2, -1],
  PageUp: [2, 1],
};

/** What a key does to a shape, if anything. The arrows act along the first two of `axes`, and the page keys along a third. */
export function keyedEdit(
  { key, shiftKey }: { key: string; shiftKey: boolean },
  shape: Shape,
  axes: readonly number[],
  grid: Grid,
): { shape?: Shape } | undefined {
  if (["Delete", "Backspace"].includes(key)) return {};
  const [along = -1, sign = 0] = ARROWS[key] ?? [];
  if (axes[along] === undefined) return undefined;
  const by = grid.size.map((_, axis) => (axis === axes[along] ? sign * grid.step : 0));
  return { shape: shiftKey ? grown(shape, axes[along], sign * grid.step, grid) : moved(shape, by, grid) };
}
