// A case: the geometry and the physics of a flow, as YAML. docs/cases.md describes the fields.

import { Document, isCollection, isMap, visit } from "yaml";
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { didYouMean } from "../../base/text.ts";
import { mapShape, type Shape } from "../../scene/shapes.ts";
import { AXES, formula } from "../../space/formula.ts";
import { flag, isRecord, numeric, parseFields, readYaml } from "../../storage/documents.ts";
import { parseSimpleForce } from "../force/force-text.ts";
import { caseKey } from "./keys.ts";
import { expectedSpeed } from "./speed.ts";

const REMEDY = "Correct it; docs/cases.md lists the fields.";
/** Nothing in a case is nested deeper than this. */
export const DEEPEST = 7;

export const caseFault = (path: string, problem: string) => new InputError(path, problem, REMEDY);

const positive = numeric(z.number().positive());
const amount = numeric(z.number().min(0)).default(0);
const point = z.array(numeric(z.number())).min(2).max(3);
const frames = numeric(z.int().min(3).max(10_000_000));
const trajectories = numeric(z.int().min(1).max(10_000));
const text = z.preprocess(
  (value) => (Array.isArray(value) || typeof value === "number" ? String(value) : value),
  z.string().max(200),
);

/** `at` moves the whole shape. */
const shape = z.strictObject({
  from: point.optional(),
  to: point.optional(),
  centre: point.optional(),
  radius: positive.optional(),
  points: z.array(point.length(2)).min(3).max(200).optional(),
  z: point.length(2).optional(),
  at: point.optional(),
});

const schema = z.strictObject({
  title: text.optional(),
  name: text.default("CUSTOM"),
  size: z.array(positive).min(2).max(3),
  walls: z.array(z.preprocess((axis) => String(axis).trim().toLowerCase(), z.enum(AXES))).default([]),
  lid: numeric(z.number()).default(0),
  margin: amount,
  fluid: z.array(shape).max(100).optional(),
  obstacles: z.array(shape).max(100).default([]),
  dx: positive,
  dt: positive.optional(),
  frameTime: positive.optional(),
  speed: positive.default(1),
  viscosity: numeric(z.number().min(0)),
  artificialViscosity: amount,
  backgroundPressure: amount,
  densityEvolution: flag.default(false),
  cleanSurface: flag.optional(),
  force: text.default("none"),
  flow: z.array(text).optional(),
  duration: positive.optional(),
  spinUp: numeric(z.number().min(0)).optional(),
  frames: z.array(frames).length(3).optional(),
  trajectories: trajectories.default(1),
  quick: z
    .strictObject({ dx: positive.optional(), frames: frames.optional(), trajectories: trajectories.optional() })
    .default({}),
});

/** One scene. */
export type Case = Omit<z.output<typeof schema>, "fluid" | "obstacles"> & { fluid?: Shape[]; obstacles: Shape[] };

const KEYS = new Set([...Object.keys(schema.shape), ...Object.keys(shape.shape), "chance", "count", "oneOf"]);

/** Words that people use for our fields. */
const OTHER_WORDS = new Map(
  Object.entries({ gravity: "force", g: "force", water: "fluid", spacing: "dx", nu: "viscosity", time: "duration" }),
);

function suggestionFor(key: string): string {
  return didYouMean(OTHER_WORDS.get(caseKey(key)) ?? caseKey(key), [...KEYS]);
}

/** Takes keys in any letter case, with or without underscores, and drops those that have no value. */
function withOurKeys(node: unknown, refuse: (problem: string) => InputError, depth = 0): unknown {
  if (depth > DEEPEST) return node;
  if (Array.isArray(node)) return node.map((item) => withOurKeys(item, refuse, depth + 1));
  if (!isRecord(node)) return node;
  const entries = Object.entries(node)
    .filter(([, value]) => value !== null)
    .map(
      ([key, value]) => [KEYS.has(caseKey(key)) ? caseKey(key) : key, withOurKeys(value, refuse, depth + 1)] as const,
    );
  const [unknown] = entries.find(([key]) => !KEYS.has(key)) ?? [];
  if (unknown !== undefined) throw refuse(`There is no field called ${unknown}.${suggestionFor(unknown)}`);
  const twice = entries.find(([key], index) => entries.findIndex(([other]) => other === key) < index);
  if (twice) throw refuse(`${twice[0]} is given twice.`);
  return Object.fromEntries(entries);
}

