// A case: a scene and how to simulate it, as YAML. It runs in a browser.

import { Document, isCollection, isMap, visit } from "yaml";
import { InputError } from "../../base/errors.ts";
import { isRecord, parseFields } from "../../base/fields.ts";
import { describeFault } from "../../base/parsing.ts";
import { MOST_GAUGES, parseGauge } from "../../scene/gauges.ts";
import { tankBox } from "../../scene/scene.ts";
import { boxAround } from "../../scene/shapes.ts";
import { AXES, fieldIn, type Vocabulary } from "../../space/formula.ts";
import { formatForce, parseSimpleForce } from "../force/force-text.ts";
import { fillIn, pouredLiquid } from "./case-fills.ts";
import { type GeometryReader, tankOf, withFilesRead } from "./case-meshes.ts";
import { plainMotion, type TableReader } from "./case-motion.ts";
import { axesOf, expectedSpeed, sceneOf } from "./case-scene.ts";
import { namingFault, placedShapes } from "./case-shapes.ts";
import { readCaseFields } from "./keys.ts";
import { plainNumber, readingFormula, vocabularyOf, WATER_DENSITY, withPlainNumbers } from "./numbers.ts";
import { type Case, caseFault, caseSchema, REMEDY } from "./schema.ts";
import { usualSpacing } from "./spacing.ts";

/** The solver's settings under which water behaves as water. docs/cases.md has the damping that they give. */
export const WATER_SETTINGS = { artificialViscosity: 0.005, cleanSurface: true, densityEvolution: true };
const WATER = { density: WATER_DENSITY, viscosity: 1e-6, ...WATER_SETTINGS };
/** A liquid that fills its domain can have its particles kept in order, which a viscous flow needs to decay at the right rate. */
const WITHOUT_SURFACE = { transportVelocity: true, cleanSurface: false, densityEvolution: false };
const GRAVITY = 9.81;

/** Runs `work`, and puts the case's path on a refusal that has none. */
function aboutCase<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError) || error.path !== undefined) throw error;
    throw error.about(path);
  }
}

