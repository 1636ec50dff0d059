// The designs of a sweep. Whatever is wrong with the whole of it is refused here, before any work.

import { createHash } from "node:crypto";
import { parse } from "node:path";
import { InputError } from "../base/errors.ts";
import type { Ticker } from "../base/job.ts";
import { LIMITS } from "../base/limits.ts";
import { counted } from "../base/text.ts";
import { VERSION } from "../base/version.ts";
import { planningCase } from "../formats/case/case-file.ts";
import { sceneOf } from "../formats/case/case-scene.ts";
import { readCaseFields } from "../formats/case/keys.ts";
import { settingIn } from "../formats/model/saved-setting.ts";
import { ownFamily, planScene, type ScenePlan } from "../prediction/plan.ts";
import type { PredictionTask } from "../prediction/predict-case.ts";
import type { PredictSettings } from "../prediction/settings.ts";
import { MOST_GAUGES, parseGauge } from "../scene/gauges.ts";
import type { Scene } from "../scene/scene.ts";
import { longEstimate } from "../simulation/warnings.ts";
import { describeRelaxation, NO_RELAXATION, type Relaxation } from "../sph/relaxation.ts";
import { designName } from "./comparison.ts";
import { usualWindow } from "./figures.ts";
import type { Design, SweepContent } from "./manifest.ts";
import { readValues, refuseUnknownParameters, withGauges, withParameters } from "./parameters.ts";
import type { ListedDesign, SweepSettings, Variation } from "./settings.ts";
import { valuesIn } from "./values.ts";

const MOST_WARNINGS = 10;

export type Stepping = Pick<PredictionTask, "model" | "saved">;

/** `path` names the case in messages, and its files lie beside it. */
export interface SweepRequest extends Variation, Stepping {
  path: string;
  text: string;
  settings: SweepSettings;
}

/** What is kept of the plan of a design's runs. The particles of a thousand would fill the memory. */
export interface PlannedRuns {
  key: string;
  dx: number;
  particles: number;
  relaxation: Relaxation;
  /** Of one run by itself, if that is known. */
  seconds?: number;
  warnings: string[];
}

export interface PlannedDesign extends Pick<Design, "name" | "parameters" | "written"> {
  text: string;
  /** Or why it cannot be run. */
  runs: PlannedRuns | InputError;
}

export interface SweepPlan
  extends Pick<
    SweepContent,
    "caseText" | "title" | "units" | "relaxation" | "varied" | "window" | "axis" | "rankedBy" | "warnings"
  > {
  designs: PlannedDesign[];
}

export function predictionSettings(
  { duration, dx, quality, seed }: Omit<SweepSettings, "overwrite">,
  repeat = 0,
): PredictSettings {
  return { duration, dx, quality, seed: seed + repeat, check: false };
}

/** It covers all that decides a run but its seed, so another case, model or release never reuses one. */
export function keyOf({ setup, flow, frames }: ScenePlan, { model, saved }: Stepping): string {
  const { relaxation, guard } = settingIn(setup.scene, flow.dx, saved) ?? {};
  const inputs = [VERSION, setup.case, flow.dx, frames, model?.fingerprint, relaxation, guard];
  return createHash("sha256").update(JSON.stringify(inputs)).digest("hex").slice(0, 16);
}