/** The shape that `fields` describe, moved to its place, or undefined if they describe none. */
export function placedShape(fields: unknown, dim: number): Shape | undefined {
  const { at, ...own } = shape.safeParse(fields).data ?? {};
  const { from, to, centre, z: across } = own as Shape;
  const isValid = {
    "from,to": from?.length === dim && to?.length === dim && from.every((x, axis) => x < to[axis]),
    "centre,radius": centre?.length === dim,
    points: true,
    "points,z": dim === 3 && across && across[0] < across[1],
  }[Object.keys(own).join()];
  if (!isValid || (at && at.length !== dim)) return undefined;
  return at ? mapShape(own, (x, axis) => Number((x + at[axis]).toPrecision(12))) : own;
}

function placedShapes(path: string, list: string, shapes: unknown[], dim: number): Shape[] {
  return shapes.map((fields, index) => {
    const placed = placedShape(fields, dim);
    if (placed) return placed;
    throw caseFault(
      path,
      `${list}[${index}] needs from below to, or centre and radius, with ${dim} coordinates each, or the points of a polygon.`,
    );
  });
}

function inconsistency(flow: Case): string | undefined {
  const dim = flow.size.length;
  if (flow.fluid?.length === 0) return "The scene has no water: fluid is an empty list.";
  if (dim === 2 && flow.walls.includes("z")) return "walls names z, but the case is 2D.";
  if (flow.lid !== 0 && (!flow.walls.includes("y") || flow.margin > 0)) return "A lid needs walls on y, and no margin.";
  if (flow.flow && flow.flow.length !== dim) return `flow needs ${dim} components.`;
  const unreadable = flow.flow?.find((component) => !formula(component, dim));
  if (unreadable !== undefined) return `The flow "${unreadable}" is not a product such as "-0.5 cos(2 pi x) sin(y)".`;
  if ((flow.duration === undefined) === (flow.frames === undefined)) return "Give either duration or frames.";
  if (flow.fluid && !flow.densityEvolution)
    return "Blocks of fluid have free surfaces, which need densityEvolution: true.";
  if (flow.fluid && flow.backgroundPressure > 0) return "A free surface needs backgroundPressure: 0.";
  return undefined;
}

/** The fields of a case's YAML, under our spelling of their keys. `path` names the text in messages. */
export function readCaseFields(path: string, source: string): unknown {
  return withOurKeys(readYaml(path, source), (problem) => caseFault(path, problem));
}

function withFallbacks(fields: Record<string, unknown>, { duration, ...fallbacks }: Partial<Case>) {
  return {
    ...fallbacks,
    ...(fields.frames === undefined && { duration }),
    ...(fields.fluid !== undefined && { densityEvolution: true }),
    ...fields,
  };
}

/** Checks the fields of one scene. `fallbacks` stand in for those that are left out. */
export function caseFrom(path: string, fields: unknown, fallbacks: Partial<Case> = {}): Case {
  const parsed = parseFields(path, schema, isRecord(fields) ? withFallbacks(fields, fallbacks) : fields, REMEDY);
  const dim = parsed.size.length;
  const flow: Case = { ...parsed, obstacles: placedShapes(path, "obstacles", parsed.obstacles, dim) };
  if (parsed.fluid) flow.fluid = placedShapes(path, "fluid", parsed.fluid, dim);
  if (`${flow.title}${flow.name}`.includes("\uFFFD"))
    throw new InputError(path, "The title or the name has characters of a legacy encoding.", "Save the file as UTF-8.");
  const problem = inconsistency(flow);
  if (problem) throw caseFault(path, problem);
  try {
    parseSimpleForce(flow.force, dim);
  } catch (error) {
    throw error instanceof InputError ? new InputError(path, error.problem, error.remedy) : error;
  }
  if (isRecord(fields) && fields.speed === undefined) flow.speed = Math.max(flow.speed, expectedSpeed(flow));
  if (Math.abs(flow.lid) > 2 * flow.speed)
    throw caseFault(path, `speed must be at least about that of the lid, ${flow.lid}.`);
  return flow;
}

/** A case of one scene. */
export function parseCase(path: string, source: string): Case {
  return caseFrom(path, readCaseFields(path, source));
}

/** The fields of a case as YAML, with each point and each shape on one line. */
export function caseYaml(fields: unknown): string {
  const document = new Document(fields);
  visit(document, {
    Collection(_, node, ancestors) {
      const depth = ancestors.filter(isCollection).length;
      node.flow = depth > 1 || (depth === 1 && !node.items.some(isMap));
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}
