// Has the engine read the shapes of a case, and writes changes back with every other line and comment left in place.
import { type Document, isMap, isScalar, isSeq, parseDocument, type YAMLMap } from "yaml";
import {
  bareLength,
  boxAround,
  caseKey,
  type GeometryReader,
  hasWalls,
  lengthsOf,
  mapShape,
  nameKey,
  obstacleName,
  obstaclesOf,
  plainCase,
  plainNumber,
  readCaseFields,
  type Scene,
  type Shape,
  sceneOf,
  tidy,
} from "../../../api/contract.ts";

export type ShapeList = "fluid" | "obstacles";

/** Which shape of a case. */
export interface ShapePlace {
  list: ShapeList;
  index: number;
}

/** A scene as it is drawn: in the case's unit of length, and from the tank's low corner, which lies at `origin`. */
export interface DrawnScene extends Pick<Scene, "units" | "parameters" | "axes" | "origin" | "size"> {
  upAxis: number;
  /** Whether each axis ends in walls. */
  walls: boolean[];
  /** The spacing, to which shapes snap. */
  dx?: number;
  /** Undefined where the fluid fills the domain. */
  fluid?: Shape[];
  obstacles: Shape[];
  container?: Shape;
  /** The same as the engine has it, in SI and in the user's coordinates. */
  source: Scene;
}

export function drawnShape(scene: Scene, shape: Shape): Shape {
  const bare = (x: number) => tidy(x / bareLength(scene));
  return mapShape({ ...shape, radius: shape.radius && bare(shape.radius) }, (x, axis) => bare(x - scene.origin[axis]));
}

/** The geometry files that cases name, once the engine has sent them. */
export const NAMED_FILES = new Map<string, ReturnType<GeometryReader>>();

function namedFile(file: string): ReturnType<GeometryReader> {
  const known = NAMED_FILES.get(file);
  if (known) return known;
  throw new Error(`${file} has not been fetched.`);
}

export function drawnScene(scene: Scene, dx?: number): DrawnScene {
  const { units, parameters, axes, origin, size, liquid, up } = scene;
  const bare = (x: number) => tidy(x / bareLength(scene));
  const drawn = (shape: Shape) => drawnShape(scene, shape);
  return {
    ...{ units, parameters, axes, origin: origin.map(bare), size: size.map(bare), upAxis: up.axis },
    walls: size.map((_, axis) => hasWalls(scene, axis)),
    dx: dx && bare(dx),
    fluid: liquid?.map(drawn),
    obstacles: obstaclesOf(scene).map(drawn),
    container: scene.container && drawn(scene.container),
    source: scene,
  };
}

/** The fields that the drawing depends on. A fault in any other does not stop it from being edited. */
const DRAWN = [
  "units",
  "parameters",
  "up",
  "origin",
  "size",
  "container",
  "walls",
  "force",
  "gravity",
  "fluid",
  "obstacles",
];

function sceneIn(text: string, keys: string[]): DrawnScene | undefined {
  try {
    const fields = Object.fromEntries(Object.entries(readCaseFields("", text)).filter(([key]) => keys.includes(key)));
    // A motion may name a table, which only the engine can read.
    if (Array.isArray(fields.obstacles)) fields.obstacles = fields.obstacles.map(({ motion: _, ...shape }) => shape);
    const given = plainCase("", fields, { dx: 1, viscosity: 0, geometry: namedFile });
    return drawnScene(sceneOf(given), fields.dx === undefined ? undefined : given.dx);
  } catch {
    return undefined;
  }
}

/** Undefined if the size or a shape cannot be read, or has a range. */
export function readScene(text: string): DrawnScene | undefined {
  return sceneIn(text, [...DRAWN, "dx"]) ?? sceneIn(text, DRAWN);
}

/** The key of a field as the text spells it. */
export function spelling(map: YAMLMap, key: string): unknown {
  const pair = map.items.find((item) => isScalar(item.key) && caseKey(String(item.key.value)) === key);
  return pair ? pair.key : key;
}

