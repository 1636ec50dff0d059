// A family of scenes: a case whose numbers may be ranges, and whose shapes may be optional, repeated or one of several.

import { InputError } from "../../base/errors.ts";
import { isRecord } from "../../base/fields.ts";
import { uniforms } from "../../base/random.ts";
import { isClipped } from "../../scene/shapes.ts";
import { AXES } from "../../space/formula.ts";
import { geometryReader } from "./beside-case.ts";
import { caseFrom, type Fallbacks } from "./case-file.ts";
import { placedShape } from "./case-shapes.ts";
import { readCaseFields } from "./keys.ts";
import { tableReader } from "./motion-table.ts";
import { vocabularyOf, withPlainNumbers } from "./numbers.ts";
import { type Case, caseFault, DEEPEST } from "./schema.ts";

export interface Family {
  /** Names the case in messages. */
  path: string;
  /** The fields as they were written, which decide every scene. */
  fields: Record<string, unknown>;
  /** False for a case of one scene. */
  varies: boolean;
  /** The scene with every range at its middle, and each optional or repeated shape once. */
  usual: Case;
  /** The size that holds every scene, margin included. */
  largest: Pick<Case, "size" | "margin">;
  /** The same seed gives the same scene. */
  draw(seed: string): Case;
}

const NUMBER = String.raw`[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?`;
const RANGE = new RegExp(String.raw`(?<![\d.])(${NUMBER})\s*\.\.(?!\.)\s*(${NUMBER})(?![\d.])`, "gi");
const SHAPE_LISTS = ["fluid", "obstacles"];
const TEXTS = ["title", "name", "gauges", "table", "column", "mesh", "outline"];
const WHOLE_NUMBERS = ["count", "frames"];
/** What all the trajectories of a dataset have in common. */
const SHARED = ["dx", "dt", "frameTime", "trajectories", "quick", "origin", "container"];
const MOST_COPIES = 100;
/** A drawn shape that reaches out of the domain is drawn again, this many times at most. */
const SHAPE_DRAWS = 40;

/** Gives a number from 0 to 1 for each choice that a scene needs. */
type Draw = () => number;

function withRangesDrawn(node: unknown, draw: Draw, whole = false, depth = 0): unknown {
  if (depth > DEEPEST) return node;
  if (Array.isArray(node)) return node.map((item) => withRangesDrawn(item, draw, whole, depth + 1));
  if (isRecord(node)) {
    const drawn = ([key, value]: [string, unknown]) =>
      TEXTS.includes(key) ? value : withRangesDrawn(value, draw, WHOLE_NUMBERS.includes(key), depth + 1);
    return Object.fromEntries(Object.entries(node).map((entry) => [entry[0], drawn(entry)]));
  }
  if (typeof node !== "string") return node;
  return node.replace(RANGE, (_, first: string, second: string) => {
    const [least, most] = [Number(first), Number(second)].sort((a, b) => a - b);
    if (whole) return String(Math.min(most, Math.floor(least + draw() * (most - least + 1))));
    return String(Number((least + draw() * (most - least)).toPrecision(4)));
  });
}

function hasRange(node: unknown): boolean {
  let found = false;
  withRangesDrawn(node, () => {
    found = true;
    return 0;
  });
  return found;
}

const isChosen = (entry: unknown): entry is Record<string, unknown> =>
  isRecord(entry) && ["chance", "count", "oneOf"].some((key) => key in entry);

/** How a scene is made: with random draws, or with the same share for every choice. */
interface Drawing {
  path: string;
  draw: Draw;
  isRandom: boolean;
}

/** Gives a part of a scene with plain numbers in SI. `name` is its place in the case. */
type Plain = (node: unknown, name?: string) => Record<string, unknown>;

function plainIn(path: string, scene: Record<string, unknown>): Plain {
  const vocabulary = vocabularyOf(path, scene);
  return (node, name) => withPlainNumbers(path, node, vocabulary, name) as Record<string, unknown>;
}

/** The shapes that one entry of a list stands for, with their ranges still to be drawn. */
function copiesOf(entry: unknown, name: string, { path, draw, isRandom }: Drawing, plain: Plain): unknown[] {
  if (!isChosen(entry)) return [entry];
  const { chance = 1, count = 1, oneOf = [{}], ...common } = entry;
  const { chance: odds, count: copies } = plain(withRangesDrawn({ chance, count }, draw), name);
  if (typeof odds !== "number" || !(odds >= 0 && odds <= 1))
    throw caseFault(path, `${name}.chance must be a number from 0 to 1.`);
  if (typeof copies !== "number" || !Number.isInteger(copies) || copies < 0 || copies > MOST_COPIES)
    throw caseFault(path, `${name}.count must be a whole number from 0 to ${MOST_COPIES}, or a range such as 0..3.`);
  if (!Array.isArray(oneOf) || oneOf.length === 0 || !oneOf.every(isRecord))
    throw caseFault(path, `${name}.oneOf must be a list of shapes.`);
  // Every choice appears once in a scene that is not random, so a fault in any of them is found at the start.
  const choices = isRandom
    ? Array.from({ length: draw() < odds ? copies : 0 }, () => oneOf[Math.floor(draw() * oneOf.length)])
    : oneOf;
  return choices.map((choice, k) => {
    const copy = { ...common, ...choice };
    return k > 0 && copy.name !== undefined ? { ...copy, name: `${copy.name} ${k + 1}` } : copy;
  });
}

