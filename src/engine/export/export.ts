import { join } from "node:path";
import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { type Job, Ticker } from "../base/job.ts";
import { parseSettings } from "../base/parsing.ts";
import { bareLength, type HasUnits, type LengthUnit } from "../base/units.ts";
import type { FrameWriter, ParticleFrame, PointField, SeriesEntry } from "../formats/particles/frame-writer.ts";
import { WRITERS, type WriterName } from "../formats/writers.ts";
import { runAt } from "../info/kinds.ts";
import type { Plane } from "../models/common/flow-metadata.ts";
import { Fields } from "../rollout/fields.ts";
import { type Side, storedFrames, type WindowFrames } from "../rollout/frames.ts";
import type { Run } from "../rollout/run.ts";
import { type FrameOfReference, toLaboratory } from "../scene/laboratory.ts";
import { timeOfFrame } from "../scene/stepper.ts";
import { fitsPressureSolve } from "../sph/pressure/open-space.ts";
import { OutputFolder } from "../storage/output-folder.ts";
import { exportSettings } from "./settings.ts";

export interface ExportOptions extends z.input<typeof exportSettings> {
  /** A run, or the path of a run or of a tuning, whose tuned run is then meant. */
  run: Run | string;
  /** Default: a folder inside the run, named after the format. */
  out?: string;
}

export interface Export {
  path: string;
  format: WriterName;
  /** That of the coordinates, if the case has units. Every other quantity is then SI. */
  lengthUnit?: LengthUnit;
  /** Absolute paths: for each window its frames, then the file that lists their times. */
  files: string[];
}

/** A 2D flow goes back into the plane that it was imported from. */
function inThreeDimensions(values: ArrayLike<number>, dim: number, { axis, at }: Plane): Float64Array {
  const axes = [0, 1, 2].filter((other) => dim === 3 || other !== axis);
  const out = new Float64Array((values.length / dim) * 3).fill(at);
  for (let k = 0; k < values.length; k++) out[3 * Math.floor(k / dim) + axes[k % dim]] = values[k];
  return out;
}

/** The curl of a 2D flow stands across its plane. The axes x and z, in that order, turn about -y. */
function curlOf(fields: Fields, side: Side, index: number, { axis }: Plane): Float32Array {
  const curl = fields.curl(side, index);
  if (axis === 2) return curl;
  return curl.map((_, k) => (k % 3 === axis ? (axis === 1 ? -1 : 1) * curl[k - axis + 2] : 0));
}

/** In the user's coordinates. An inferred scene keeps those of its files. */
function userPoints({ scene, space }: WindowFrames, positions: Float32Array): Float64Array {
  const zero = scene.frameOrigin.map((x) => (scene.isInferred ? 0 : x));
  return Float64Array.from(positions, (x, k) => x - zero[k % space.domain.dim]);
}

/** Float32 would blur the particles of a tank that is this many spacings from zero. */
const FAR = 10_000;

function particleFrame(
  run: Run,
  fields: Fields,
  side: Side,
  index: number,
  { frame, ...lengths }: HasUnits & { frame: FrameOfReference },
): ParticleFrame {
  const { frames } = fields;
  const {
    plane = { axis: 2, at: 0 },
    windows,
    domain: { dim },
    dx,
  } = run;
  const field = (name: string, values: PointField["values"], unit = "", components: 1 | 3 = 1): PointField => {
    return { name, components, values, unit: lengths.units && unit };
  };
  const places = inThreeDimensions(userPoints(frames, fields.positions(side, index)), dim, plane);
  const velocities = inThreeDimensions(fields.velocity(side, index), dim, { ...plane, at: 0 });
  const curl = curlOf(fields, side, index, plane).slice();
  const time = timeOfFrame(frames.firstFrame + index, run.frameTime);
  if (frame === "laboratory") toLaboratory(frames.scene, time, run.frameTime, { points: places, velocities, curl });
  const unit = bareLength(lengths);
  const points = places.map((x) => x / unit);
  const errors = () => fields.error(side, index).map((distance) => distance / unit);
  return {
    time,
    lengthUnit: lengths.units,
    points: frames.scene.frameOrigin.some((x) => Math.abs(x) > FAR * dx) ? points : Float32Array.from(points),
    fields: [
      field("id", frames.ids),
      field("type", frames.types),
      field("velocity", Float32Array.from(velocities), "m/s", 3),
      field("density", fields.density(side, index)),
      ...(windows[0].referenceSteps === undefined ? [field("error", errors(), lengths.units)] : []),
      field("leaked", fields.leaked(side, index)),
      ...(fitsPressureSolve(run) ? [field("pressure", fields.pressure(side, index), "Pa")] : []),
      field("vorticity", curl, "1/s", 3),
    ],
  };
}

