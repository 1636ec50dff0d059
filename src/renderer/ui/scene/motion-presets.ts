// The usual motions, as text in a case. A preset is known again by its formula, so its numbers can be typed in boxes.
import {
  bareLength,
  isRecord,
  naturalPeriod,
  readCaseFields,
  type Scene,
  settledDepth,
  short,
} from "../../../api/contract.ts";
import { readScene, rounded, withFields, withMotion, withShape } from "./case-text.ts";

interface Preset {
  label: string;
  /** A and B stand for its two numbers. */
  formula: string;
  /** The label and the unit of each, where "m" is the case's unit of length. */
  numbers: [label: string, unit: string][];
}

/** It swells over the first period, so that the liquid gets no jolt. */
const SWING = "A sin(2 pi t / B) min(1, t / B)^2";
const PERIOD: [string, string] = ["Period", "s"];

export const PRESETS = {
  shake: { label: "Shake", formula: SWING, numbers: [["Amplitude", "m"], PERIOD] },
  roll: { label: "Roll", formula: SWING, numbers: [["Amplitude", "°"], PERIOD] },
  brake: {
    label: "Brake",
    formula: "-A min(1, 10 max(0, min(t, B - t)))",
    numbers: [
      ["Deceleration", "m/s²"],
      ["For", "s"],
    ],
  },
  waves: { label: "Make waves", formula: SWING, numbers: [["Amplitude", "m"], PERIOD] },
} satisfies Record<string, Preset>;
export type PresetName = keyof typeof PRESETS;

export interface ChosenMotion {
  name: PresetName | "rest" | "own";
  numbers: number[];
}

const PISTON = "piston";
const formulaOf = (name: PresetName, [a, b]: number[]) =>
  PRESETS[name].formula.replaceAll("A", String(a)).replaceAll("B", String(b));

type Fields = Record<string, unknown>;
const mapOf = (value: unknown): Fields => (isRecord(value) ? value : {});
const obstaclesIn = (fields: Fields) => (Array.isArray(fields.obstacles) ? fields.obstacles.map(mapOf) : []);

/** `text` must be one that can be drawn. */
export function motionIn(text: string): ChosenMotion {
  const fields = readCaseFields("", text);
  const bodies = obstaclesIn(fields).filter(({ motion }) => motion);
  const { move, turn, acceleration, ...rest } = mapOf(fields.motion);
  const along = (list: unknown) => (Array.isArray(list) && list.slice(1).every((x) => x === 0) ? list[0] : undefined);
  const isSingle = [move, turn, acceleration, ...bodies].filter((part) => part !== undefined).length === 1;
  const written = {
    shake: along(move),
    roll: turn,
    brake: rest.withGravity ? undefined : along(acceleration),
    waves: bodies[0]?.name === PISTON ? along(mapOf(bodies[0].motion).move) : undefined,
  };
  for (const [name, formula] of Object.entries(written) as [PresetName, unknown][]) {
    const found =
      String(formula)
        .match(/[\d.]+(e-?\d+)?/g)
        ?.map(Number) ?? [];
    const numbers = [found[0], found[name === "brake" ? 4 : 2]];
    if (isSingle && formulaOf(name, numbers) === formula) return { name, numbers };
  }
  return { name: fields.motion || bodies.length > 0 ? "own" : "rest", numbers: [] };
}

/** What a preset starts with. A tank is moved at its natural period, and a piston makes waves 4.4 times as long as the depth. */
export function usualNumbers(name: PresetName, scene: Scene): number[] {
  const [depth, period] = [settledDepth(scene), naturalPeriod(scene)];
  const numbers = {
    shake: [depth / 50 / bareLength(scene), period],
    roll: [1, period],
    brake: [scene.units ? 3 : 0.3, period],
    waves: [depth / 12 / bareLength(scene), naturalPeriod(scene, 2.2 * depth)],
  }[name];
  return numbers.map((number, k) => Number(short(number, k === 0 ? 2 : 3)));
}

/** A piston stands in a new stretch of the tank, so that the liquid and the obstacles stay where they are. */
function withPiston(text: string, amplitude: number, step: number): string {
  const scene = readScene(text);
  if (!scene) return text;
  const { origin, size, obstacles } = scene;
  const room = step * (4 + Math.ceil((3 * amplitude) / step));
  const longer = withFields(text, {
    origin: origin.with(0, rounded(origin[0] - room)),
    size: size.with(0, rounded(size[0] + room)),
  });
  const shape = { name: PISTON, from: size.map(() => 0).with(0, room - 3 * step), to: size.with(0, room) };
  return withShape(longer, { list: "obstacles", index: obstacles.length }, shape);
}

/** It replaces every motion of the case. `step` is the spacing. */
export function withPreset(text: string, { name, numbers }: ChosenMotion, step: number): string {
  const scene = readScene(text);
  if (!scene || name === "own") return text;
  const { size, origin, upAxis } = scene;
  const still = scene.obstacles.reduce((rest, _, index) => withMotion(rest, index), text);
  if (name === "rest") return withFields(still, { motion: undefined });
  const formula = formulaOf(name, numbers);
  const alongX = size.map((_, axis) => (axis === 0 ? formula : 0));
  if (name === "waves") {
    const known = scene.obstacles.findIndex((shape) => shape.name === PISTON);
    const flume = withFields(known < 0 ? withPiston(still, numbers[0], step) : still, { motion: undefined });
    return withMotion(flume, known < 0 ? scene.obstacles.length : known, { move: alongX });
  }
  const about = size.map((length, axis) => origin[axis] + (axis === upAxis ? 0 : length / 2));
  const roll = { turn: formula, about, ...(size.length === 3 && { axis: upAxis === 2 ? "-y" : "z" }) };
  const old = name === motionIn(text).name ? mapOf(readCaseFields("", text).motion) : {};
  const motion = { shake: { move: alongX }, roll: { ...roll, ...old, turn: formula }, brake: { acceleration: alongX } };
  return withFields(still, { motion: motion[name] });
}
