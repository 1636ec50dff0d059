import { join } from "node:path";
import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { type Job, Ticker } from "../base/job.ts";
import { parseSettings } from "../base/parsing.ts";
import type { LengthUnit } from "../base/units.ts";
import { surfaceVtp } from "../formats/vtk/xml-writer.ts";
import { WRITERS, type WriterName } from "../formats/writers.ts";
import { runAt } from "../info/kinds.ts";
import { Fields } from "../rollout/fields.ts";
import { storedFrames } from "../rollout/frames.ts";
import { runInMetres } from "../rollout/in-metres.ts";
import type { Run } from "../rollout/run.ts";
import { timeOfFrame } from "../scene/stepper.ts";
import { OutputFolder } from "../storage/output-folder.ts";
import { particleFrame, type Viewpoint } from "./particle-frame.ts";
import { exportSettings } from "./settings.ts";
import { liquidFrame, solidGroups, solidsFrame } from "./surface-frame.ts";

export interface ExportOptions extends z.input<typeof exportSettings> {
  /** A run, or the path of a run or of a tuning, whose tuned run is then meant. */
  run: Run | string;
  /** Default: a folder inside the run, named after the format, or surface. */
  out?: string;
}

export interface Export {
  path: string;
  format: WriterName;
  /** That of the coordinates, if the case has units. Every other quantity is then SI. */
  lengthUnit?: LengthUnit;
  /** Of imported data: the names that the field `body` counts into. */
  bodies?: string[];
  /** Absolute paths: for each window its frames, then the file that lists their times. */
  files: string[];
}

/** Files that follow each other in time, or one file of what never changes. */
interface Series {
  frames: string[];
  index: string[];
  encode(fields: Fields, index: number): string | Uint8Array;
}

/** The series of one window. The liquid's is the first. */
function seriesOf(run: Run, window: number, settings: z.output<typeof exportSettings>, view: Viewpoint): Series[] {
  const format = WRITERS[settings.format];
  const { completedSteps, referenceSteps = completedSteps, scene = run.scene } = run.windows[window];
  const count = run.inputFrames + (settings.reference ? referenceSteps : completedSteps);
  const digits = Math.max(4, String(count - 1).length);
  const filesOf = (stem: string, changes = true) => ({
    frames: Array.from(
      { length: changes ? count : 1 },
      (_, index) => `${stem}_${window}${changes ? `_${String(index).padStart(digits, "0")}` : ""}.${format.extension}`,
    ),
    index: format.index && changes ? [`${stem}_${window}.${format.index.extension}`] : [],
  });
  const particles = (fields: Fields, index: number) =>
    particleFrame(run, fields, settings.reference ? "reference" : "predicted", index, view, !settings.surface);
  if (!settings.surface)
    return [
      { ...filesOf(settings.reference ? "reference" : "rollout"), encode: (...at) => format.encode(particles(...at)) },
    ];
  const start = settings.reference ? "reference_" : "";
  return [
    {
      ...filesOf(`${start}surface`),
      encode: (fields, index) => surfaceVtp(liquidFrame(run, particles(fields, index), fields.frames.types, view)),
    },
    ...solidGroups(scene, view).map((group) => ({
      ...filesOf(start + group.stem, group.moves),
      encode: ({ frames }: Fields, index: number) =>
        surfaceVtp(solidsFrame(run, frames.scene, group, timeOfFrame(frames.firstFrame + index, run.frameTime), view)),
    })),
  ];
}

/** Writes a run's frames for ParaView or a spreadsheet, one series per window. */
export async function exportRun(options: ExportOptions, job: Job = {}): Promise<Export> {
  const { run: source, out, ...rest } = options;
  const settings = parseSettings(exportSettings, rest);
  const ticker = new Ticker(job);
  const stored = typeof source === "object" ? source : await runAt(source);
  const run = runInMetres(stored);
  if (settings.lengthUnit && !run.scene?.units)
    throw new InputError(
      run.path,
      "Its case has no units, so `lengthUnit` has nothing to convert from.",
      "Leave it out.",
    );
  const lengths = { units: settings.lengthUnit ?? run.scene?.units };
  const format = WRITERS[settings.format];
  const prefix = settings.reference ? "reference" : "rollout";
  const kind = settings.surface ? "surface" : settings.format;
  if (settings.surface && settings.format !== "vtp")
    throw new InputError(undefined, "`surface` is written as vtp.", "Leave `format` out.");
  const series = run.windows
    .slice(0, settings.trajectories)
    .map((_, window) => seriesOf(run, window, settings, { ...lengths, frame: settings.frame }));
  const files = series.flat().flatMap(({ frames, index }) => [...frames, ...index]);

  using folder = new OutputFolder({
    path: out ?? join(run.path, kind),
    manifestName: `export-${prefix}-${kind}.json`,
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
  ticker.total = series.flat().reduce((sum, { frames }) => sum + frames.length, 0);
  for (const [window, own] of series.entries()) {
    using fields = new Fields(await storedFrames(stored, window));
    for (const { frames, index, encode } of own) {
      for (const [frame, name] of frames.entries()) {
        folder.write(
          name,
          ticker.during(() => encode(fields, frame)),
        );
        await ticker.tick();
      }
      const entries = frames.map((name, frame) => ({
        name,
        time: timeOfFrame(fields.frames.firstFrame + frame, run.frameTime, fields.frames.scene),
      }));
      if (format.index && index.length > 0) folder.write(index[0], format.index.encode(entries));
    }
  }
  const bodies = run.scene?.particleBodies && { bodies: run.scene.particleBodies.map(({ name }) => name) };
  folder.commit({ run: run.path, ...bodies });
  return {
    path: folder.path,
    format: settings.format,
    lengthUnit: lengths.units,
    ...bodies,
    files: files.map((name) => join(folder.path, name)),
  };
}
