// Makes a dataset to fine-tune on: an existing one with a checked scene added, or that scene alone.

import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { type Job, Ticker } from "../base/job.ts";
import { mapKeys } from "../base/lists.ts";
import { parseSettings } from "../base/parsing.ts";
import { SPLITS, type SplitName } from "../base/splits.ts";
import { Arena } from "../compute/heap.ts";
import { sceneOf } from "../formats/case/case-scene.ts";
import type { Case } from "../formats/case/schema.ts";
import {
  type Dataset,
  datasetFrom,
  flowOf,
  METADATA_FILE,
  openSplit,
  splitFingerprint,
} from "../formats/dataset/dataset.ts";
import { type DatasetInfo, datasetInfo } from "../formats/dataset/info.ts";
import { flowFields, layoutFields, readMetadata, usualRadius } from "../formats/dataset/metadata.ts";
import { readSimulationRecord, SIMULATION_FILE } from "../formats/dataset/simulation-record.ts";
import { groupName, type Trajectory, TrajectoryFile, TrajectoryWriter } from "../formats/dataset/trajectories.ts";
import { formatForce } from "../formats/force/force-text.ts";
import { storeGeometry } from "../formats/geometry/geometry-file.ts";
import { loadHdf5 } from "../formats/hdf5/file.ts";
import { openRun, RUN_FILES, type Run } from "../rollout/run.ts";
import { Moments, statisticsOf } from "../simulation/moments.ts";
import { SETTLING_FRAMES, setUp } from "../simulation/setup.ts";
import { makeTrajectory } from "../simulation/trajectory.ts";
import { jsonText } from "../storage/documents.ts";
import { OutputFolder, outputPath } from "../storage/output-folder.ts";
import { type SceneForData, sceneForData } from "./scene-for-data.ts";
import { addSceneSettings } from "./settings.ts";

export interface AddSceneOptions {
  /** A prediction that was checked with the solver. */
  prediction: Run | string;
  /** The dataset to add it to, which stays as it is. Without one, the scene is the whole dataset. */
  dataset?: Dataset | string;
  /** The folder of the new dataset. */
  out: string;
  overwrite?: boolean;
}

/** One trajectory of the new dataset. */
interface Source extends Pick<Trajectory, "types" | "frames" | "frame"> {
  force: string;
  scene: Case | null;
}
type Sources = Record<SplitName, Source[]>;

async function earlierSources(dataset: Dataset | undefined, files: Arena): Promise<Sources> {
  const sources: Sources = mapKeys(SPLITS, () => []);
  if (!dataset) return sources;
  const record = readSimulationRecord(dataset.path);
  for (const split of dataset.splits) {
    const file = files.own(await openSplit(dataset, split));
    // One trajectory is open at a time, because each holds a block of frames.
    let open: { name: string; trajectory: Trajectory } | undefined;
    sources[split] = file.shapes().map(({ name, frames }, index) => ({
      types: file.trajectory(name).types,
      frames,
      frame(at) {
        if (open?.name !== name) open = { name, trajectory: file.trajectory(name) };
        return open.trajectory.frame(at);
      },
      force: formatForce(flowOf(dataset, split, name).force),
      scene: record?.caseOf(split, index) ?? null,
    }));
  }
  return sources;
}

function metadataOf(sources: Sources, scene: SceneForData, dataset: Dataset | undefined): object {
  const { domain, dx, frameTime } = scene;
  const added = sources.train[sources.train.length - 1];
  const moments = new Moments({ domain, dx, types: added.types });
  for (let index = 0; !dataset && index < added.frames; index++) moments.add(added.frame(index));
  const statistics = mapKeys(
    ["velocity", "acceleration"] as const,
    (name) => dataset?.flow[name] ?? statisticsOf([moments[name]], dx),
  );
  const all = Object.values(sources).flat();
  const lengths = mapKeys(SPLITS, (split) => sources[split].map(({ frames }) => frames));
  return {
    case: dataset ? dataset.flow.case : scene.own.name,
    dt: frameTime,
    write_every: 1,
    viscosity: dataset ? readMetadata(join(dataset.path, METADATA_FILE)).viscosity : scene.scaled?.viscosity,
    ...layoutFields(
      lengths.train,
      lengths.test,
      all.reduce((most, { types }) => Math.max(most, types.length), 0),
    ),
    periodic_boundary_conditions: domain.periodic,
    periodic_per_axis: true,
    ...flowFields({ domain, dx, radius: dataset?.flow.radius ?? usualRadius(dx), ...statistics }),
    ...(all.every(({ force }) => force === added.force)
      ? { external_force: added.force }
      : { external_forces: mapKeys(SPLITS, (split) => sources[split].map(({ force }) => force)) }),
  };
}