/** The text is returned as it is if it is not a YAML map. */
export function edited(text: string, edit: (fields: YAMLMap, document: Document) => void): string {
  const document: Document = parseDocument(text);
  if (document.errors.length > 0 || !isMap(document.contents)) return text;
  edit(document.contents, document);
  // The bundled cases pad their braces and not their brackets, and YAML's writer does both or neither.
  return document
    .toString({ lineWidth: 0 })
    .replace(/^(?![ \t]*#|title|name).*$/gim, (line) => line.replace(/\[ /g, "[").replace(/ \]/g, "]"));
}

export const rounded = (x: number) => Number(x.toFixed(9));

/** Lengths to write in place of `old`. A formula, or a number with its own unit, stays where it still has the value. */
function keepingFormulas(lengths: unknown, old: unknown, scene: DrawnScene): unknown {
  if (Array.isArray(lengths))
    return lengths.map((item, k) => keepingFormulas(item, Array.isArray(old) && old[k], scene));
  if (typeof lengths !== "number") return lengths;
  const value =
    typeof old === "string" ? Number(plainNumber("", "", old, "length", scene)) / bareLength(scene) : Number.NaN;
  return rounded(value) === rounded(lengths) ? old : rounded(lengths);
}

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
  return edited(
    withFields(text, {
      dx: rounded(dx / bareLength(readScene(text) ?? {})),
      dt: undefined,
      frameTime: rounded(frameTime),
    }),
    (fields) => {
      const quick = fields.get(spelling(fields, "quick"));
      if (isMap(quick)) quick.delete(spelling(quick, "dx"));
    },
  );
}

export function withSize(text: string, size: number[]): string {
  const scene = readScene(text);
  return scene ? withFields(text, { size: keepingFormulas(size, readCaseFields("", text).size, scene) }) : text;
}

/** A mesh keeps its file, and gets the scale and the place that put it into its new box. */
function writtenMesh(scene: DrawnScene, old: Shape, shape: Shape, written: Record<string, unknown>) {
  const { motion: _, name: __, scale = 1, at = [], ...kept } = written;
  const [before, after] = [old, shape].map((own) => boxAround(own, scene.size));
  const ratios = lengthsOf(after).map((length, axis) => length / lengthsOf(before)[axis] || 1);
  const plain = (values: unknown, kind: "number" | "length") =>
    [values].flat().map((x) => Number(plainNumber("", "", x, kind, scene)));
  const [scales, places] = [plain(scale, "number"), plain(at, "length").map((x) => x / bareLength(scene))];
  const count = isStretchable(old) ? ratios.length : scales.length;
  const next = Array.from({ length: count }, (_, axis) =>
    Number(((scales[axis] ?? scales[0]) * (ratios[axis] ?? ratios[0])).toPrecision(7)),
  );
  const moves = ratios.map((ratio, axis) => {
    const [from, to] = [before, after].map((box) => box.from[axis] + scene.origin[axis]);
    return Number((to - ratio * (from - (places[axis] ?? 0))).toPrecision(9));
  });
  const isResized = ratios.some((ratio) => Math.abs(ratio - 1) > 1e-7);
  return {
    ...kept,
    ...(isResized ? { scale: new Set(next).size === 1 ? next[0] : next } : "scale" in written && { scale }),
    ...(moves.some((x) => rounded(x) !== 0) && { at: keepingFormulas(moves, at, scene) }),
  };
}

/** Whether it can be made longer along one axis alone. A file is scaled before it is turned or cut. */
export function isStretchable({ mesh }: Shape): boolean {
  return (
    !mesh || (!mesh.cut && mesh.columns.every((column, own) => column.every((x, axis) => x === 0 || axis === own)))
  );
}

/** The fields of `shape`, which takes the place of `old`, whose own fields were `written`. */
function writtenShape(scene: DrawnScene, old: Shape | undefined, shape: Shape, written: Record<string, unknown> = {}) {
  const { name } = { name: old?.name, ...shape };
  const named = name === undefined ? {} : { name };
  if (old?.mesh) return { ...named, ...writtenMesh(scene, old, shape, written) };
  const placed = mapShape({ ...named, ...shape }, (x, axis) => x + scene.origin[axis]);
  if (shape.fill)
    return {
      ...named,
      level: rounded(placed.to?.[scene.upAxis] ?? 0),
      ...(written.seed !== undefined && { seed: written.seed }),
    };
  return Object.fromEntries(
    Object.entries(placed).map(([key, value]) => [key, keepingFormulas(value, written[key], scene)]),
  );
}

/** Puts fields in the place of a shape, or past the end of its list. */
export function withWritten(text: string, { list, index }: ShapePlace, fields: object): string {
  return edited(text, (map, document) => {
    const found = map.get(spelling(map, list));
    const shapes = isSeq(found) ? found : document.createNode([]);
    map.set(spelling(map, list), shapes);
    shapes.items[index] = document.createNode(fields, { flow: true });
    shapes.flow = false;
  });
}

/** Replaces a drawn shape, adds one past the end of its list, or without `shape` removes it. */
export function withShape(text: string, { list, index }: ShapePlace, shape?: Shape): string {
  const scene = readScene(text);
  if (!scene) return text;
  const written = (readCaseFields("", text)[list] as Record<string, unknown>[] | undefined)?.[index];
  return edited(text, (fields, document) => {
    const key = spelling(fields, list);
    const found = fields.get(key);
    const shapes = isSeq(found) ? found : document.createNode([]);
    fields.set(key, shapes);
    if (!shape) shapes.items.splice(index, 1);
    else {
      const old = shapes.items[index];
      const node = document.createNode(writtenShape(scene, scene[list]?.[index], shape, written), { flow: true });
      const motion = isMap(old) && old.get(spelling(old, "motion"));
      if (isMap(motion)) node.set(document.createNode("motion"), motion);
      if (isMap(old)) Object.assign(node, { comment: old.comment, commentBefore: old.commentBefore });
      shapes.items[index] = node;
    }
    shapes.flow = shapes.items.length === 0;
  });
}

/** Sets the motion of an obstacle, or without one takes it away. */
export function withMotion(text: string, index: number, motion?: Record<string, unknown>): string {
  return edited(text, (fields, document) => {
    const shapes = fields.get(spelling(fields, "obstacles"));
    const shape = isSeq(shapes) && shapes.items[index];
    if (!isMap(shape)) return;
    if (motion) shape.set(spelling(shape, "motion"), document.createNode(motion, { flow: true }));
    else shape.delete(spelling(shape, "motion"));
  });
}

/** Gives an obstacle a name, or with an empty one takes its own away. The gauges on it follow. */
export function withName(text: string, index: number, name: string): string {
  const old = readScene(text)?.obstacles[index];
  if (!old) return text;
  const next = { ...old, name: name.trim() || undefined };
  return edited(withShape(text, { list: "obstacles", index }, next), (fields) => {
    const gauges = fields.get(spelling(fields, "gauges"));
    for (const { value } of isMap(gauges) ? gauges.items : []) {
      if (!isScalar(value)) continue;
      const parts = String(value.value).split(":");
      if (/force|moment/i.test(parts[0]) && nameKey(parts[1] ?? "") === nameKey(obstacleName(old, index)))
        value.value = parts.with(1, obstacleName(next, index)).join(":");
    }
  });
}
