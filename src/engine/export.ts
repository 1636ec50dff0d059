import { join } from "node:path";
import type { z } from "zod";
import { Arena } from "./compute/heap.ts";
import { csv } from "./formats/csv.ts";
import { exists } from "./formats/files.ts";
import { folderAt } from "./formats/folder.ts";
import { loadHdf5 } from "./formats/hdf5.ts";
import { OutputFolder } from "./formats/output-folder.ts";
import type { FrameFormat, ParticleFrame } from "./formats/particle-frame.ts";
import { openRun, RUN_FILES, type Run } from "./formats/run.ts";
import { groupName, TrajectoryFile } from "./formats/trajectories.ts";
import { TUNING_FILES } from "./formats/tuning.ts";
import { legacyVtk } from "./formats/vtk-legacy.ts";
import { vtp } from "./formats/vtp.ts";
import { type Job, Ticker } from "./job.ts";
import { exportSettings, parseSettings } from "./settings.ts";
import { displacements } from "./space/domain.ts";
import { DensityField } from "./sph/density.ts";

const FORMATS = { vtp, vtk: legacyVtk, csv };

export interface ExportOptions extends z.input<typeof exportSettings> {
  /** A run, or the path of a run or of a tuning, whose tuned run is then meant. */
  run: Run | string;
  /** Default: a folder inside the run, named after the format. */
  out?: string;
}

export interface Export {
  path: string;
  format: keyof typeof FORMATS;
  /** Absolute paths: for each window its frames, then the file that lists their times. */
  files: string[];
}

async function resolveRun(run: Run | string): Promise<Run> {
  if (typeof run === "object") return run;
  const folder = folderAt(run, [...Object.values(RUN_FILES), TUNING_FILES.manifest]);
  const isTuning = !exists(join(folder, RUN_FILES.manifest)) && exists(join(folder, TUNING_FILES.manifest));
  return openRun(isTuning ? join(folder, TUNING_FILES.tuned) : folder);
}

function inThreeDimensions(values: ArrayLike<number>, dim: number, scale = 1): Float32Array {
  const out = new Float32Array((values.length / dim) * 3);
  for (let k = 0; k < values.length; k++) out[3 * Math.floor(k / dim) + (k % dim)] = scale * values[k];
  return out;
}

/** The frames of one window, input frames included, with their fields. */
function* framesOf(
  run: Run,
  window: number,
  files: { predicted: TrajectoryFile; reference: TrajectoryFile },
  ofSolver: boolean,
): Generator<ParticleFrame> {
  using arena = new Arena();
  const { domain, dx, frameTime, inputFrames } = run;
  const { firstFrame, completedSteps, particles } = run.windows[window];
  const name = groupName(window);
  const [predicted, reference] = [files.predicted, files.reference].map((file) => {
    const trajectory = file.trajectory(name);
    if (trajectory.frames === inputFrames + completedSteps && trajectory.types.length === particles) return trajectory;
    throw file.refuse(`${name} is not the window that ${RUN_FILES.manifest} describes.`, "Make the run again.");
  });
  const [ids, leakedAt] = ["particle_id", "leaked_at_step"].map((array) =>
    Int32Array.from(files.predicted.array(name, array).rows(0, particles)),
  );
  const shown = ofSolver ? reference : predicted;
  const field = arena.own(new DensityField({ domain, dx, types: shown.types }));

  let frame = shown.frame(0);
  // Velocity is the move into a frame. The first has none, so it takes the move out of it.
  let move = displacements(domain, shown.frame(1), frame);
  for (let index = 0; index < shown.frames; index++) {
    if (index > 0) {
      const next = shown.frame(index);
      move = displacements(domain, next, frame);
      frame = next;
    }
    const miss = inThreeDimensions(displacements(domain, frame, reference.frame(index)), domain.dim);
    const step = index - inputFrames + 1;
    yield {
      time: timeOf(run, firstFrame + index),
      points: inThreeDimensions(frame, domain.dim),
      fields: [
        { name: "id", components: 1, values: ids },
        { name: "type", components: 1, values: shown.types },
        { name: "velocity", components: 3, values: inThreeDimensions(move, domain.dim, 1 / frameTime) },
        { name: "density", components: 1, values: field.update(frame).density },
        {
          name: "error",
          components: 1,
          values: Float32Array.from(ids, (_, i) => Math.hypot(miss[3 * i], miss[3 * i + 1], miss[3 * i + 2])),
        },
        { name: "leaked", components: 1, values: leakedAt.map((at) => Number(!ofSolver && at > 0 && at <= step)) },
      ],
    };
  }
}

/** Rounded so that 3 × 0.1 is written as 0.3. */
function timeOf(run: Run, frame: number): number {
  return Number((frame * run.frameTime).toPrecision(12));
}

function seriesFiles(
  run: Run,
  window: number,
  prefix: string,
  format: FrameFormat,
): { frames: string[]; index: string[] } {
  const stem = `${prefix}_${window}`;
  const count = run.inputFrames + run.windows[window].completedSteps;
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
  const run = await resolveRun(source);
  const format = FORMATS[settings.format];
  const prefix = settings.reference ? "reference" : "rollout";
  const series = run.windows
    .slice(0, settings.trajectories)
    .map((_, window) => seriesFiles(run, window, prefix, format));
  const files = series.flatMap(({ frames, index }) => [...frames, ...index]);

  const library = await loadHdf5();
  using predicted = new TrajectoryFile(library, join(run.path, RUN_FILES.predicted), run.domain.dim);
  using reference = new TrajectoryFile(library, join(run.path, RUN_FILES.reference), run.domain.dim);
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
    const entries = [];
    for (const frame of framesOf(run, window, { predicted, reference }, settings.reference)) {
      const name: string = frames[entries.length];
      folder.write(name, format.encode(frame));
      entries.push({ name, time: frame.time });
      await ticker.tick();
    }
    if (format.index) folder.write(index[0], format.index.encode(entries));
  }
  folder.commit({ run: run.path });
  return { path: folder.path, format: settings.format, files: files.map((name) => join(folder.path, name)) };
}
