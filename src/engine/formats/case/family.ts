// A family of scenes: a case whose numbers may be ranges, and whose shapes may be optional, repeated or one of several.
import { InputError } from "../../base/errors.ts";
import { numberIn } from "../../base/parsing.ts";
import { uniforms } from "../../base/random.ts";
import { isClipped } from "../../scene/shapes.ts";
import { AXES } from "../../space/formula.ts";
import { isRecord } from "../../storage/documents.ts";
import { type Case, caseFault, caseFrom, DEEPEST, placedShape, readCaseFields } from "./case-file.ts";

export interface Family {
  /** Names the case in messages. */
  path: string;
  /** The fields as they were written, which decide every scene. */
  fields: unknown;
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
const TEXTS = ["title", "name"];
const WHOLE_NUMBERS = ["count", "frames"];
/** What all the trajectories of a dataset have in common. */
const SHARED = ["dx", "dt", "frameTime", "trajectories", "quick"];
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

/** The shapes that one entry of a list stands for, with their ranges still to be drawn. */
function copiesOf(entry: unknown, name: string, { path, draw, isRandom }: Drawing): unknown[] {
  if (!isChosen(entry)) return [entry];
  const { chance = 1, count = 1, oneOf = [{}], ...common } = entry;
  const drawn = withRangesDrawn({ chance, count }, draw) as Record<string, unknown>;
  const [odds, copies] = [numberIn(drawn.chance), numberIn(drawn.count)];
  if (typeof odds !== "number" || !(odds >= 0 && odds <= 1))
    throw caseFault(path, `${name}.chance must be a number from 0 to 1.`);
  if (typeof copies !== "number" || !Number.isInteger(copies) || copies < 0 || copies > MOST_COPIES)
    throw caseFault(path, `${name}.count must be a whole number from 0 to ${MOST_COPIES}, or a range such as 0..3.`);
  if (!Array.isArray(oneOf) || oneOf.length === 0 || !oneOf.every(isRecord))
    throw caseFault(path, `${name}.oneOf must be a list of shapes.`);
  // Every choice appears once in a scene that is not random, so a fault in any of them is found at the start.
  if (!isRandom) return oneOf.map((choice) => ({ ...common, ...choice }));
  return Array.from({ length: draw() < odds ? copies : 0 }, () => ({
    ...common,
    ...oneOf[Math.floor(draw() * oneOf.length)],
  }));
}

function drawShape(entry: unknown, size: unknown, { draw, isRandom }: Drawing): unknown {
  const lengths = Array.isArray(size) ? size.map(Number) : [];
  for (let attempt = 1; ; attempt++) {
    const drawn = withRangesDrawn(entry, draw);
    const shape = isRandom && attempt < SHAPE_DRAWS && hasRange(entry) && placedShape(drawn, lengths.length);
    if (!shape || !isClipped(shape, lengths, 1e-9)) return drawn;
  }
}

function drawFields(fields: Record<string, unknown>, drawing: Drawing): Record<string, unknown> {
  const lists = SHAPE_LISTS.filter((list) => Array.isArray(fields[list]));
  const others = Object.fromEntries(Object.entries(fields).filter(([key]) => !lists.includes(key)));
  const scene = withRangesDrawn(others, drawing.draw) as Record<string, unknown>;
  for (const list of lists) {
    scene[list] = (fields[list] as unknown[])
      .flatMap((entry, index) => copiesOf(entry, `${list}[${index}]`, drawing))
      .map((entry) => drawShape(entry, scene.size, drawing));
  }
  return scene;
}

function refuseVaryingLayout(path: string, fields: Record<string, unknown>): void {
  const shared = SHARED.find((key) => hasRange(fields[key]));
  if (shared) {
    throw new InputError(
      path,
      `${shared} has a range, but it is the same for all the trajectories of a dataset.`,
      "Give one number. To vary the resolution, vary the sizes of the shapes.",
    );
  }
}

function refuseVaryingPeriods(path: string, { size }: Record<string, unknown>, { walls }: Case): void {
  const axis = AXES.find((name, k) => !walls.includes(name) && Array.isArray(size) && hasRange(size[k]));
  if (axis) {
    throw new InputError(
      path,
      `The size along ${axis} has a range, but that axis is periodic, and a dataset has one period.`,
      `Give one number, or add ${axis} to walls.`,
    );
  }
}

/** `fallbacks` stand in for fields that the case leaves out. */
export function familyFrom(path: string, written: unknown, fallbacks: Partial<Case> = {}): Family {
  const fields = isRecord(written) ? written : {};
  const varies =
    hasRange(fields) || SHAPE_LISTS.some((list) => Array.isArray(fields[list]) && fields[list].some(isChosen));
  refuseVaryingLayout(path, fields);
  const fieldsAt = (share: number) => drawFields(fields, { path, draw: () => share, isRandom: false });
  const usual = caseFrom(path, varies ? fieldsAt(0.5) : written, fallbacks);
  refuseVaryingPeriods(path, fields, usual);
  const { size = usual.size, margin = usual.margin } = varies ? fieldsAt(1) : {};
  return {
    path,
    fields,
    varies,
    usual,
    largest: { size: (size as unknown[]).map(Number), margin: Number(margin) },
    draw(seed) {
      let drawn = 0;
      const draw = () => uniforms(`scene ${seed} ${drawn++}`, 1)[0];
      return varies ? caseFrom(path, drawFields(fields, { path, draw, isRandom: true }), fallbacks) : usual;
    },
  };
}

/** `path` names the text in messages. */
export function parseFamily(path: string, source: string, fallbacks?: Partial<Case>): Family {
  return familyFrom(path, readCaseFields(path, source), fallbacks);
}