/** A list in which some commas have a space after them, and one between two digits has none. */
const COMMA_IN_NUMBER = /^[^#\n]*?(\[(?=[^\][\n]*[,;] )[^\]["\n]*?(\d+),(\d+)[^\]["\n]*\])/m;

/** Runs `plan` on the fields of a case's text. A refusal names the case, and first blames a comma that may have split a number. */
export function planningCase<T>(path: string, text: string, plan: (fields: Record<string, unknown>) => T): T {
  const fields = readCaseFields(path, text);
  try {
    return aboutCase(path, () => plan(fields));
  } catch (error) {
    const [line, list, whole, part] = COMMA_IN_NUMBER.exec(text) ?? [];
    const isAboutCounts =
      error instanceof InputError &&
      /dimensions differ|coordinates|components|\d values|must be a number/.test(error.problem);
    if (!line || !isAboutCounts) throw error;
    const field = /(\w+)\s*:[^:]*$/.exec(line)?.[1] ?? "a list";
    throw new InputError(
      path,
      `In ${field}, the comma of ${whole},${part} parts two numbers, so ${list} has ${list.split(/[,;]/).length}.`,
      `Write ${part.length === 3 ? `${whole}${part} or ` : ""}${whole}.${part}: a number takes a decimal point, and no commas.`,
    );
  }
}

/** `force` as plain numbers, or gravity in its place. */
function forceOf(path: string, given: Case, isWritten: boolean): string {
  const { units, parameters, size, gravity = units && GRAVITY } = given;
  const upright = axesOf(given).indexOf(given.up ?? "y");
  if (!isWritten) return gravity ? size.map((_, axis) => (axis === upright ? -gravity : 0)).join() : given.force;
  if (!units && !parameters) return given.force;
  const read = (part: string, kind: "length" | "acceleration") => plainNumber(path, "force", part, kind, given);
  return formatForce(parseSimpleForce(given.force, size.length, undefined, read));
}

/** The numbers of a case made plain, with its files read, and a box as large as the tank in place of each of `fills`. */
function plainFields(
  path: string,
  written: Record<string, unknown>,
  vocabulary: Vocabulary,
  geometry?: GeometryReader,
) {
  const plain = withPlainNumbers(path, written, vocabulary) as Record<string, unknown>;
  const setting = { path, units: vocabulary.units, isZUp: String(written.up).trim().toLowerCase() === "z", geometry };
  if (written.container !== undefined) {
    const clash = ["size", "origin", "walls", "lid", "margin"].find((key) => written[key] !== undefined);
    if (clash) throw caseFault(path, `container is the whole tank, so the case takes no ${clash}.`);
    const tank = tankOf(plain.container, setting);
    Object.assign(plain, { up: written.up ?? "y", walls: AXES.slice(0, tank.size.length), ...tank });
  }
  const { size, origin, fluid } = plain;
  const dim = Array.isArray(size) ? size.length : 0;
  const fills = Array.isArray(fluid) ? fluid.map((shape, k) => fillIn(path, `fluid[${k}]`, shape, dim)) : [];
  if (Array.isArray(fluid) && Array.isArray(size)) {
    const from = Array.isArray(origin) ? origin : size.map(() => 0);
    const whole = (seed?: number[]) => ({ ...tankBox({ origin: from, size }), fill: { volume: 0, seed } });
    plain.fluid = fluid.map((shape, k) => (fills[k] ? whole(fills[k].seed) : shape));
  }
  for (const list of ["fluid", "obstacles"])
    if (plain[list] !== undefined && dim > 0) plain[list] = withFilesRead(list, plain[list], dim, setting);
  return { plain, fills, dim };
}

/** The fields with plain numbers, placed shapes and the defaults that need no scene, but without motions. Nothing is checked against anything else. */
export function plainCase(
  path: string,
  written: Record<string, unknown>,
  { duration, geometry, ...fallbacks }: Partial<Case> & Pick<Fallbacks, "geometry">,
): Case {
  const vocabulary = vocabularyOf(path, written);
  const { gauges } = written;
  const { plain, fills, dim } = plainFields(path, written, vocabulary, geometry);
  const fields = {
    ...fallbacks,
    ...(written.frames === undefined && { duration }),
    ...(written.fluid !== undefined && { densityEvolution: true }),
    ...(vocabulary.units && { ...WATER, dx: 1, walls: AXES.slice(0, dim) }),
    ...(vocabulary.units && written.fluid === undefined && WITHOUT_SURFACE),
    ...plain,
    ...vocabulary,
    // A plain list of gauges names each by its words.
    ...(Array.isArray(gauges) && { gauges: Object.fromEntries(gauges.map((words) => [words, words])) }),
  };
  const { data: parsed, error } = caseSchema.safeParse(fields);
  if (error) throw caseFault(path, describeFault(error, { ...fields, ...written }));
  if (parsed.origin && parsed.origin.length !== dim)
    throw caseFault(path, `origin needs ${dim} coordinates, as size has.`);
  const placed = (list: string, shapes: unknown[]) => placedShapes(path, list, shapes, parsed.size, parsed.origin);
  const given: Case = { ...parsed, obstacles: placed("obstacles", parsed.obstacles) };
  if (parsed.fluid) given.fluid = placed("fluid", parsed.fluid);
  if (dim === 2 && given.up === "z") given.walls = given.walls.map((axis) => (axis === "z" ? "y" : axis));
  given.force = aboutCase(path, () => forceOf(path, given, written.force !== undefined));
  aboutCase(path, () => parseSimpleForce(given.force, dim));
  if (fills.some(Boolean)) given.fluid = aboutCase(path, () => pouredLiquid(sceneOf(given), fills));
  return given;
}

function inconsistency(given: Case): string | undefined {
  const { size, walls, fluid, flow, lid } = given;
  const dim = size.length;
  const lidAxis = dim === 3 ? (given.up ?? "y") : "y";
  if (fluid?.length === 0) return "The scene has no water: fluid is an empty list.";
  if (dim === 2 && walls.includes("z")) return "walls names z, but the case is 2D.";
  if (lid !== 0 && (!walls.includes(lidAxis) || given.margin > 0))
    return `A lid needs walls on ${lidAxis}, and no margin.`;
  if (flow && flow.length !== dim) return `flow needs ${dim} components.`;
  if ((given.duration === undefined) === (given.frames === undefined)) return "Give either duration or frames.";
  if (fluid && !given.densityEvolution) return "Blocks of fluid have free surfaces, which need densityEvolution: true.";
  if (fluid && given.backgroundPressure > 0) return "A free surface needs backgroundPressure: 0.";
  if (fluid && given.transportVelocity)
    return "transportVelocity would scatter a free surface, so a case with fluid cannot have it.";
  if (hasMotion(given) && (lid !== 0 || given.spinUp !== undefined))
    return "A motion cannot go with a lid or with spinUp.";
  if (given.motion && /[<>]/.test(given.force)) return "A moving tank needs a constant force.";
  if (given.absorb && (!fluid || given.absorb[0] === given.absorb[1] || given.force === "none"))
    return "absorb needs water under gravity, and two places along x: where its zone begins, and where that ends.";
  if (Object.keys(given.gauges ?? {}).length > MOST_GAUGES) return `gauges has more than ${MOST_GAUGES} entries.`;
  return namingFault(given.obstacles, given.container);
}

const shapesIn = (list: unknown) => (Array.isArray(list) ? list : []).map((shape) => (isRecord(shape) ? shape : {}));

/** Whether the tank or any obstacle has a motion, as written or as stored. */
export const hasMotion = ({ motion, obstacles }: { motion?: unknown; obstacles?: unknown }) =>
  [motion, ...shapesIn(obstacles).map((shape) => shape.motion)].some((own) => own !== undefined);

/** A tank turns about the middle of its floor, and a body about its own middle, unless they name a point. */
function addMotions(
  path: string,
  given: Case,
  written: Record<string, unknown>,
  tables: TableReader | undefined,
): void {
  if (shapesIn([written.container]).some(({ motion }) => motion !== undefined))
    throw caseFault(path, "The tank's motion stands beside container, and not in it.");
  if (shapesIn(written.fluid).some(({ motion }) => motion !== undefined))
    throw caseFault(path, "Only the tank and its obstacles take a motion. flow gives the water a starting velocity.");
  const { origin, up } = sceneOf(given);
  if (written.motion !== undefined) {
    const middle = origin.map((x, axis) => (axis === up.axis ? x : x + given.size[axis] / 2));
    given.motion = plainMotion(written.motion, { path, name: "motion", given, middle, isTank: true, tables });
  }
  for (const [k, { motion }] of shapesIn(written.obstacles).entries()) {
    if (motion === undefined) continue;
    const { from, to } = boxAround(given.obstacles[k], given.size);
    const middle = from.map((x, axis) => (x + to[axis]) / 2);
    given.obstacles[k].motion = plainMotion(motion, {
      path,
      name: `obstacles[${k}].motion`,
      given,
      middle,
      isTank: false,
      tables,
    });
  }
}

/** Checks the fields of one scene. `fallbacks` stand in for those that are left out, and a spacing of "usual" is chosen to suit it. */
export function caseFrom(
  path: string,
  written: Record<string, unknown>,
  { tables, ...fallbacks }: Fallbacks = {},
): Case {
  const given = plainCase(path, written, { ...fallbacks, dx: fallbacks.dx === "usual" ? 1 : fallbacks.dx });
  addMotions(path, given, written, tables);
  const names = [
    given.title,
    given.name,
    given.container?.name,
    ...given.obstacles.map(({ name }) => name),
    ...Object.keys(given.gauges ?? {}),
  ];
  if (names.join().includes("\uFFFD"))
    throw new InputError(path, "The title or a name has characters of a legacy encoding.", "Save the file as UTF-8.");
  const problem = inconsistency(given);
  if (problem) throw caseFault(path, problem);
  for (const [k, text] of (given.flow ?? []).entries())
    readingFormula(path, `flow[${k}]`, "a formula of the coordinates", text, () =>
      fieldIn(text, axesOf(given), given, "speed"),
    );
  const scene = sceneOf(given);
  for (const name of Object.keys(scene.gauges)) aboutCase(path, () => parseGauge(name, scene));

  const expected = expectedSpeed(given);
  if (!Number.isFinite(expected))
    throw caseFault(
      path,
      hasMotion(given)
        ? "A formula of flow or of motion is not finite everywhere, or at every time."
        : "flow is not finite everywhere in the tank.",
    );
  if (written.speed === undefined) given.speed = (given.units && expected) || Math.max(given.speed, expected);
  if (Math.abs(given.lid) > 2 * given.speed)
    throw caseFault(path, `speed must be at least about that of the lid, ${given.lid}.`);
  if (written.dx === undefined && (given.units || fallbacks.dx === "usual")) given.dx = usualSpacing(scene);
  return given;
}

export type Fallbacks = Omit<Partial<Case>, "dx"> & {
  dx?: number | "usual";
  tables?: TableReader;
  geometry?: GeometryReader;
};

/** A case of one scene. */
export function parseCase(path: string, source: string): Case {
  return caseFrom(path, readCaseFields(path, source));
}

/** A case as a result stores it, whose numbers are plain already. */
export function storedCase(path: string, fields: unknown): Case {
  const { units, parameters, container, fluid, obstacles } = isRecord(fields) ? fields : {};
  const hasPlainShapes = [...shapesIn(fluid), ...shapesIn(obstacles)].some(({ mesh, fill }) => mesh ?? fill);
  return isRecord(fields) && (units ?? parameters ?? container) === undefined && !hasPlainShapes && !hasMotion(fields)
    ? caseFrom(path, fields)
    : parseFields(path, caseSchema, fields, REMEDY);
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
