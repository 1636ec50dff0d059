// From the field `motion` as it is written to a plain one. It runs in a browser.
import { z } from "zod";
import { flag } from "../../base/fields.ts";
import { describeFault } from "../../base/parsing.ts";
import type { HasUnits } from "../../base/units.ts";
import type { Motion } from "../../scene/motion.ts";
import { functionOf, type Signal, type SignalKind } from "../../scene/signal.ts";
import { axesOf } from "./case-scene.ts";
import { plainNumber, readingFormula } from "./numbers.ts";
import { type Case, caseFault } from "./schema.ts";

const tableField = z.strictObject({
  table: z.string().min(1).max(1000),
  column: z.union([z.string(), z.int().min(1)]).optional(),
  unit: z.string().optional(),
});
export type TableField = z.output<typeof tableField>;
export type TableReader = (field: TableField, kind: SignalKind, owner: HasUnits) => Signal;

const entries = z.array(z.unknown());
const written = z.strictObject({
  move: entries.optional(),
  acceleration: entries.optional(),
  withGravity: flag.optional(),
  turn: z.unknown().optional(),
  about: entries.optional(),
  axis: z.union([z.string(), z.array(z.number()).length(3)]).optional(),
});
export const MOTION_KEYS = [...Object.keys(written.shape), ...Object.keys(tableField.shape)];

const WANTED = { length: "a length", acceleration: "an acceleration", angle: "an angle in degrees" };

interface Place {
  path: string;
  /** Of the field, for messages. */
  name: string;
  given: Case;
  /** The point that it turns about, unless it names one. */
  middle: number[];
  isTank: boolean;
  tables: TableReader | undefined;
}

function signalOf(entry: unknown, kind: SignalKind, name: string, { path, given, tables }: Place): Signal {
  if (typeof entry === "number" || typeof entry === "string") {
    const signal = { formula: String(entry) };
    readingFormula(path, name, `${WANTED[kind]}, or a formula of t`, signal.formula, () =>
      functionOf(signal, kind, given),
    );
    return signal;
  }
  const { data } = tableField.safeParse(entry);
  if (data && tables) return tables(data, kind, given);
  throw caseFault(path, `${name} must be a number, a formula of t, or a table such as { table: roll.csv, column: 2 }.`);
}

function axisOf(axis: string | number[] | undefined, { path, name, given }: Place): number[] {
  const isFlat = given.size.length === 2;
  if (axis === undefined) return [0, 0, 1];
  if (isFlat)
    throw caseFault(path, `${name}.axis is for 3D. A 2D scene turns anticlockwise from x to ${axesOf(given)[1]}.`);
  const [, sign, letter] = /^([+-]?)\s*([xyz])$/i.exec(String(axis).trim()) ?? [];
  const vector = Array.isArray(axis)
    ? axis
    : ["x", "y", "z"].map((own) => (own === letter?.toLowerCase() ? Number(`${sign}1`) : 0));
  const length = Math.hypot(...vector);
  if (length > 0) return vector.map((part) => part / length);
  throw caseFault(path, `${name}.axis must be x, y, z, one of those with a minus, or a direction such as [0, -1, 0].`);
}

export function plainMotion(fields: unknown, place: Place): Motion {
  const { path, name, given, middle, isTank } = place;
  const { data, error } = written.safeParse(fields);
  if (error) throw caseFault(path, `In ${name}: ${describeFault(error, fields)}`);
  const { move, acceleration, withGravity, turn, about, axis } = data;
  const dim = given.size.length;
  const short = Object.entries({ move, acceleration, about }).find(([, list]) => list && list.length !== dim);
  const problem = [
    short && `${name}.${short[0]} needs ${dim} components, as size has.`,
    (move ?? acceleration ?? turn) === undefined && `${name} needs move, turn${isTank ? " or acceleration" : ""}.`,
    move && acceleration && `${name} takes either move or acceleration.`,
    acceleration && !isTank && `Only the whole tank can have an acceleration. Give ${name} a move.`,
    withGravity && !acceleration && `${name}.withGravity is for an acceleration.`,
    turn !== undefined && dim === 3 && axis === undefined && `${name}.turn needs an axis in 3D, such as axis: y.`,
  ].find(Boolean);
  if (problem) throw caseFault(path, problem);
  const along = (list: unknown[], key: string, kind: SignalKind) =>
    list.map((entry, k) => signalOf(entry, kind, `${name}.${key}[${k}]`, place));
  const centre = about?.map((x, k) => plainNumber(path, `${name}.about[${k}]`, x, "length", given)) ?? middle;
  if (!centre.every((x) => typeof x === "number")) throw caseFault(path, `${name}.about must be a point.`);
  return {
    ...(move && { move: along(move, "move", "length") }),
    ...(acceleration && { acceleration: along(acceleration, "acceleration", "acceleration") }),
    ...(withGravity && { withGravity }),
    ...(turn !== undefined && { turn: signalOf(turn, "angle", `${name}.turn`, place) }),
    about: centre,
    axis: axisOf(axis, place),
  };
}
