// From the shapes that a case takes from files, and from its container, to plain ones. It runs in a browser.
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { flag, isRecord } from "../../base/fields.ts";
import { describeFault } from "../../base/parsing.ts";
import { Recent } from "../../base/recent.ts";
import { bareLength, type HasUnits, type LengthUnit, tidy, withUnit } from "../../base/units.ts";
import { type Box, boxOf, centreOf, lengthsOf, roundedBox } from "../../geometry/facets.ts";
import { type MeshSource, turnedFacets } from "../../geometry/shelf.ts";
import { turned, UNIT_VECTORS, type Vector } from "../../scene/motion.ts";
import { boxAround, isMesh, type Shape } from "../../scene/shapes.ts";
import { RADIANS_PER_DEGREE } from "../../scene/signal.ts";
import { cavityOf } from "../../scene/solids.ts";
import { placedShape } from "./case-shapes.ts";
import { caseFault, shapeSchema, unitsField } from "./schema.ts";

/** Puts the file that a case names on the shelf. */
export type GeometryReader = (file: string) => { id: string; dim: 2 | 3; unit?: LengthUnit };

const fileName = z.string().trim().min(1).max(1000);
const factor = z.number().refine((x) => x !== 0, "it cannot be 0");
const fileFields = z.strictObject({
  name: shapeSchema.shape.name,
  mesh: fileName.optional(),
  outline: fileName.optional(),
  units: unitsField,
  scale: z.union([factor, z.array(factor)]).optional(),
  turn: z.union([z.number(), z.array(z.number()).length(3)]).optional(),
  axis: z
    .string()
    .regex(/^[+-]?[xyz]$/i, "it must be x, y or z")
    .optional(),
  at: z.array(z.number()).optional(),
  cut: z.union([z.number(), z.literal("middle")]).optional(),
  plugged: flag.optional(),
  motion: z.undefined().optional(),
});
type FileFields = z.output<typeof fileFields>;
export const FILE_KEYS = Object.keys(fileFields.shape);

const isFromFile = (fields: unknown): fields is Record<string, unknown> =>
  isRecord(fields) && (fields.mesh ?? fields.outline) !== undefined;

/** What the shapes of one case have in common. */
export interface Setting extends HasUnits {
  path: string;
  isZUp: boolean;
  geometry: GeometryReader | undefined;
}

/** The axes to turn about, in order, each with its angle in degrees. */
function turnsOf({ turn = 0, axis }: FileFields, dim: number, fileDim: number, { isZUp }: Setting): [Vector, number][] {
  if (Array.isArray(turn)) return UNIT_VECTORS.map((unit, k) => [unit, turn[k]]);
  // In 2D it is anticlockwise on the screen, which with z up is about -y.
  const usual = fileDim === 2 ? "z" : dim === 2 ? (isZUp ? "-y" : "z") : isZUp ? "z" : "y";
  const name = (axis ?? usual).toLowerCase();
  return [[UNIT_VECTORS["xyz".indexOf(name.slice(-1))], name.startsWith("-") ? -turn : turn]];
}

const boxes = new Recent<Box>(200);
const boxOfSource = (source: MeshSource) => boxes.get(source, () => boxOf(turnedFacets(source)));