/** Stages the splits and the metadata, and returns the scene of each trajectory. */
async function writeData(
  run: Run,
  scene: SceneForData,
  dataset: Dataset | undefined,
  folder: OutputFolder,
  ticker: Ticker,
) {
  const library = await loadHdf5();
  const { dim } = run.domain;
  using files = new Arena();
  const sources = await earlierSources(dataset, files);
  const frames = run.inputFrames + run.steps;
  const simulated = SPLITS.filter((split) => split === "valid" || (split === "test" && sources.test.length === 0));
  ticker.total =
    simulated.length * (SETTLING_FRAMES + frames) + Object.values(sources).flat().length + simulated.length + 1;
  const add = (split: SplitName, path: string) => {
    const trajectory = files.own(new TrajectoryFile(library, path, dim)).trajectory(groupName(0));
    const frame = (index: number) => scene.place(trajectory.frame(index));
    sources[split].push({
      types: trajectory.types,
      frames: trajectory.frames,
      frame,
      force: formatForce(scene.force),
      scene: scene.scaled,
    });
  };
  add("train", join(run.path, RUN_FILES.reference));
  const setup = setUp(scene.own, run.dx, { keepsCoordinates: true });
  for (const split of simulated) {
    const path = folder.stagedPath(`scene-${split}.h5`);
    // The check was run as test trajectory 0, so these start from other particles.
    await makeTrajectory({
      setup,
      seed: 0,
      part: { split, index: 1, frames },
      stage: "Simulating the scene again",
      path,
      ticker,
    });
    add(split, path);
  }

  ticker.stage = "Writing the splits";
  for (const split of SPLITS) {
    using writer = new TrajectoryWriter(library, folder.stagedPath(`${split}.h5`));
    for (const [index, source] of sources[split].entries()) {
      writer.begin(groupName(index), source.types, dim);
      for (let at = 0; at < source.frames; at++) {
        writer.append(source.frame(at));
        await ticker.report();
      }
      await ticker.tick();
    }
  }
  folder.write(METADATA_FILE, jsonText(metadataOf(sources, scene, dataset)));
  return mapKeys(SPLITS, (split) => sources[split].map((source) => source.scene));
}

/**
 * The solver's run of the check joins the training split. A second run joins the validation split, so that a training
 * keeps the weights that have learned the scene. A split that would be empty gets a run too.
 */
export async function addScene(options: AddSceneOptions, job: Job = {}): Promise<DatasetInfo> {
  const { prediction, dataset: given, out, ...rest } = options;
  const { overwrite } = parseSettings(addSceneSettings, rest);
  const run = typeof prediction === "object" ? prediction : await openRun(prediction);
  const dataset = given === undefined ? undefined : await datasetFrom(given);
  const scene = sceneForData(run, dataset);
  if (outputPath(out) === dataset?.path)
    throw new InputError(
      dataset.path,
      "The new dataset cannot replace the one that it is made from.",
      "Choose another output folder.",
    );
  using folder = new OutputFolder({
    path: out,
    manifestName: SIMULATION_FILE,
    kind: "simulation",
    request: {
      case: scene.scaled ?? scene.own,
      addedTo: dataset?.splits.map((split) => splitFingerprint(dataset, split)),
    },
    files: [...SPLITS.map((split) => `${split}.h5`), METADATA_FILE],
    overwrite,
  });

  const scenes = await writeData(run, scene, dataset, folder, new Ticker(job));
  storeGeometry(
    Object.values(scenes).flatMap((split) => split.flatMap((given) => (given ? [sceneOf(given)] : []))),
    folder,
  );
  folder.commit({ replaced: [], scenes });
  return datasetInfo(folder.path, {});
}
