import { join, resolve } from "node:path";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { type Job, Ticker } from "../base/job.ts";
import { parseSettings } from "../base/parsing.ts";
import { SPLITS, type SplitName } from "../base/splits.ts";
import { caseText } from "../formats/case/bundled.ts";
import { sceneOf } from "../formats/case/case-scene.ts";
import { METADATA_FILE } from "../formats/dataset/dataset.ts";
import { type DatasetInfo, datasetInfo } from "../formats/dataset/info.ts";
import { SIMULATION_FILE } from "../formats/dataset/simulation-record.ts";
import { groupName, TrajectoryFile, TrajectoryWriter } from "../formats/dataset/trajectories.ts";
import { forcePy } from "../formats/force/force-py.ts";
import { storeGeometry } from "../formats/geometry/geometry-file.ts";
import { loadHdf5 } from "../formats/hdf5/file.ts";
import { jsonText } from "../storage/documents.ts";
import { exists, refuseFullDisk } from "../storage/files.ts";
import { readManifest } from "../storage/manifest.ts";
import { OutputFolder } from "../storage/output-folder.ts";
import { planCase } from "./like.ts";
import { hasSeveralForces, metadataOf } from "./metadata.ts";
import { type PartRecord, PartStore } from "./parts.ts";
import { bySplit, bytesOf, type Part, requestedCase, type SimulationPlan, workOf } from "./plan.ts";
import { simulateSettings } from "./settings.ts";
import { makeTrajectory, type TrajectoryJob } from "./trajectory.ts";
import { trajectoryDispatcher } from "./trajectory-task.ts";

export interface SimulateOptions extends z.input<typeof simulateSettings> {
  /** The name of a bundled case, or the path of a case file. */
  case: string;
  /** The folder of the dataset. Finished trajectories that it already holds are reused. */
  out: string;
}

export interface SimulateJob extends Job {
  /** Called before any work, with the warnings about the case. The result has them too. */
  onPlan?: (warnings: string[]) => void;
  /** Called as soon as a run has blown up, before it is replaced. */
  onBlowUp?: (report: string) => void;
}

export interface Simulation extends DatasetInfo {
  /** A sentence for each run that blew up and was replaced. */
  replaced: string[];
}

/** Copying a frame takes about this small a share of simulating one. */
const FRAMES_PER_COPY_TICK = 20;

/** Returns the most particles that a trajectory has. */
async function assemble(
  { parts, setup }: SimulationPlan,
  split: SplitName,
  store: PartStore,
  path: string,
  ticker: Ticker,
): Promise<number> {
  let mostParticles = 0;
  const library = await loadHdf5();
  const { dim } = setup.particles.domain;
  using writer = new TrajectoryWriter(library, path);
  for (const part of parts.filter((other) => other.split === split)) {
    using file = new TrajectoryFile(library, store.framesPath(part), dim);
    const trajectory = file.trajectory(groupName(0));
    mostParticles = Math.max(mostParticles, trajectory.types.length);
    writer.begin(groupName(part.index), trajectory.types, dim);
    for (let index = 0; index < part.frames; index++) {
      writer.append(trajectory.frame(index));
      if (index % FRAMES_PER_COPY_TICK === 0) await ticker.tick();
    }
  }
  return mostParticles;
}

const splitsOf = ({ parts }: SimulationPlan) => SPLITS.filter((split) => parts.some((part) => part.split === split));

/** Whatever decides the dataset. */
function requestOf(plan: SimulationPlan): object {
  const parts = splitsOf(plan).map((split) => plan.parts.filter((part) => part.split === split));
  return {
    case: requestedCase(plan),
    dx: plan.setup.particles.dx,
    seed: plan.seed,
    frames: parts.map(([{ frames }]) => frames),
    trajectories: parts[0].length,
  };
}

/** Whether `folder` holds the whole dataset of this plan. */
export function isSimulated(plan: SimulationPlan, folder: string): boolean {
  const files = [SIMULATION_FILE, METADATA_FILE, ...splitsOf(plan).map((split) => `${split}.h5`)];
  if (!files.every((name) => exists(join(folder, name)))) return false;
  const { request } = readManifest(join(folder, SIMULATION_FILE), z.object({ request: z.unknown() }));
  return JSON.stringify(request) === JSON.stringify(requestOf(plan));
}

