import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { type Job, Ticker } from "../base/job.ts";
import { parseSettings } from "../base/parsing.ts";
import type { LengthUnit } from "../base/units.ts";
import { type Dataset, type DatasetOptions, datasetFrom } from "../formats/dataset/dataset.ts";
import type { GaugeCurve, GaugeResult } from "../gauges/curves.ts";
import { GaugeObserver } from "../gauges/observer.ts";
import { identify, runAt } from "../info/kinds.ts";
import { datasetFrames, storedFrames, type WindowFrames } from "../rollout/frames.ts";
import { type Run, storedReadings } from "../rollout/run.ts";
import { PRESSURE_CAVEAT } from "../scene/gauge-labels.ts";
import { GAUGE_SYNTAX, MOST_GAUGES, needsPressure, parseGauge } from "../scene/gauges.ts";
import { replay, timeOfFrame } from "../scene/stepper.ts";
import { OutputFolder } from "../storage/output-folder.ts";
import { gaugeCsv, gaugeSvg } from "./files.ts";
import { measureSettings } from "./settings.ts";

export interface MeasureOptions extends DatasetOptions, z.input<typeof measureSettings> {
  /** A run, a prediction, a tuning or a dataset, or the path of one. */
  source: Run | Dataset | string;
  /** Such as `height:3.5`, `pressure:4,0.1` or `force:right`, or the names of the case's. Default: all of the case's. */
  gauges?: string[];
  /** A folder for each gauge's CSV and SVG. Without it, nothing is written. */
  out?: string;
}

export interface Measurement {
  path: string;
  density: number;
  /** The unit in which the case writes lengths, if it has one. The gauges are in SI all the same. */
  units?: LengthUnit;
  /** In the order in which they were given. */
  gauges: GaugeResult[];
  /** The files that were written, as absolute paths. */
  files: string[];
  /** What the gauges cannot resolve, if any of them measures a pressure. */
  notes: string[];
  warnings: string[];
}

const gaugeList = z.object({ gauges: z.array(z.string().max(200)).min(1).max(MOST_GAUGES).optional() });

const NO_FORCE =
  "The data has no external force, so the pressure leaves out the fluid's weight. State it with `externalForce` if there is one.";

export function gaugeObserver(frames: WindowFrames, names: string[], density = frames.scene.density): GaugeObserver {
  const { scene, space, types } = frames;
  return new GaugeObserver(
    { ...scene, density },
    { ...space, types, bodies: frames.bodies },
    space.frameTime,
    names,
    frames.frame("predicted", 0),
    { startTime: timeOfFrame(frames.firstFrame, space.frameTime, scene), guide: frames.guide },
  );
}

/**
 * Reads the gauges at every frame of a window, and at the solver's frames if the window has any beyond its inputs. Those
 * among `stored` were read while the run was made, and are not read again.
 */
export async function readGauges(
  frames: WindowFrames,
  names: string[],
  { density = frames.scene.density, stored = [] }: { density?: number; stored?: GaugeResult[] },
  ticker: Ticker,
): Promise<Pick<Measurement, "gauges" | "warnings">> {
  const known = names.map((name) => {
    const gauge = JSON.stringify(parseGauge(name, frames.scene));
    return stored.find((result) => density === frames.scene.density && JSON.stringify(result.gauge) === gauge);
  });
  const fresh = names.filter((_, k) => !known[k]);
  using observer = gaugeObserver(frames, fresh, density);
  const isCompared = frames.isRun && frames.length("reference") > frames.inputFrames;
  const sides = (["predicted", "reference"] as const).slice(0, fresh.length === 0 ? 0 : isCompared ? 2 : 1);
  ticker.stage = "Reading the gauges";
  ticker.total = sides.reduce((sum, side) => sum + frames.length(side), 0);
  const curves: GaugeCurve[][] = [];
  for (const side of sides) {
    const stepper = replay(
      (index) => frames.frame(side, index),
      frames.space.frameTime,
      side === "predicted" ? frames.guide : undefined,
      side === "predicted" ? frames.justBefore : undefined,
    );
    curves.push(await observer.follow(stepper, frames.firstFrame, frames.length(side), ticker));
  }
  const results = observer.results(curves[0], curves[1]);
  return {
    gauges: names.map((name, k) => ({ ...(known[k] ?? results[fresh.indexOf(name)]), name })),
    warnings: observer.warnings,
  };
}

async function framesOf(
  { source, externalForce }: MeasureOptions,
  { window, split }: z.output<typeof measureSettings>,
): Promise<{ path: string; frames: WindowFrames; stored?: GaugeResult[] }> {
  if (typeof source === "object" ? "flow" in source : identify(source).kind === "dataset") {
    const dataset = await datasetFrom(source as Dataset | string, externalForce);
    return {
      path: dataset.path,
      frames: await datasetFrames(dataset, split ?? dataset.splits[dataset.splits.length - 1], window),
    };
  }
  const run = typeof source === "object" ? (source as Run) : await runAt(source);
  if (split !== undefined || externalForce !== undefined)
    throw new InputError(
      run.path,
      "A run has its own split and force.",
      "Give `split` and `externalForce` only with a dataset.",
    );
  if (window >= run.windows.length)
    throw new InputError(
      run.path,
      `This run has no window ${window}.`,
      `Give a \`window\` from 0 to ${run.windows.length - 1}.`,
    );
  return { path: run.path, stored: storedReadings(run), frames: await storedFrames(run, window) };
}

/** Reads heights, velocities, pressures and loads off a run or a dataset, over time. */
export async function measure(options: MeasureOptions, job: Job = {}): Promise<Measurement> {
  const { source: _source, externalForce: _force, gauges: given, out, ...rest } = options;
  const settings = parseSettings(measureSettings, rest);
  const { gauges: chosen } = parseSettings(gaugeList, { gauges: given });
  const { window, split, overwrite } = settings;
  const { path, stored, ...opened } = await framesOf(options, settings);
  using frames = opened.frames;
  const { scene } = frames;
  const [names, density] = [chosen ?? Object.keys(scene.gauges), settings.density ?? scene.density];
  if (names.length === 0)
    throw new InputError(
      path,
      "No gauge is given, and this has none of its own.",
      `Give one such as ${GAUGE_SYNTAX}.`,
      ["gauges"],
    );
  const stems = names.map((name, k) => `gauge-${k + 1}-${parseGauge(name, scene).kind}`);
  const files = stems.flatMap((stem) => [`${stem}.csv`, `${stem}.svg`]);
  const request = { source: path, gauges: names, density, window, split };
  using folder =
    out === undefined
      ? undefined
      : new OutputFolder({ path: out, manifestName: "gauges.json", kind: "gauges", request, files, overwrite });

  const { gauges, warnings } = await readGauges(frames, names, { density, stored }, new Ticker(job));
  for (const [k, result] of gauges.entries()) {
    folder?.write(`${stems[k]}.csv`, gaugeCsv(result, scene));
    folder?.write(`${stems[k]}.svg`, gaugeSvg(result, scene));
  }
  folder?.commit({});
  const hasPressure = gauges.some(({ gauge }) => needsPressure(gauge));
  return {
    path,
    density,
    units: scene.units,
    gauges,
    files: folder ? files.map((name) => join(folder.path, name)) : [],
    notes: hasPressure ? [PRESSURE_CAVEAT] : [],
    warnings: [
      ...warnings,
      ...(hasPressure && !scene.acceleration && scene.hasFreeSurface && scene.isInferred ? [NO_FORCE] : []),
    ],
  };
}
