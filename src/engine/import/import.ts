import { createHash } from "node:crypto";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { type Job, Ticker } from "../base/job.ts";
import { mapKeys } from "../base/lists.ts";
import { parseSettings } from "../base/parsing.ts";
import { SPLITS, type SplitName } from "../base/splits.ts";
import { Arena } from "../compute/heap.ts";
import { type DatasetOptions, IMPORT_FILE, METADATA_FILE } from "../formats/dataset/dataset.ts";
import { type DatasetInfo, datasetInfo } from "../formats/dataset/info.ts";
import { flowFields, type ImportedScene, layoutFields } from "../formats/dataset/metadata.ts";
import { BODY_INDEX, groupName, TrajectoryWriter } from "../formats/dataset/trajectories.ts";
import { forcePy } from "../formats/force/force-py.ts";
import { formatForce } from "../formats/force/force-text.ts";
import { loadHdf5 } from "../formats/hdf5/file.ts";
import { type ModelInfo, modelInfo } from "../formats/model/info.ts";
import { jsonText, readJson } from "../storage/documents.ts";
import { statOf, writing } from "../storage/files.ts";
import { OutputFolder, outputPath } from "../storage/output-folder.ts";
import { assess } from "./assess.ts";
import { checkDataset } from "./check.ts";
import type { ImportFact } from "./facts.ts";
import { copyFinished, FILES_OF, type Finished, findFinished, finishedUnless } from "./finished.ts";
import type { BodyChoice, TypeChoice } from "./projection.ts";
import type { Origin } from "./reading.ts";
import { chosenRoles, usualRoles } from "./series/roles.ts";
import { importOptions } from "./settings.ts";
import { absolutePaths, Sources } from "./sources.ts";
import { type ImportSettings, survey } from "./survey.ts";

export interface ImportOptions extends DatasetOptions, z.input<typeof importOptions> {
  /** Files, folders and zip archives. */
  paths: string | string[];
  /** The folder of the dataset. */
  out: string;
}

/** An archive of a checkpoint gives a model. A dataset that is only copied has no origin. */
export type Import = ((DatasetInfo & { typeChoices: TypeChoice[] } & Partial<Origin & Learned>) | ModelInfo) & {
  /** Nothing was written, and `path` is where it would be. */
  dryRun?: true;
};

/** What was read or guessed. */
interface Learned {
  facts: ImportFact[];
  bodies: BodyChoice[];
}

/** Reading the files is most of the work. Each of the three passes that follow gets a sixth of the bar. */
const UNITS = { reading: 3000, pass: 1000 };

const UNKNOWN = {
  dt: "The files do not give the time between frames, so it is set to 1. Import it with `dt` to get velocities and times in your units.",
  force:
    "No external force is set. If gravity or a body force drives this flow, state it with `externalForce`, so that training can take it out.",
};

interface Made {
  files: string[];
  warnings: string[];
  typeChoices?: TypeChoice[];
  origin?: Origin & Learned;
}

async function convert(
  paths: string[],
  settings: ImportSettings,
  sources: Sources,
  folder: OutputFolder,
  ticker: Ticker,
): Promise<Made> {
  const gathering = await sources.gather(paths, settings);
  const verdicts = chosenRoles(gathering.series, await usualRoles(gathering.series, sources), settings);
  Object.assign(ticker, { stage: "Reading the frames", done: 0, total: UNITS.reading + 3 * UNITS.pass });
  const { cache, hints, ...origin } = await sources.read(gathering, verdicts, settings, false, UNITS.reading);
  using files = new Arena();
  files.own(cache);
  const perFrame = UNITS.pass / cache.cached.reduce((sum, { length }) => sum + length, 0);
  const advance = () => {
    ticker.done += perFrame;
    return ticker.report();
  };
  ticker.stage = "Measuring the flow";
  const found = await survey(cache, settings, hints, advance);

  ticker.stage = "Writing the dataset";
  const library = await loadHdf5();
  const writers = new Map<SplitName, { writer: TrajectoryWriter; frames: number[] }>();
  let particles = 0;
  const { flow, check } = await assess(found, ({ split, from, to }, { frame, types, bodies, index }) => {
    const target = writers.get(split) ?? {
      writer: files.own(new TrajectoryWriter(library, folder.stagedPath(`${split}.h5`))),
      frames: [],
    };
    writers.set(split, target);
    if (index === from) {
      target.writer.begin(groupName(target.frames.push(to - from) - 1), types, found.flow.domain.dim);
      target.writer.attach(BODY_INDEX, bodies);
    }
    target.writer.append(frame);
    particles = Math.max(particles, types.length);
    return advance();
  });

  const { force } = flow;
  const simple = force?.kind === "formula" ? undefined : force;
  if (simple) folder.write("force.py", forcePy(simple));
  const metadata = {
    case: flow.case,
    ...flowFields(flow),
    dt: flow.frameTime,
    write_every: 1,
    ...layoutFields(writers.get("train")?.frames ?? [], writers.get("test")?.frames ?? [], particles),
    periodic_boundary_conditions: flow.domain.periodic,
    periodic_per_axis: true,
    // Without it, a case named DAM or RPF would get its published force.
    external_force: !simple && (force || flow.case) ? formatForce(force) : undefined,
    plane: flow.plane?.axis === 2 && flow.plane.at === 0 ? undefined : flow.plane,
    length_unit: found.units ?? cache.shape?.unit,
    viscosity: hints.viscosity,
    scene: {
      units: found.units,
      density: found.density,
      bodies: found.projection.bodies.map(({ name, type }) => ({ name, isWall: type === "wall" || type === "moving" })),
      start_times: mapKeys(SPLITS, (split) =>
        found.cuts.filter((cut) => cut.split === split).map(({ startTime }) => startTime),
      ),
    } satisfies ImportedScene,
  };
  folder.write(METADATA_FILE, jsonText(metadata));
  return {
    files: [...[...writers.keys()].map((split) => `${split}.h5`), ...(simple ? ["force.py"] : []), METADATA_FILE],
    warnings: [...found.warnings, ...check.warnings, ...found.unknown.map((what) => UNKNOWN[what])],
    typeChoices: found.projection.choices,
    origin: { ...origin, facts: found.facts, bodies: found.projection.bodies },
  };
}