export async function runSimulation(
  plan: SimulationPlan,
  out: string,
  overwrite: boolean,
  ticker: Ticker,
  hooks: Pick<TrajectoryJob, "onFrame" | "onBlowUp">,
  dispatch?: (parts: Part[], out: string) => Promise<void>,
): Promise<Simulation> {
  const { setup, parts, seed } = plan;
  // One force.py cannot speak for trajectories whose forces differ.
  const force = hasSeveralForces(plan) ? undefined : setup.physics.force;
  const splits = splitsOf(plan);
  using folder = new OutputFolder({
    path: out,
    manifestName: SIMULATION_FILE,
    kind: "simulation",
    request: requestOf(plan),
    // The metadata is what makes a folder a dataset, so it comes last.
    files: [...splits.map((split) => `${split}.h5`), ...(force ? ["force.py"] : []), METADATA_FILE],
    overwrite,
  });
  storeGeometry(
    plan.cases.map((given) => sceneOf(given)),
    folder,
  );
  const store = new PartStore(folder.path, plan);
  const unsaved = () => parts.filter((part) => !store.load(part));
  // The trajectories and their copies in the splits lie side by side for a moment.
  const needed = bytesOf(plan) + bytesOf({ ...plan, parts: unsaved() });
  refuseFullDisk(folder.path, needed, "Free some space, or ask for fewer frames.");
  if (dispatch && unsaved().length > 0) await dispatch(unsaved(), folder.path);
  const saved = parts.map((part) => store.load(part));
  ticker.total =
    workOf(plan, unsaved()) + parts.reduce((sum, { frames }) => sum + Math.ceil(frames / FRAMES_PER_COPY_TICK), 0);

  const records: PartRecord[] = [];
  for (const [k, part] of parts.entries()) {
    try {
      records.push(
        saved[k] ??
          (await makeTrajectory({
            setup: plan.setUp(plan.cases[k]),
            seed,
            stage: `Simulating trajectory ${k + 1} of ${parts.length}`,
            keepsState: plan.isOneRun,
            part,
            path: store.framesPath(part),
            state: records.at(-1)?.state,
            ticker,
            ...hooks,
          })),
      );
    } catch (error) {
      store.remove([part]);
      throw error;
    }
    if (!saved[k]) store.save(part, records[k]);
  }

  ticker.stage = "Writing the splits";
  const sizes: number[] = [];
  for (const split of splits) sizes.push(await assemble(plan, split, store, folder.stagedPath(`${split}.h5`), ticker));
  if (force) folder.write("force.py", forcePy(force));
  folder.write(METADATA_FILE, jsonText(metadataOf(plan, records, Math.max(...sizes))));
  const replaced = records.flatMap((record) => record.replaced);
  const { varies, fields } = plan.family;
  folder.commit({
    replaced,
    written: fields,
    modelUnits: plan.modelUnits,
    ...(varies && { scenes: bySplit(plan, (given) => given) }),
  });
  store.remove(parts);
  const dataset = await datasetInfo(folder.path, {});
  return { ...dataset, warnings: [...plan.warnings, ...dataset.warnings], replaced };
}

/** Makes a dataset in LagrangeBench's layout with the SPH solver. */
export async function simulate(options: SimulateOptions, job: SimulateJob = {}): Promise<Simulation> {
  const { case: name, out, ...rest } = options;
  const { overwrite, like, executor, ...settings } = parseSettings(simulateSettings, rest);
  const ticker = new Ticker(job);
  const text = caseText(name);
  const plan = await planCase(name, text, settings, like);
  if (executor === "slurm" && plan.isOneRun)
    throw new InputError(
      name,
      "Its splits follow each other in one long run, which cannot be shared out.",
      "Set `executor` to local.",
    );
  const request = { name, text, settings, like: like && exists(like) ? resolve(like) : like };
  const dispatch = executor === "slurm" ? trajectoryDispatcher(request, plan, ticker) : undefined;
  job.onPlan?.(plan.warnings);
  return runSimulation(plan, out, overwrite, ticker, { onBlowUp: job.onBlowUp }, dispatch);
}