/** The file is scaled and then turned about its own zero, which is then moved to `at`. */
function fileShape(fields: unknown, place: string, caseDim: number | undefined, setting: Setting): Shape {
  const { path, units, isZUp, geometry } = setting;
  const { data, error } = fileFields.safeParse(fields);
  if (error) throw caseFault(path, `In ${place}: ${describeFault(error, fields)}`);
  const { name, mesh, outline, scale = 1, at, cut, plugged } = data;
  const file = mesh ?? outline ?? "";
  if (!geometry || (mesh && outline)) throw caseFault(path, `${place} takes one file, as mesh or as outline.`);
  const { id, dim: fileDim, unit } = geometry(file);
  const dim = caseDim ?? (cut !== undefined || at?.length === 2 ? 2 : fileDim);
  const problem = [
    fileDim < dim && `${place} is a 2D outline, and the case is 3D. Export the solid as STL.`,
    cut !== undefined && fileDim === dim && `${place}.cut is for a 3D mesh in a 2D case.`,
    data.units && !units && `${place} has units, so the case needs its own, such as units: m.`,
    Array.isArray(scale) && scale.length !== fileDim && `${place}.scale needs one number, or ${fileDim}.`,
    fileDim === 2 && (Array.isArray(data.turn) || data.axis) && `${place}.turn needs one angle, and no axis.`,
    at && at.length !== dim && `${place}.at needs ${dim} coordinates.`,
    plugged !== undefined && place !== "container" && "Only the container can be plugged.",
  ].find(Boolean);
  if (problem) throw caseFault(path, problem);

  const metres = units ? bareLength({ units: data.units ?? unit ?? units }) : 1;
  const columns = UNIT_VECTORS.map((column, k) =>
    turnsOf(data, dim, fileDim, setting)
      .reduce((own, [axis, degrees]) => turned(own, axis, RADIANS_PER_DEGREE * degrees), column)
      .map((part) => tidy(Number(part.toFixed(14)) * metres * ([scale].flat()[k] ?? [scale].flat()[0])) || 0),
  );
  const source: MeshSource = { file, id, columns };
  if (fileDim > dim) {
    const [axis, whole] = [isZUp ? 1 : 2, boxOfSource(source)];
    source.cut = { axis, at: typeof cut === "number" ? cut : centreOf(whole)[axis] };
    if (!(Math.max(...lengthsOf(boxOfSource(source))) > 0)) {
      const [own, least, most] = [source.cut.at, whole.from[axis], whole.to[axis]].map((x) =>
        withUnit(setting, x, "m"),
      );
      throw new InputError(
        path,
        `The plane ${"xyz"[axis]} = ${own} misses ${file}.`,
        `Give ${place} a cut between ${least} and ${most}.`,
      );
    }
  }
  const { from, to } = roundedBox(boxOfSource(source));
  const moved = (corner: number[]) => corner.map((x, axis) => Number((x + (at?.[axis] ?? 0)).toPrecision(15)));
  return {
    ...(name !== undefined && { name: name.trim() }),
    from: moved(from),
    to: moved(to),
    mesh: source,
    ...(plugged && { plugged }),
  };
}

/** A list of a case's shapes, with plain ones in place of those that come from files. */
export function withFilesRead(list: string, shapes: unknown, dim: number, setting: Setting): unknown {
  if (!Array.isArray(shapes)) return shapes;
  return shapes.map((fields, k) => (isFromFile(fields) ? fileShape(fields, `${list}[${k}]`, dim, setting) : fields));
}

function drawnContainer(fields: unknown, path: string): Shape {
  const { from, centre, z: across } = isRecord(fields) ? fields : {};
  const point = from ?? centre;
  const shape = placedShape(fields, Array.isArray(point) ? point.length : across ? 3 : 2);
  if (shape) return shape;
  throw caseFault(path, "container must be one shape, such as { mesh: tank.stl }, a box, a disc, a ball or a polygon.");
}

/** The container, and the box around its inside, which stands for `origin` and `size`. */
export function tankOf(written: unknown, setting: Setting): { container: Shape; origin: number[]; size: number[] } {
  const fields = typeof written === "string" ? { mesh: written } : written;
  const container = isFromFile(fields)
    ? fileShape(fields, "container", undefined, setting)
    : drawnContainer(fields, setting.path);
  const dim = (container.from ?? container.centre)?.length ?? (container.z ? 3 : 2);
  const up = dim === 3 && setting.isZUp ? 2 : 1;
  const box = isMesh(container) ? cavityOf(container, up)?.box : boxAround(container, new Array(dim).fill(0));
  if (box) return { container, origin: box.from, size: lengthsOf(box).map((length) => Number(length.toPrecision(8))) };
  throw new InputError(
    setting.path,
    `The container ${container.mesh?.file} has no inside that could hold liquid, with ${setting.isZUp ? "z" : "y"} up.`,
    "Check up, or give the case a size and list the file under obstacles.",
  );
}
