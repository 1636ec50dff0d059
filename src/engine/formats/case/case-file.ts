// A case: the geometry and the physics of a flow, as YAML. docs/cases.md describes the fields.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { AXES, formula } from "../../space/formula.ts";
import { flag, isRecord, numeric, parseFields, readYaml } from "../../storage/documents.ts";
import { RESOURCES } from "../../storage/examples.ts";
import { exists, readText } from "../../storage/files.ts";
import { parseSimpleForce } from "../force/force-text.ts";

const BUNDLED = join(RESOURCES, "cases");
const REMEDY = "Correct it; docs/cases.md lists the fields.";

const positive = numeric(z.number().positive());
const amount = numeric(z.number().min(0)).default(0);
const point = z.array(numeric(z.number())).min(2).max(3);
const frames = numeric(z.int().min(3).max(10_000_000));
const trajectories = numeric(z.int().min(1).max(10_000));
const text = z.preprocess(
  (value) => (Array.isArray(value) || typeof value === "number" ? String(value) : value),
  z.string().max(200),
);

/** A box has `from` and `to`. A disc or a ball has `centre` and `radius`. */
const shape = z.strictObject({
  from: point.optional(),
  to: point.optional(),
  centre: point.optional(),
  radius: positive.optional(),
});
export type Shape = z.output<typeof shape>;

const schema = z.strictObject({
  title: text.optional(),
  name: text.default("CUSTOM"),
  size: z.array(positive).min(2).max(3),
  walls: z.array(z.preprocess((axis) => String(axis).trim().toLowerCase(), z.enum(AXES))).default([]),
  lid: numeric(z.number()).default(0),
  margin: amount,
  fluid: z.array(shape).min(1).max(100).optional(),
  obstacles: z.array(shape).max(100).default([]),
  dx: positive,
  dt: positive.optional(),
  speed: positive.default(1),
  viscosity: numeric(z.number().min(0)),
  artificialViscosity: amount,
  backgroundPressure: amount,
  densityEvolution: flag.default(false),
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

export type Case = z.output<typeof schema>;

const KEYS = new Map(
  [...Object.keys(schema.shape), ...Object.keys(shape.shape)].map((key) => [key.toLowerCase(), key]),
).set("center", "centre");

/** Takes keys in any letter case, with or without underscores, and drops those that have no value. */
function withOurKeys(node: unknown, refuse: (problem: string) => InputError, depth = 0): unknown {
  if (depth > 3) return node;
  if (Array.isArray(node)) return node.map((item) => withOurKeys(item, refuse, depth + 1));
  if (!isRecord(node)) return node;
  const entries = Object.entries(node)
    .filter(([, value]) => value !== null)
    .map(
      ([key, value]) =>
        [KEYS.get(key.toLowerCase().replace(/[\s_-]/g, "")) ?? key, withOurKeys(value, refuse, depth + 1)] as const,
    );
  const twice = entries.find(([key], index) => entries.findIndex(([other]) => other === key) < index);
  if (twice) throw refuse(`${twice[0]} is given twice.`);
  return Object.fromEntries(entries);
}

function inconsistency(flow: Case): string | undefined {
  const dim = flow.size.length;
  for (const [list, shapes] of Object.entries({ fluid: flow.fluid ?? [], obstacles: flow.obstacles })) {
    for (const [index, { from, to, centre, radius }] of shapes.entries()) {
      const isBox =
        from?.length === dim && to?.length === dim && !centre && !radius && from.every((x, axis) => x < to[axis]);
      const isBall = centre?.length === dim && radius && !from && !to;
      if (!isBox && !isBall)
        return `${list}[${index}] needs from below to, or centre and radius, with ${dim} coordinates each.`;
    }
  }
  if (dim === 2 && flow.walls.includes("z")) return "walls names z, but the case is 2D.";
  if (flow.lid !== 0 && (!flow.walls.includes("y") || flow.margin > 0)) return "A lid needs walls on y, and no margin.";
  if (Math.abs(flow.lid) > 2 * flow.speed) return `speed must be at least about that of the lid, ${flow.lid}.`;
  if (flow.flow && flow.flow.length !== dim) return `flow needs ${dim} components.`;
  const unreadable = flow.flow?.find((component) => !formula(component, dim));
  if (unreadable !== undefined) return `The flow "${unreadable}" is not a product such as "-0.5 cos(2 pi x) sin(y)".`;
  if ((flow.duration === undefined) === (flow.frames === undefined)) return "Give either duration or frames.";
  if (flow.fluid && !flow.densityEvolution)
    return "Blocks of fluid have free surfaces, which need densityEvolution: true.";
  if (flow.fluid && flow.backgroundPressure > 0) return "A free surface needs backgroundPressure: 0.";
  return undefined;
}

/** `path` names the text in messages. */
export function parseCase(path: string, source: string): Case {
  const refuse = (problem: string) => new InputError(path, problem, REMEDY);
  const flow = parseFields(path, schema, withOurKeys(readYaml(path, source), refuse), REMEDY);
  if (`${flow.title}${flow.name}`.includes("\uFFFD"))
    throw new InputError(path, "The title or the name has characters of a legacy encoding.", "Save the file as UTF-8.");
  const problem = inconsistency(flow);
  if (problem) throw refuse(problem);
  try {
    parseSimpleForce(flow.force, flow.size.length);
  } catch (error) {
    throw error instanceof InputError ? new InputError(path, error.problem, error.remedy) : error;
  }
  return flow;
}

/** The names of the cases that come with the package, 2D first. */
export function bundledCases(): string[] {
  const names = readdirSync(BUNDLED).map((file) => file.replace(/\.yaml$/, ""));
  return names.sort((a, b) => a.slice(-2).localeCompare(b.slice(-2)) || a.localeCompare(b));
}

/** The YAML of a bundled case by its name, or of a file. */
export function caseText(nameOrPath: string): string {
  const name = String(nameOrPath).toLowerCase();
  if (bundledCases().includes(name)) return readText(join(BUNDLED, `${name}.yaml`));
  if (typeof nameOrPath === "string" && exists(nameOrPath)) return readText(nameOrPath);
  throw new InputError(
    String(nameOrPath),
    "There is no such case or file.",
    `Give a case file, or one of ${bundledCases().join(", ")}.`,
  );
}
