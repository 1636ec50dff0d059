// The outlines of a DXF drawing, with its blocks put in their places.
import { createRequire } from "node:module";
import type * as Dxf from "dxf-parser";
import { InputError, messageOf } from "../../base/errors.ts";
import type { LengthUnit } from "../../base/units.ts";
import { decodeText } from "../../storage/files.ts";
import { arcPoints, bulgePoints, type Point, splinePoints, sweepBetween } from "./dxf-curves.ts";
import { checkedDxf, MIRRORED } from "./dxf-records.ts";
import { Coordinates, type Drawing, EXPORT_AGAIN, refuseTooMany } from "./reading.ts";

/** By $INSUNITS. */
const UNITS: Record<number, LengthUnit | undefined> = { 1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m" };
const DEEPEST_BLOCK = 30;
const MOST_DEGREE = 11;

const pointOf = (point?: { x: number; y: number }): Point => [point?.x ?? Number.NaN, point?.y ?? Number.NaN];
/** An entity that is extruded towards -z is drawn as seen from behind. */
const seenFromFront = ({ layer }: Dxf.IEntity, [x, y]: Point): Point => [layer === MIRRORED ? -x : x, y];

function chainOf(path: string, entity: Dxf.IEntity): Point[] {
  if (entity.type === "LINE") return (entity as Dxf.ILineEntity).vertices.map(pointOf);
  if (entity.type === "ARC") {
    const { center, radius, startAngle, endAngle } = entity as Dxf.IArcEntity;
    const sweep = sweepBetween(startAngle, endAngle) || Number.NaN;
    const points = sweep
      ? arcPoints(pointOf(center), [radius, 0], [0, radius], startAngle, sweep)
      : [pointOf(), pointOf()];
    return points.map((point) => seenFromFront(entity, point));
  }
  if (entity.type === "ELLIPSE") {
    const { center, majorAxisEndPoint, axisRatio, startAngle = 0, endAngle = 0 } = entity as Dxf.IEllipseEntity;
    const [[x, y], ratio] = [pointOf(majorAxisEndPoint), entity.layer === MIRRORED ? -axisRatio : axisRatio];
    return arcPoints(pointOf(center), [x, y], [-ratio * y, ratio * x], startAngle, sweepBetween(startAngle, endAngle));
  }
  if (entity.type === "SPLINE") {
    const { controlPoints = [], knotValues = [], degreeOfSplineCurve: degree } = entity as Dxf.ISplineEntity;
    if (degree >= 1 && degree <= MOST_DEGREE && knotValues.length === controlPoints.length + degree + 1)
      return splinePoints(
        controlPoints.map(({ x, y, z }) => [x, y, z]),
        knotValues,
        degree,
      );
    throw new InputError(
      path,
      "A spline in it lacks its control points or its knots.",
      "Convert the splines to polylines.",
    );
  }
  const { vertices, shape: isClosed } = entity as Dxf.IPolylineEntity;
  const corners = vertices.filter((vertex) => !vertex.splineControlPoint);
  const ends = isClosed ? [...corners, ...corners.slice(0, 1)] : corners;
  return ends
    .flatMap((end, k) =>
      k === 0 ? [pointOf(end)] : bulgePoints(pointOf(ends[k - 1]), pointOf(end), ends[k - 1].bulge),
    )
    .map((point) => seenFromFront(entity, point));
}

function parsed(path: string, text: string): Dxf.IDxf {
  const Parser: typeof Dxf.DxfParser = createRequire(import.meta.url)("dxf-parser");
  try {
    return new Parser().parseSync(text) as Dxf.IDxf;
  } catch (error) {
    throw new InputError(path, `It is not a valid DXF file (${messageOf(error).slice(0, 100)}).`, EXPORT_AGAIN);
  }
}

export function readDxf(path: string, bytes: Buffer): Drawing {
  if (bytes.toString("latin1", 0, 18) === "AutoCAD Binary DXF")
    throw new InputError(path, "This is a binary DXF file.", "Save it as an ASCII DXF.");
  const { text, unitCode, notes } = checkedDxf(path, decodeText(path, bytes));
  const dxf = parsed(path, text);
  const blocks = new Map(Object.values(dxf.blocks).map((block) => [block.name.toUpperCase(), block]));
  const points = new Coordinates();
  let inserts = 0;

  function insert(entity: Dxf.IInsertEntity, place: (point: Point) => Point, depth: number): void {
    const { name = "", xScale = 1, yScale = 1, rotation = 0, columnSpacing = 0, rowSpacing = 0 } = entity;
    const block = blocks.get(name.toUpperCase());
    if (!block || depth > DEEPEST_BLOCK)
      throw new InputError(
        path,
        `The block "${name.slice(0, 60)}" ${block ? "is inserted into itself" : "is inserted, but not in the file"}.`,
        "Explode the blocks, and export it again.",
      );
    const [[left, bottom], [baseX, baseY]] = [pointOf(entity.position), pointOf(block.position ?? { x: 0, y: 0 })];
    const [cos, sin] = [Math.cos((rotation * Math.PI) / 180), Math.sin((rotation * Math.PI) / 180)];
    const [columns, rows] = [entity.columnCount, entity.rowCount].map((count) => Math.max(1, count || 1));
    inserts += columns * rows;
    refuseTooMany(path, inserts, "inserted blocks");
    for (let copy = 0; copy < columns * rows; copy++) {
      const inBlock = ([ownX, ownY]: Point) => {
        const x = (ownX - baseX) * xScale + (copy % columns) * columnSpacing;
        const y = (ownY - baseY) * yScale + Math.floor(copy / columns) * rowSpacing;
        return place(seenFromFront(entity, [left + cos * x - sin * y, bottom + sin * x + cos * y]));
      };
      draw(block.entities ?? [], inBlock, depth + 1);
    }
  }

  function draw(entities: Dxf.IEntity[], place: (point: Point) => Point, depth: number): void {
    for (const entity of entities) {
      if (entity.type === "INSERT") {
        insert(entity as Dxf.IInsertEntity, place, depth);
        continue;
      }
      const chain = chainOf(path, entity).map(place);
      if (!chain.flat().every((x) => Math.abs(x) < 1e30) || (entity.type === "LINE" && chain.length !== 2))
        throw new InputError(
          path,
          `A ${entity.type} in it lacks a coordinate, or has one that is not a number.`,
          EXPORT_AGAIN,
        );
      for (let k = 1; k < chain.length; k++) for (const x of [...chain[k - 1], ...chain[k]]) points.push(x);
      refuseTooMany(path, points.length / 4, "segments");
    }
  }

  draw(dxf.entities, (point) => point, 0);
  return { facets: { dim: 2, points: points.all }, unit: UNITS[unitCode], names: [], notes };
}
