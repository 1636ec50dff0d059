// Reads the shapes of a case from its YAML, and writes changes back with every other line and comment left in place.
import { type Document, isMap, isScalar, isSeq, parseDocument, type YAMLMap } from "yaml";
import { caseKey, mapShape, numberIn, type Shape } from "../../../api/contract.ts";

export type ShapeList = "fluid" | "obstacles";
const LISTS: ShapeList[] = ["fluid", "obstacles"];

/** Which shape of a case. */
export interface ShapePlace {
  list: ShapeList;
  index: number;
}

export interface DrawnScene {
  size: number[];
  walls: string[];
  /** The spacing, to which shapes snap. */
  dx?: number;
  /** Undefined where the fluid fills the domain. */
  fluid?: Shape[];
  obstacles: Shape[];
}

const isPoint = (value: unknown, length: number): value is number[] =>
  Array.isArray(value) && value.length === length && value.every(Number.isFinite);

/** The values of a map under our spelling of their keys, with numbers in quotes as numbers. */
function fieldsOf(value: unknown): Record<string, unknown> {
  const numbers = (item: unknown, depth: number): unknown =>
    Array.isArray(item) && depth < 2 ? item.map((inner) => numbers(inner, depth + 1)) : numberIn(item);
  const entries = typeof value === "object" && value ? Object.entries(value) : [];
  return Object.fromEntries(
    entries.filter(([, item]) => item !== null).map(([key, item]) => [caseKey(key), numbers(item, 0)]),
  );
}

function shapeOf(value: unknown, dim: number): Shape | undefined {
  const { from, to, centre, radius, points, z, at = new Array(dim).fill(0), ...others } = fieldsOf(value);
  if (Object.keys(others).length > 0 || !isPoint(at, dim)) return undefined;
  const placed = (shape: Shape) => mapShape(shape, (x, axis) => x + at[axis]);
  if (isPoint(from, dim) && isPoint(to, dim) && from.every((x, axis) => x < to[axis])) return placed({ from, to });
  if (isPoint(centre, dim) && typeof radius === "number" && radius > 0) return placed({ centre, radius });
  const isPolygon = Array.isArray(points) && points.length >= 3 && points.every((point) => isPoint(point, 2));
  return isPolygon && (z === undefined || isPoint(z, 2)) ? placed({ points, z }) : undefined;
}

/** Undefined unless the size and every shape are plain numbers, which a family's are not. */
export function readScene(text: string): DrawnScene | undefined {
  try {
    const document = parseDocument(text);
    if (document.errors.length > 0) return undefined;
    const fields = fieldsOf(document.toJS());
    const { size, walls, dx } = fields;
    if (!(isPoint(size, 2) || isPoint(size, 3)) || size.some((length) => length <= 0)) return undefined;
    const [fluid, obstacles = []] = LISTS.map((list) =>
      (fields[list] as unknown[] | undefined)?.map((entry) => shapeOf(entry, size.length)),
    );
    if ([...(fluid ?? []), ...obstacles].includes(undefined)) return undefined;
    return {
      size,
      walls: Array.isArray(walls) ? walls.map((axis) => String(axis).trim().toLowerCase()) : [],
      dx: typeof dx === "number" && dx > 0 ? dx : undefined,
      fluid: fluid as Shape[] | undefined,
      obstacles: obstacles as Shape[],
    };
  } catch {
    return undefined;
  }
}

/** The key of a field as the text spells it. */
function spelling(map: YAMLMap, key: string): unknown {
  const pair = map.items.find((item) => isScalar(item.key) && caseKey(String(item.key.value)) === key);
  return pair ? pair.key : key;
}

/** The text is returned as it is if it is not a YAML map. */
function edited(text: string, edit: (fields: YAMLMap, document: Document) => void): string {
  const document: Document = parseDocument(text);
  if (document.errors.length > 0 || !isMap(document.contents)) return text;
  edit(document.contents, document);
  // The bundled cases pad their braces and not their brackets, and YAML's writer does both or neither.
  return document
    .toString({ lineWidth: 0 })
    .replace(/^(?![ \t]*#|title|name).*$/gim, (line) => line.replace(/\[ /g, "[").replace(/ \]/g, "]"));
}

const tidy = (x: number) => Number(x.toFixed(9));

/** Sets top-level fields, and removes those whose value is undefined. */
export function withFields(text: string, changes: Record<string, unknown>): string {
  return edited(text, (fields, document) => {
    for (const [key, value] of Object.entries(changes)) {
      if (value === undefined) fields.delete(spelling(fields, key));
      else fields.set(spelling(fields, key), document.createNode(value, { flow: true }));
    }
  });
}

/** Gives a case a spacing and a frame time that nothing else in it overrules. */
export function withScale(text: string, dx: number, frameTime: number): string {
  return edited(withFields(text, { dx: tidy(dx), dt: undefined, frameTime: tidy(frameTime) }), (fields) => {
    const quick = fields.get(spelling(fields, "quick"));
    if (isMap(quick)) quick.delete(spelling(quick, "dx"));
  });
}

/** Replaces a shape, adds one past the end of its list, or without `shape` removes it. */
export function withShape(text: string, { list, index }: ShapePlace, shape?: Shape): string {
  return edited(text, (fields, document) => {
    const key = spelling(fields, list);
    const found = fields.get(key);
    const shapes = isSeq(found) ? found : document.createNode([]);
    fields.set(key, shapes);
    if (!shape) shapes.items.splice(index, 1);
    else {
      const old = shapes.items[index];
      const node = document.createNode(mapShape({ ...shape, radius: shape.radius && tidy(shape.radius) }, tidy), {
        flow: true,
      });
      if (isMap(old)) Object.assign(node, { comment: old.comment, commentBefore: old.commentBefore });
      shapes.items[index] = node;
    }
    shapes.flow = shapes.items.length === 0;
  });
}
