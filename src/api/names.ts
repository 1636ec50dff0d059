// Names for new runs that say what each is.

import { SPLIT_LABELS } from "../engine/base/splits.ts";
import { extentOf, short } from "../engine/base/text.ts";
import { shownUnit, volumeText, withUnit } from "../engine/base/units.ts";
import type { Case } from "../engine/formats/case/schema.ts";
import type { PredictSettings } from "../engine/prediction/settings.ts";
import type { Plan } from "../engine/rollout/plan.ts";
import { boxAround, kindOf } from "../engine/scene/shapes.ts";
import { describeRelaxation, type Relaxation } from "../engine/sph/relaxation.ts";

/** Such as "Plain" or "α = 0.03, l = 5, no guard". */
export function settingName(relaxation: Relaxation, guard: boolean | undefined): string {
  const setting = relaxation.loops === 0 ? "Plain" : describeRelaxation(relaxation).replace(/, β = 0(?=,|$)/, "");
  return guard === undefined ? setting : `${setting}, ${guard ? "with" : "no"} guard`;
}

/** The name, and a longer one for when that is taken. A viewer leaves out what follows the dot if its runs share that. */
export function rolloutNames(
  setting: string,
  model: string,
  dataset: string,
  { split, steps, windows }: Plan,
): string[] {
  const name = `${setting} · ${model} on ${dataset}`;
  return [name, `${name}, ${SPLIT_LABELS[split].toLowerCase()}, ${extentOf(windows.length, steps)}`];
}

/** Such as "Water 1.4 × 1.1, box at 2.4", after the case's title, or `untitled`. */
export function sceneName(
  given: Case,
  { dx, quality }: Pick<PredictSettings, "dx" | "quality">,
  untitled: string,
): string {
  const { title, fluid = [], obstacles, size } = given;
  const water = fluid.slice(0, 1).map((shape) => {
    if (shape.fill)
      return `water ${volumeText(given, shape.fill.volume, 3)}${given.units && size.length === 2 ? "/m" : ""}`;
    const { from, to } = boxAround(shape, size);
    const { name: unit, factor } = shownUnit(given, "m");
    return `water ${to.map((end, axis) => short(factor * (end - from[axis]), 3)).join(" × ")} ${unit}`.trimEnd();
  });
  const places = obstacles
    .slice(0, 3)
    .map(
      (shape) =>
        `${shape.name ?? kindOf(shape)} at ${withUnit(given, shape.centre?.[0] ?? boxAround(shape, size).from[0], "m", 3)}`,
    );
  const spacing = dx === undefined ? quality : `dx ${short(dx, 3)} ${given.units ?? ""}`.trimEnd();
  const scene = [...water, ...places, ...(obstacles.length > 3 ? [`${obstacles.length - 3} more`] : [])].join(", ");
  return [`${spacing ? `(${spacing}) ` : ""}${title ?? untitled}`, scene].filter(Boolean).join(": ");
}

/** Without `model`, the solver runs it. */
export function predictionNames(given: Case, model: string | undefined, settings: PredictSettings): string[] {
  const name = sceneName(given, settings, "Prediction");
  return model ? [name, `${name} · ${model}`] : [`${name} · Solver`];
}
