import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { type Job, Ticker } from "../base/job.ts";
import { parseSettings } from "../base/parsing.ts";
import { type Dataset, type DatasetOptions, datasetFrom } from "../formats/dataset/dataset.ts";
import { identify, runAt } from "../info/kinds.ts";
import { Fields } from "../rollout/fields.ts";
import { datasetFrames, type Side, storedFrames, type WindowFrames } from "../rollout/frames.ts";
import type { Run } from "../rollout/run.ts";
import { OutputFolder } from "../storage/output-folder.ts";
import { curveOf, errorsOf, type GaugeResult } from "./curves.ts";
import { gaugeCsv, gaugeSvg } from "./files.ts";
import { PRESSURE_CAVEAT, parseGauge } from "./gauges.ts";
import { GaugeReader, type Reading } from "./reader.ts";
import { MOST_GAUGES, measureSettings } from "./settings.ts";

export interface MeasureOptions extends DatasetOptions, z.input<typeof measureSettings> {
  /** A run, a prediction, a tuning or a dataset, or the path of one. */
  source: Run | Dataset | string;
  /** Such as `height:3.5`, `pressure:4,0.1` or `force:right`. */
  gauges: string[];
  /** A folder for each gauge's CSV and SVG. Without it, nothing is written. */
  out?: string;
}

export interface Measurement {
  path: string;
  density: number;
  /** In the order in which they were given. */
  gauges: GaugeResult[];
  /** The files that were written, as absolute paths. */
  files: string[];
  /** What the gauges cannot resolve, if any of them measures a pressure. */
  notes: string[];
  warnings: string[];
}

const gaugeList = z.object({ gauges: z.array(z.string().max(200)).min(1).max(MOST_GAUGES) });

const NO_FORCE =
  "The data has no external force, so the pressure leaves out the fluid's weight. State it with `externalForce` if there is one.";

/** Reads the gauges at every frame of a window, and at the solver's frames if the window has any beyond its inputs. */
export async function readGauges(
  fields: Fields,
  names: string[],
  density: number,
  ticker: Ticker,
): Promise<GaugeResult[]> {
  const { frames } = fields;
  const { domain, frameTime, inputFrames } = frames.scene;
  const gauges = names.map((name) => parseGauge(name, domain.dim));
  const reader = new GaugeReader(fields, density);
  for (const [k, gauge] of gauges.entries()) reader.check(names[k], gauge);
  const sides: Side[] =
    frames.isRun && frames.length("reference") > inputFrames ? ["predicted", "reference"] : ["predicted"];
  ticker.stage = "Reading the gauges";
  ticker.total = sides.reduce((sum, side) => sum + frames.length(side), 0);

  const curves = [];
  for (const side of sides) {
    const rows: Reading[][] = [];
    for (let index = 0; index < frames.length(side); index++) {
      rows.push(gauges.map((gauge) => reader.read(gauge, side, index)));
      await ticker.tick();
    }
    // Rounded so that 3 × 0.1 is 0.3.
    const times = rows.map((_, index) => Number(((frames.firstFrame + index) * frameTime).toPrecision(12)));
    curves.push(
      gauges.map((gauge, k) =>
        curveOf(
          gauge,
          times,
          rows.map((row) => row[k]),
        ),
      ),
    );
  }
  const [own, references] = curves;
  return gauges.map((gauge, k) => ({
    name: names[k],
    gauge,
    extent: reader.extentOf(gauge),
    ...own[k],
    ...(gauge.kind === "profile" && { distances: reader.distancesOf(gauge) }),
    ...(references && { reference: references[k], errors: errorsOf(gauge, own[k], references[k]) }),
  }));
}

async function framesOf(
  { source, externalForce }: MeasureOptions,
  { window, split }: z.output<typeof measureSettings>,
): Promise<{ path: string; frames: WindowFrames }> {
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
  return { path: run.path, frames: await storedFrames(run, window) };
}

/** Reads heights, velocities, pressures and loads off a run or a dataset, over time. */
export async function measure(options: MeasureOptions, job: Job = {}): Promise<Measurement> {
  const { source: _source, externalForce: _force, gauges: given, out, ...rest } = options;
  const settings = parseSettings(measureSettings, rest);
  const { gauges: names } = parseSettings(gaugeList, { gauges: given });
  const { density, window, split, overwrite } = settings;
  const { path, frames } = await framesOf(options, settings);
  using fields = new Fields(frames);
  const stems = names.map((name, k) => `gauge-${k + 1}-${/[a-z]*/.exec(name.trim().toLowerCase())?.[0].slice(0, 10)}`);
  const files = stems.flatMap((stem) => [`${stem}.csv`, `${stem}.svg`]);
  const request = { source: path, gauges: names, density, window, split };
  using folder =
    out === undefined
      ? undefined
      : new OutputFolder({ path: out, manifestName: "gauges.json", kind: "gauges", request, files, overwrite });

  const gauges = await readGauges(fields, names, density, new Ticker(job));
  for (const [k, result] of gauges.entries()) {
    folder?.write(`${stems[k]}.csv`, gaugeCsv(result));
    folder?.write(`${stems[k]}.svg`, gaugeSvg(result));
  }
  folder?.commit({});
  const hasPressure = gauges.some(
    ({ gauge }) =>
      gauge.kind === "force" ||
      gauge.kind === "pressure" ||
      (gauge.kind === "profile" && gauge.quantity === "pressure"),
  );
  return {
    path,
    density,
    gauges,
    files: folder ? files.map((name) => join(folder.path, name)) : [],
    notes: hasPressure ? [PRESSURE_CAVEAT] : [],
    warnings: hasPressure && !frames.force && !fields.pressureField("predicted", 0).space.full ? [NO_FORCE] : [],
  };
}