const isReversed = ({ from, to, z }: Record<string, unknown>) =>
  (Array.isArray(from) && Array.isArray(to) && from.some((x, axis) => x > to[axis])) ||
  (Array.isArray(z) && z[0] > z[1]);

function drawShape(entry: unknown, { size, origin }: Record<string, unknown>, drawing: Drawing, plain: Plain): unknown {
  const isDrawn = drawing.isRandom && isRecord(entry) && Array.isArray(size) && hasRange(entry);
  for (let attempt = 1; ; attempt++) {
    const drawn = withRangesDrawn(entry, drawing.draw);
    if (!isDrawn) return drawn;
    if (isReversed(plain(drawn)) && !isReversed(plain(withRangesDrawn(entry, () => 0.5))))
      throw caseFault(drawing.path, "The ranges of a box overlap, so that it turns inside out.");
    const shape = attempt < SHAPE_DRAWS && placedShape(plain(drawn), size.length);
    if (!shape || !isClipped(shape, size, 1e-9, origin as number[] | undefined)) return drawn;
  }
}

const withoutShapes = (fields: Record<string, unknown>) =>
  Object.fromEntries(
    Object.entries(fields).filter(([key]) => !SHAPE_LISTS.includes(key) || !Array.isArray(fields[key])),
  );

function drawFields(fields: Record<string, unknown>, drawing: Drawing): Record<string, unknown> {
  const scene = withRangesDrawn(withoutShapes(fields), drawing.draw) as Record<string, unknown>;
  const plain = plainIn(drawing.path, scene);
  const tank = plain(scene);
  for (const list of SHAPE_LISTS.filter((key) => Array.isArray(fields[key]))) {
    scene[list] = (fields[list] as unknown[])
      .flatMap((entry, index) => copiesOf(entry, `${list}[${index}]`, drawing, plain))
      .map((entry) => drawShape(entry, tank, drawing, plain));
  }
  return scene;
}

/** The plain numbers of all but the shapes, with every range at its lower end, and at its upper. */
function endsOf(path: string, fields: Record<string, unknown>): Record<string, unknown>[] {
  return [0, 1].map((share) => {
    const scene = withRangesDrawn(withoutShapes(fields), () => share) as Record<string, unknown>;
    return plainIn(path, scene)(scene);
  });
}

function refuseVaryingLayout(path: string, [least, most]: Record<string, unknown>[]): void {
  const shared = SHARED.find((key) => JSON.stringify(least[key]) !== JSON.stringify(most[key]));
  if (shared) {
    throw new InputError(
      path,
      `${shared} has a range, but it is the same for all the trajectories of a dataset.`,
      "Give one number. To vary the resolution, vary the sizes of the shapes.",
    );
  }
}

function refuseVaryingPeriods(path: string, [least, most]: number[][], { walls }: Case): void {
  const axis = AXES.find((name, k) => !walls.includes(name) && least[k] !== most[k]);
  if (axis) {
    throw new InputError(
      path,
      `The size along ${axis} has a range, but that axis is periodic, and a dataset has one period.`,
      `Give one number, or add ${axis} to walls.`,
    );
  }
}

/** `fallbacks` stand in for fields that the case leaves out. */
export function familyFrom(path: string, fields: Record<string, unknown>, given: Fallbacks = {}): Family {
  const fallbacks = { ...given, tables: tableReader(path), geometry: geometryReader(path) };
  const varies =
    hasRange(fields) || SHAPE_LISTS.some((list) => Array.isArray(fields[list]) && fields[list].some(isChosen));
  const ends = endsOf(path, fields);
  refuseVaryingLayout(path, ends);
  const usual = caseFrom(
    path,
    varies ? drawFields(fields, { path, draw: () => 0.5, isRandom: false }) : fields,
    fallbacks,
  );
  const sizes = ends.map(({ size = usual.size }) => size as number[]);
  refuseVaryingPeriods(path, sizes, usual);
  const margin = Math.max(...ends.map((end) => Number(end.margin ?? usual.margin)));
  return {
    path,
    fields,
    varies,
    usual,
    largest: { size: usual.size.map((length, axis) => Math.max(length, ...sizes.map((size) => size[axis]))), margin },
    draw(seed) {
      let drawn = 0;
      const draw = () => uniforms(`scene ${seed} ${drawn++}`, 1)[0];
      if (!varies) return usual;
      // A spacing that was chosen is the family's too.
      return { ...caseFrom(path, drawFields(fields, { path, draw, isRandom: true }), fallbacks), dx: usual.dx };
    },
  };
}

/** `path` names the text in messages. */
export function parseFamily(path: string, source: string, fallbacks?: Fallbacks): Family {
  return familyFrom(path, readCaseFields(path, source), fallbacks);
}