function seriesFiles(
  run: Run,
  window: number,
  prefix: string,
  format: FrameWriter,
): { frames: string[]; index: string[] } {
  const stem = `${prefix}_${window}`;
  const { completedSteps, referenceSteps = completedSteps } = run.windows[window];
  const count = run.inputFrames + (prefix === "reference" ? referenceSteps : completedSteps);
  const digits = Math.max(4, String(count - 1).length);
  return {
    frames: Array.from(
      { length: count },
      (_, index) => `${stem}_${String(index).padStart(digits, "0")}.${format.extension}`,
    ),
    index: format.index ? [`${stem}.${format.index.extension}`] : [],
  };
}

/** Writes a run's frames for ParaView or a spreadsheet, one series per window. */
export async function exportRun(options: ExportOptions, job: Job = {}): Promise<Export> {
  const { run: source, out, ...rest } = options;
  const settings = parseSettings(exportSettings, rest);
  const ticker = new Ticker(job);
  const run = typeof source === "object" ? source : await runAt(source);
  if (settings.lengthUnit && !run.scene?.units)
    throw new InputError(
      run.path,
      "Its case has no units, so `lengthUnit` has nothing to convert from.",
      "Leave it out.",
    );
  const lengths = { units: settings.lengthUnit ?? run.scene?.units };
  const format = WRITERS[settings.format];
  const prefix = settings.reference ? "reference" : "rollout";
  const series = run.windows
    .slice(0, settings.trajectories)
    .map((_, window) => seriesFiles(run, window, prefix, format));
  const files = series.flatMap(({ frames, index }) => [...frames, ...index]);

  using folder = new OutputFolder({
    path: out ?? join(run.path, settings.format),
    manifestName: `export-${prefix}-${settings.format}.json`,
    kind: "export",
    request: {
      relaxation: run.relaxation,
      metrics: run.metrics,
      steps: run.steps,
      windows: series.length,
      ...lengths,
      ...(settings.frame !== "tank" && { frame: settings.frame }),
    },
    files,
    overwrite: settings.overwrite,
  });
  ticker.stage = `Writing ${settings.format.toUpperCase()} files`;
  ticker.total = series.reduce((sum, { frames }) => sum + frames.length, 0);
  for (const [window, { frames, index }] of series.entries()) {
    using fields = new Fields(await storedFrames(run, window));
    const entries: SeriesEntry[] = [];
    for (const [frame, name] of frames.entries()) {
      const particles = ticker.during(() =>
        particleFrame(run, fields, settings.reference ? "reference" : "predicted", frame, {
          ...lengths,
          frame: settings.frame,
        }),
      );
      folder.write(name, format.encode(particles));
      entries.push({ name, time: particles.time });
      await ticker.tick();
    }
    if (format.index) folder.write(index[0], format.index.encode(entries));
  }
  folder.commit({ run: run.path });
  return {
    path: folder.path,
    format: settings.format,
    lengthUnit: lengths.units,
    files: files.map((name) => join(folder.path, name)),
  };
}
