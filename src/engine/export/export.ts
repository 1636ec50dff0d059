import { join } from "node:path";
import type { z } from "zod";
import { type Job, Ticker } from "../base/job.ts";
import { parseSettings } from "../base/parsing.ts";
import type { FrameWriter, ParticleFrame, SeriesEntry } from "../formats/particles/frame-writer.ts";
import { WRITERS, type WriterName } from "../formats/writers.ts";
import { runAt } from "../info/kinds.ts";
import type { Plane } from "../models/common/flow-metadata.ts";
import { Fields } from "../rollout/fields.ts";
import { type Side, storedFrames } from "../rollout/frames.ts";
import type { Run } from "../rollout/run.ts";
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
  /** Absolute paths: for each window its frames, then the file that lists their times. */
  files: string[];
}

/** A 2D flow goes back into the plane that it was imported from. */
function inThreeDimensions(values: ArrayLike<number>, dim: number, { axis, at }: Plane): Float32Array {
  const axes = [0, 1, 2].filter((other) => dim === 3 || other !== axis);
  const out = new Float32Array((values.length / dim) * 3).fill(at);
  for (let k = 0; k < values.length; k++) out[3 * Math.floor(k / dim) + axes[k % dim]] = values[k];
  return out;
}

/** The curl of a 2D flow stands across its plane. The axes x and z, in that order, turn about -y. */
function curlOf(fields: Fields, side: Side, index: number, { axis }: Plane): Float32Array {
  const curl = fields.curl(side, index);
  if (axis === 2) return curl;
  return curl.map((_, k) => (k % 3 === axis ? (axis === 1 ? -1 : 1) * curl[k - axis + 2] : 0));
}

function particleFrame(
  { plane = { axis: 2, at: 0 }, windows }: Run,
  fields: Fields,
  side: Side,
  index: number,
  time: number,
): ParticleFrame {
  const { frames } = fields;
  const { dim } = frames.scene.domain;
  return {
    time,
    points: inThreeDimensions(fields.positions(side, index), dim, plane),
    fields: [
      { name: "id", components: 1, values: frames.ids },
      { name: "type", components: 1, values: frames.types },
      {
        name: "velocity",
        components: 3,
        values: inThreeDimensions(fields.velocity(side, index), dim, { ...plane, at: 0 }),
      },
      { name: "density", components: 1, values: fields.density(side, index) },
      ...(windows[0].referenceSteps === undefined
        ? [{ name: "error", components: 1 as const, values: fields.error(side, index) }]
        : []),
      { name: "leaked", components: 1, values: fields.leaked(side, index) },
      ...(fitsPressureSolve(frames.scene)
        ? [{ name: "pressure", components: 1 as const, values: fields.pressure(side, index) }]
        : []),
      { name: "vorticity", components: 3, values: curlOf(fields, side, index, plane) },
    ],
  };
}

/** Rounded so that 3 × 0.1 is written as 0.3. */
function timeOf(run: Run, frame: number): number {
  return Number((frame * run.frameTime).toPrecision(12));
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
    request: { relaxation: run.relaxation, metrics: run.metrics, steps: run.steps, windows: series.length },
    files,
    overwrite: settings.overwrite,
  });
  ticker.stage = `Writing ${settings.format.toUpperCase()} files`;
  ticker.total = series.reduce((sum, { frames }) => sum + frames.length, 0);
  for (const [window, { frames, index }] of series.entries()) {
    using fields = new Fields(await storedFrames(run, window));
    const entries: SeriesEntry[] = [];
    for (const [frame, name] of frames.entries()) {
      const time = timeOf(run, run.windows[window].firstFrame + frame);
      folder.write(
        name,
        format.encode(particleFrame(run, fields, settings.reference ? "reference" : "predicted", frame, time)),
      );
      entries.push({ name, time });
      await ticker.tick();
    }
    if (format.index) folder.write(index[0], format.index.encode(entries));
  }
  folder.commit({ run: run.path });
  return { path: folder.path, format: settings.format, files: files.map((name) => join(folder.path, name)) };
}
