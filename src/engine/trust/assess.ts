// Sets a scene beside the range that a model was trained on, and words each difference with its remedy.
import { short } from "../base/text.ts";
import { ARCHITECTURES } from "../models/architectures.ts";
import type { Model } from "../models/model.ts";
import type { Span, TrainingRange } from "../models/training-range.ts";
import type { Conditions } from "./conditions.ts";
import type { Departure } from "./inputs.ts";
import { type Trust, type TrustLevel, worstOf } from "./levels.ts";

interface Finding {
  kind: string;
  level: TrustLevel;
  /** How far out it is. Of several findings of one kind, the furthest is told. */
  distance: number;
  text: string;
}

/** The distances past which each quantity is on the edge, and outside. All but the direction's are ratios. */
const LIMITS = {
  depth: [1.1, 1.6],
  speed: [1.1, 1.35],
  wallSpeed: [1.1, 1.5],
  viscosity: [1.5, 4],
  force: [1.05, 1.3],
  /** In radians, about. */
  direction: [0.05, 0.35],
} as const;
/** Values below these hardly move a particle, so they are added to both sides of a ratio. */
const NEGLIGIBLE = { wallSpeed: 0.02, viscosity: 0.005, force: 1e-4 };

const FINE_TUNE = "Check it with the solver, and fine-tune the model on such scenes.";

const NO_RECORD = `This model has no record of what it was trained on, so the scene cannot be compared with that. ${FINE_TUNE}`;
const NO_TRAINING = "The guide alone has learned from no data, and leaves out viscosity. Check it with the solver.";

function ratioBeyond(value: number, [least, most]: Span, negligible = 0): number {
  return Math.max((value + negligible) / (most + negligible), (least + negligible) / (value + negligible));
}

function finding(kind: keyof typeof LIMITS, distance: number, text: string): Finding[] {
  const [edge, outside] = LIMITS[kind];
  return distance > edge ? [{ kind, distance, text, level: distance > outside ? "outside" : "edge" }] : [];
}

/** Such as "3 times the most in training". */
function comparison(value: number, [least, most]: Span): string {
  if (value > most)
    return most > 0
      ? `${Number(short(value / most, 2)).toLocaleString("en")} times the most in training`
      : "not zero, as it always was in training";
  return value > 0 ? `${short(value / least, 2)} times the least in training` : "zero, as it never was in training";
}

/** `dx` is given where the user can choose another spacing, and is in the unit that the user writes. */
function depthFindings({ depth }: Conditions, { depth: span }: TrainingRange, dx?: number): Finding[] {
  if (depth === undefined || !span) return [];
  const [least, most] = span.map(Math.round);
  const fitting = dx && short((2 * dx * depth) / (least + most), 2);
  const remedy = fitting ? `Set \`dx\` to ${fitting}, which scales the scene into that range.` : FINE_TUNE;
  const trained = least === most ? least : `${least} to ${most}`;
  return finding(
    "depth",
    ratioBeyond(depth, span),
    `The depth of the water is ${Math.round(depth)} particles, and the model learned from ${trained}. ${remedy}`,
  );
}

function forceFindings({ force, direction }: Conditions, range: TrainingRange): Finding[] {
  const offsets =
    (direction &&
      range.direction?.map(([least, most], axis) => Math.max(0, least - direction[axis], direction[axis] - most))) ??
    [];
  return [
    ...finding(
      "force",
      ratioBeyond(force, range.force, NEGLIGIBLE.force),
      `The force is ${comparison(force, range.force)}. Use the force of the model's training, or train a model with this one.`,
    ),
    ...finding(
      "direction",
      Math.hypot(...offsets),
      "The force points in another direction than in training. Turn the scene so that it does not, or train a model with this force.",
    ),
  ];
}

/** The guide takes any walls into account. A network without it knows only those that it has seen. */
function wallFindings({ walls, hasObstacles }: Conditions, range: TrainingRange, isGuided: boolean): Finding[] {
  const remedy = "Use a model that learned from a family of scenes, as the example tank did.";
  const text =
    hasObstacles && !range.hasObstacles
      ? `The scene has an obstacle, and the model has never seen one. ${remedy}`
      : (range.walls ?? walls) !== walls &&
        `The model learned between one set of walls, and these are others. ${remedy}`;
  return text ? [{ kind: "walls", level: isGuided ? "edge" : "outside", distance: 1, text }] : [];
}

function findingsOf(scene: Conditions, range: TrainingRange, isGuided: boolean, dx?: number): Finding[] {
  const { speed, wallSpeed, viscosity } = scene;
  return [
    ...depthFindings(scene, range, dx),
    // Every flow has its slow moments, so only a faster one is new.
    ...finding(
      "speed",
      speed / range.speed[1],
      `The speed that the fluid will reach is ${comparison(speed, range.speed)}. Lower the water or its starting speed, or use a coarser spacing.`,
    ),
    ...finding(
      "wallSpeed",
      ratioBeyond(wallSpeed, range.wallSpeed, NEGLIGIBLE.wallSpeed),
      `The speed of the walls is ${comparison(wallSpeed, range.wallSpeed)}. ${FINE_TUNE}`,
    ),
    ...(viscosity !== undefined && range.viscosity
      ? finding(
          "viscosity",
          ratioBeyond(viscosity, range.viscosity, NEGLIGIBLE.viscosity),
          `The viscosity is ${comparison(viscosity, range.viscosity)}, and the model will move the fluid as it learned to. Train a model on this fluid.`,
        )
      : []),
    ...forceFindings(scene, range),
    ...wallFindings(scene, range, isGuided),
  ];
}

/** The trust before a run on these scenes, or undefined if the model has no record of its range. */
export function assessScenes({ spec, training }: Model, scenes: Conditions[], dx?: number): Trust | undefined {
  const range = training?.range;
  if (!range) return undefined;
  const furthest = new Map<string, Finding>();
  for (const found of scenes.flatMap((scene) =>
    findingsOf(scene, range, ARCHITECTURES[spec.architecture].isGuided, dx),
  ))
    if (found.distance > (furthest.get(found.kind)?.distance ?? 0)) furthest.set(found.kind, found);
  const findings = [...furthest.values()];
  return {
    level: worstOf(findings.map(({ level }) => level)),
    reasons: findings.map(({ text }) => text),
    leavesRangeAtStep: null,
  };
}

/** With fewer particles across the depth, every one of them feels the floor or the surface. */
const FEWEST_DEEP = 6;

/** The solver has no training range, and needs only enough particles. `depth` is in spacings. */
export function solverTrust(depth: number): Trust {
  const reason = `The water is only ${short(depth, 2)} particles deep. Give a smaller \`dx\`, for ${FEWEST_DEEP} or more.`;
  const isCoarse = depth < FEWEST_DEEP - 0.5;
  return { level: isCoarse ? "edge" : "inside", reasons: isCoarse ? [reason] : [], leavesRangeAtStep: null };
}

/** What a prediction says for a model without a record. */
export function unknownTrust({ spec }: Model): Trust {
  return {
    level: "edge",
    reasons: [spec.width > 0 ? NO_RECORD : NO_TRAINING],
    leavesRangeAtStep: null,
  };
}

/** The trust after a run, whose inputs left the range at the time `time`. */
export function withDeparture(trust: Trust, { step, input }: Departure, time: string): Trust {
  const reason = `From step ${step}, at t = ${time}, the fluid's ${input} is higher than in any frame of the training. Trust what follows less, and check it with the solver.`;
  return { level: worstOf([trust.level, "edge"]), reasons: [...trust.reasons, reason], leavesRangeAtStep: step };
}