/** `onPlan` gets the whole plan, if there is one. */
export function planRuns(
  request: SweepRequest,
  text: string,
  onPlan?: (plan: ScenePlan) => void,
): PlannedDesign["runs"] {
  try {
    const plan = planScene(request.path, text, request.model, predictionSettings(request.settings));
    onPlan?.(plan);
    const { flow, setup, seconds, warnings } = plan;
    return {
      key: keyOf(plan, request),
      dx: flow.dx,
      particles: setup.kept.length,
      relaxation: settingIn(setup.scene, flow.dx, request.saved)?.relaxation ?? NO_RELAXATION,
      seconds,
      warnings,
    };
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** The designs as a list that is not made yet. The last parameter changes fastest. */
function combinations({ vary, table }: Variation) {
  const lists = vary.map(valuesIn);
  const names = [...Object.keys(table?.[0]?.values ?? {}), ...lists.map(({ name }) => name)];
  if (names.length === 0)
    throw new InputError(
      undefined,
      "Nothing is varied.",
      "Give `vary` a parameter and its values, such as height=100,150,200.",
    );
  const each = lists.reduce((product, { count }) => product * count, 1);
  function at(index: number): ListedDesign {
    const row = table?.[Math.floor(index / each)];
    let stride = each;
    const values = lists.map(({ name, count, at: valueAt }) => {
      stride /= count;
      return [name, valueAt(Math.floor(index / stride) % count)];
    });
    return { name: row?.name, values: { ...row?.values, ...Object.fromEntries(values) } };
  }
  return { names, count: (table?.length ?? 1) * each, at };
}

/** The load on each obstacle, or else on the tank's two ends. */
function usualGauges({ bodies, sides }: Scene): string[] {
  const obstacles = bodies.filter((body) => "shape" in body);
  const loaded = obstacles.length > 0 ? obstacles : bodies.filter(({ name }) => sides[0].includes(name)).reverse();
  return loaded.slice(0, MOST_GAUGES).map(({ name }) => `force:${name}`);
}

function rankingGauge(path: string, scene: Scene, wanted: string | undefined): string {
  const names = Object.keys(scene.gauges);
  if (wanted === undefined && names.length > 0)
    return names.find((name) => "wall" in parseGauge(name, scene)) ?? names[0];
  if (wanted !== undefined && names.includes(wanted)) return wanted;
  throw names.length === 0
    ? new InputError(
        path,
        "A sweep compares the case's gauges, and it has none.",
        'Add some, such as gauges: ["velocity:0.5,0.5"].',
      )
    : new InputError(path, `The case has no gauge called ${wanted}.`, `Give \`rank\` one of ${names.join(", ")}.`);
}

/** The case with gauges, and its scene as it is written. */
function baseOf({ path, text }: SweepRequest): { text: string; scene: Scene; title: string; warnings: string[] } {
  const { usual, varies } = planningCase(path, text, (fields) => ownFamily(path, fields));
  if (varies)
    throw new InputError(
      path,
      "This case is a family, so each repeat would draw another scene.",
      "Put a parameter in the place of each range.",
    );
  const [scene, title] = [sceneOf(usual), usual.title ?? parse(path).name];
  const added = Object.keys(scene.gauges).length === 0 ? usualGauges(scene) : [];
  if (added.length === 0) return { text, scene, title, warnings: [] };
  return {
    text: withGauges(text, added),
    scene: { ...scene, gauges: Object.fromEntries(added.map((words) => [words, words])) },
    title,
    warnings: [`The case has no gauges, so these are compared: ${added.join(", ")}.`],
  };
}

function refuseTooMany(request: SweepRequest, designs: number, first: () => PlannedDesign["runs"]): void {
  const { repeats } = request.settings;
  if (designs * repeats <= LIMITS.sweepRuns) return;
  const runs = first();
  const seconds = runs instanceof InputError ? undefined : runs.seconds;
  const total = (seconds ?? 0) * designs * repeats;
  throw new InputError(
    undefined,
    `This sweep has ${counted(designs * repeats, "run")}: ${counted(designs, "design")}, ${counted(repeats, "time")} each.` +
      `${seconds ? ` They would take ${longEstimate(total)}.` : ""} The limit is ${counted(LIMITS.sweepRuns, "run")}.`,
    "Give fewer values or fewer `repeats`, and narrow the search in a second sweep.",
  );
}

export async function planSweep(request: SweepRequest, ticker: Ticker): Promise<SweepPlan> {
  const { path, model, settings } = request;
  const fields = readCaseFields(path, request.text);
  const { names, count, at } = combinations(request);
  refuseUnknownParameters(path, fields, names);
  const { text: caseText, scene, title, warnings } = baseOf(request);
  const rankedBy = rankingGauge(path, scene, settings.rank);
  const axis = settings.along && scene.axes.indexOf(settings.along);
  if (axis === -1)
    throw new InputError(path, `The case has no axis ${settings.along}.`, `Give \`along\` ${scene.axes.join(" or ")}.`);
  refuseTooMany(request, count, () => {
    const first = planRuns(request, withParameters(caseText, at(0).values));
    return first instanceof InputError ? planRuns(request, caseText) : first;
  });

  const listed = Array.from({ length: count }, (_, index) => at(index));
  const columns = names.map((name) =>
    readValues(
      path,
      fields,
      name,
      listed.map(({ values }) => values[name] ?? ""),
    ),
  );
  const varied = columns.map((column) => column.varied);
  const unplanned = listed.map(({ name, values: written }, k) => {
    const parameters = Object.fromEntries(columns.map(({ numbers }, column) => [names[column], numbers[k]]));
    const rest = name === undefined ? varied : varied.slice(names.length - request.vary.length);
    return { name: [name, designName(rest, parameters)].filter(Boolean).join(", "), parameters, written };
  });
  const values = unplanned.map(({ parameters }) => JSON.stringify(parameters));
  const twice = unplanned.find((_, k) => values.indexOf(values[k]) < k);
  if (twice)
    throw new InputError(
      undefined,
      `The design ${designName(varied, twice.parameters)} is given twice.`,
      "Give each once. A number takes a decimal point, and no comma.",
    );

  // The case as it is written sets the window, so that a new value leaves the other designs' figures as they are.
  let { window } = settings;
  const noteWindow = ({ setup, flow, frames }: ScenePlan) => {
    window ??= usualWindow(setup.scene, (frames - 1) * flow.frameTime);
  };
  if (window === undefined) planRuns(request, caseText, noteWindow);
  ticker.stage = "Planning the designs";
  ticker.total = count;
  const designs: PlannedDesign[] = [];
  for (const design of unplanned) {
    const text = withParameters(caseText, design.written);
    designs.push({ ...design, text, runs: ticker.during(() => planRuns(request, text, noteWindow)) });
    await ticker.report();
  }
  const planned = designs.flatMap(({ runs }) => (runs instanceof InputError ? [] : runs));
  if (planned.length === 0 || window === undefined) throw designs[0].runs;
  const relaxation = model ? planned[0].relaxation : null;
  const isMixed = new Set(planned.map((runs) => describeRelaxation(runs.relaxation))).size > 1;
  if (isMixed)
    warnings.push("The designs do not all have the same relaxation. That of the first is the one that is reported.");
  const doubts = [...new Set(planned.flatMap((runs) => runs.warnings))];
  return {
    caseText,
    title,
    units: scene.units,
    relaxation,
    varied,
    window,
    axis,
    rankedBy,
    designs,
    warnings: [...warnings, ...doubts.slice(0, MOST_WARNINGS)],
  };
}
