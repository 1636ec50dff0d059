// The force, the unit of length and the density of an imported flow.
import { InputError } from "../base/errors.ts";
import { type Found, given, guessed, read } from "../base/found.ts";
import { LENGTH_UNIT_NAMES, type LengthUnit } from "../base/units.ts";
import { WATER_DENSITY } from "../formats/case/numbers.ts";
import { readForcePy } from "../formats/force/force-py.ts";
import { parseForceText } from "../formats/force/force-text.ts";
import type { Statements } from "../formats/particles/cloud.ts";
import type { ExternalForce } from "../space/force.ts";
import { AXES } from "../space/formula.ts";
import type { Hints } from "./hints.ts";
import type { Projection } from "./projection.ts";
import type { ImportSettings } from "./survey.ts";

/** A flow in a plane takes a force in its own two axes, or a vector in the files' three. */
function parseForce(text: string, { axes, plane }: Projection): ExternalForce | undefined {
  if (!plane || !/^[^?]*,[^?]*,[^?]*$/.test(text)) return parseForceText(text, axes.length);
  const force = parseForceText(text, 3);
  if (force?.kind === "constant" && force.value[plane.axis] === 0)
    return { ...force, value: axes.map((axis) => force.value[axis]) };
  throw new InputError(
    undefined,
    `The force "${text}" does not lie in the flow's plane, across ${AXES[plane.axis]}.`,
    "Give a vector in that plane.",
  );
}

function scriptedForce({ forcePy, warnings }: Hints, dim: number): ExternalForce | undefined {
  try {
    return forcePy === undefined ? undefined : readForcePy(forcePy, dim);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.push(`force.py is not used: ${error.problem}`);
    return undefined;
  }
}

export function forceOf(
  { externalForce }: ImportSettings,
  projection: Projection,
  { gravity }: Statements,
  hints: Hints,
): Found<ExternalForce | undefined> {
  if (externalForce !== undefined) return { value: parseForce(externalForce, projection), source: "given", reason: "" };
  const scripted = read(scriptedForce(hints, projection.axes.length), "from force.py");
  const vector = read(gravity, "from the frames") ?? read(hints.gravity, `from ${hints.name}`);
  const value = projection.axes.map((axis) => vector?.value[axis] ?? Number.NaN);
  if (scripted || !vector || !value.every(Number.isFinite))
    return scripted ?? guessed(undefined, "the files do not say");
  return { ...vector, value: value.some(Boolean) ? { kind: "constant", value } : undefined };
}

/** A density in this range is that of a liquid in kg/m³, and of nothing usual in any other system of units. */
const LIQUID = { least: 600, most: 2000 };

/** Undefined where the numbers are of any consistent units. Times are then in seconds, so it needs the frame time. */
export function unitsOf(
  { units }: ImportSettings,
  written: string | undefined,
  { density = 0 }: Statements,
  hints: Hints,
  isTimed: boolean,
): Found<LengthUnit | undefined> {
  if (units === "none") return { value: undefined, source: "given", reason: "" };
  if (units && !isTimed)
    throw new InputError(
      undefined,
      "With `units`, speeds need the time between frames, which the files do not give.",
      "State it in seconds with `dt`.",
    );
  const known = (name: string | undefined) => LENGTH_UNIT_NAMES.find((unit) => unit === name);
  if (written !== undefined && !known(written) && !units)
    return guessed(undefined, `the files' unit ${written} is not one that is known`);
  const found =
    given(units) ??
    read(known(written), "from the frames") ??
    read(known(hints.unit), `from ${hints.name}`) ??
    read(known(hints.solver?.unit), `from the solver, ${hints.solver?.name}, which always writes SI`) ??
    (density > LIQUID.least && density < LIQUID.most
      ? guessed("m" as const, "the density is a liquid's in kg/m³")
      : undefined);
  return found && isTimed ? found : guessed(undefined, found ? "units need the frame time" : "the files do not say");
}

/** In kg/m³ if there are units. */
export function densityOf(
  settings: ImportSettings,
  { density }: Statements,
  units: LengthUnit | undefined,
): Found<number> {
  const isPlausible = !units || (density !== undefined && density > 100);
  return (
    given(settings.density) ??
    read(isPlausible ? density : undefined, "from the frames") ??
    (units ? guessed(WATER_DENSITY, "that of water") : guessed(1, "the files do not say"))
  );
}