async function copy(
  path: string,
  finished: Finished,
  { externalForce }: ImportSettings,
  sources: Sources,
  folder: OutputFolder,
  job: Job,
): Promise<Made> {
  const verify = async (dataset: string) =>
    finished.kind === "model"
      ? modelInfo(dataset).then(() => [])
      : (await checkDataset({ dataset, externalForce }, job)).warnings;
  const warnings = await copyFinished(path, finished, sources, verify, (name) => folder.stagedPath(name));
  if (finished.kind === "dataset" && externalForce !== undefined) {
    const metadata = readJson(folder.stagedPath(METADATA_FILE)) as object;
    rmSync(folder.stagedPath(METADATA_FILE));
    folder.write(METADATA_FILE, jsonText({ ...metadata, external_force: externalForce }));
  }
  return { files: [...finished.files.keys()], warnings };
}

/** A hash of the files' names and sizes, so that other data under the same path is not taken for a repeat. */
function fingerprint(paths: string[]): string {
  const inner = (path: string) =>
    statOf(path)?.isDirectory() ? readdirSync(path).map((name) => join(path, name)) : [path];
  const sizes = paths.flatMap(inner).map((path) => [path, statOf(path)?.isFile() ? statOf(path)?.size : 0]);
  return createHash("sha256")
    .update(JSON.stringify(sizes.filter(([, size]) => size)))
    .digest("hex")
    .slice(0, 16);
}

/** The whole import into a temporary folder, so that it says exactly what the real one would. */
async function rehearse(options: ImportOptions, job: Job): Promise<Import> {
  const folder = writing(tmpdir(), () => mkdtempSync(join(tmpdir(), "neural-sph-import-")));
  try {
    const made = await importData({ ...options, dryRun: false, out: folder }, job);
    return { ...made, path: outputPath(options.out), dryRun: true };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Makes a dataset in LagrangeBench's layout from a solver's frames, or unpacks one that is published as a zip. */
export async function importData(options: ImportOptions, job: Job = {}): Promise<Import> {
  const { paths: given, out, externalForce, ...rest } = options;
  const { overwrite, dryRun, ...parsed } = parseSettings(importOptions, rest);
  if (dryRun) return rehearse(options, job);
  const settings = { ...parsed, externalForce };
  const paths = absolutePaths(given);
  if (
    paths.some((path) =>
      [path, ...(statOf(path)?.isFile() && /\.h5$/i.test(path) ? [dirname(path)] : [])].includes(outputPath(out)),
    )
  ) {
    throw new InputError(
      out,
      "The dataset cannot be written among the files that it is made from.",
      "Choose another output folder.",
    );
  }
  const ticker = new Ticker(job);
  const finished = finishedUnless(await findFinished(paths), settings);
  const kind = finished?.kind ?? "dataset";
  using folder = new OutputFolder({
    path: out,
    manifestName: IMPORT_FILE,
    kind: "import",
    request: { files: fingerprint(paths), settings },
    files: FILES_OF[kind],
    overwrite,
  });
  let made: Made;
  {
    using sources = new Sources(folder.stagedPath("scratch"), ticker);
    const work = finished
      ? copy(paths[0], finished, settings, sources, folder, job)
      : convert(paths, settings, sources, folder, ticker);
    made = await work.catch((error: unknown) => {
      throw sources.explain(error);
    });
  }
  const { files, warnings, typeChoices = [], origin } = made;
  folder.commit(
    { sources: paths.length > 20 ? [...new Set(paths.map(dirname))] : paths, typeChoices, ...origin, warnings },
    files,
  );
  return kind === "model"
    ? modelInfo(folder.path)
    : { ...(await datasetInfo(folder.path, {})), typeChoices, ...origin };
}
