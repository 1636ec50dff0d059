// The measurements of results/guided/README.md. Each returns the rows of one table.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { figure } from "../../src/engine/base/text.ts";
import { METADATA_FILE } from "../../src/engine/formats/dataset/dataset.ts";
import { type Metrics, openDataset, type Run, type Training } from "../../src/engine/index.ts";
import { RUN_FILES } from "../../src/engine/rollout/run.ts";
import { physicalOf, settingOf } from "../cells.ts";
import { fromRoot } from "../command.ts";
import { DatasetJobs, SEEDS, type Workplace } from "../jobs.ts";
import { meanDepthError } from "./depth.ts";
import { simulateTanks } from "./tanks.ts";

export interface Setting extends Workplace {
  /** A cavity dataset, and a LagrangeBench checkpoint that was trained on it. */
  cavity?: string;
  checkpoint?: string;
}

const TANKS = { train: 16, valid: 10, test: 10 };

const stepsOf = (training: Training | undefined) => training?.steps.toLocaleString("en") ?? "";
const errorsOf = ({ mse, sinkhorn, kineticEnergyMse, densityMae }: Metrics) =>
  [mse, sinkhorn, kineticEnergyMse, densityMae].map(figure);
const verdictOf = (run: Run) => [
  physicalOf(run),
  String(run.verdict.leakedParticles),
  run.verdict.wallStops?.toLocaleString("en") ?? "",
];
const ERRORS = ["Position", "Sinkhorn", "Energy", "Density"];
const VERDICT = ["physical", "leaks", "wall stops"];

interface Contender {
  label: string;
  model: string;
  training?: Training;
}

/** The guided model with each seed, and then the guide alone. */
function contendersOf(jobs: DatasetJobs, minutes: number): Contender[] {
  const trained = SEEDS.map((seed) => {
    const training = jobs.train(`seed ${seed}`, { model: "guided", minutes, seed });
    return { label: `guided, seed ${seed}`, model: training.path, training };
  });
  return [...trained, { label: "guide alone", model: "guide" }];
}

async function tanksIn(setting: Setting): Promise<{ jobs: DatasetJobs; again: string }> {
  const jobs = new DatasetJobs(setting, "tanks");
  const again = `${jobs.dataset}-again`;
  if (!existsSync(join(jobs.dataset, METADATA_FILE))) await simulateTanks(jobs.dataset, TANKS, 0);
  if (!existsSync(join(again, METADATA_FILE))) await simulateTanks(again, { test: TANKS.test }, 1);
  return { jobs, again };
}

async function tanks(setting: Setting): Promise<string[][]> {
  const { jobs, again } = await tanksIn(setting);
  const { flow } = await openDataset(jobs.dataset);
  const solver = join(jobs.dataset, "test.h5");
  const floor = await meanDepthError(flow, join(again, "test.h5"), solver);
  const rows = [["model", "steps", "α, l, β", "depth error", "over the floor", ...VERDICT]];
  for (const { label, model, training } of contendersOf(jobs, 3)) {
    for (const run of [jobs.roll(label, model), jobs.rollTuned(label, model, 3)]) {
      const error = await meanDepthError(flow, join(run.path, RUN_FILES.predicted), solver);
      rows.push([
        label,
        stepsOf(training),
        settingOf(run),
        error.toFixed(4),
        (error / floor).toFixed(2),
        ...verdictOf(run),
      ]);
    }
  }
  return [...rows, ["floor", "", "", floor.toFixed(4), "1.00", "", "", ""]];
}

function tunedRows(jobs: DatasetJobs, contenders: Contender[], steps?: number): string[][] {
  const rows = contenders.map(({ label, model, training }) => {
    const run = jobs.rollTuned(label, model, 2, steps);
    return [label, stepsOf(training), settingOf(run), ...errorsOf(run.metrics), ...verdictOf(run)];
  });
  return [["model", "steps", "α, l, β", ...ERRORS, ...VERDICT], ...rows];
}

function cavity(setting: Setting): string[][] {
  const jobs = setting.cavity
    ? new DatasetJobs(setting, "cavity", setting.cavity)
    : new DatasetJobs(setting, "cavity").simulate("ldc2d", { quick: true });
  const theirs = setting.checkpoint ? [{ label: "LagrangeBench's GNS", model: setting.checkpoint }] : [];
  return tunedRows(jobs, [...contendersOf(jobs, 3), ...theirs], 200);
}

function block3d(setting: Setting): string[][] {
  const jobs = new DatasetJobs(setting, "block3d").simulate(fromRoot("results/guided/block3d.yaml"));
  return tunedRows(jobs, contendersOf(jobs, 1));
}

/** Each optimiser gets the same time on one thread. */
async function optimisers(setting: Setting): Promise<string[][]> {
  const alone = { ...setting, threads: "1" };
  const datasets = {
    tanks: (await tanksIn(alone)).jobs,
    vortex: new DatasetJobs(alone, "vortex").simulate("tgv2d", { quick: true, trajectories: 8 }),
  };
  const rows = ["gns", "segnn", "guided"].flatMap((model) =>
    Object.entries(datasets).map(([name, jobs]) => {
      const both = ["adamw", "soap"].map((optimiser) =>
        jobs.train(`${model} ${optimiser}`, { model, optimiser, minutes: 1, "validation-windows": 5 }),
      );
      return [model, name, ...both.flatMap((training) => [stepsOf(training), figure(training.validationMse)])];
    }),
  );
  return [["network", "data", "AdamW: steps", "validation MSE", "SOAP: steps", "validation MSE"], ...rows];
}

/** What measures each section, by its heading on the page. */
export const SECTIONS: Record<string, (setting: Setting) => string[][] | Promise<string[][]>> = {
  tanks,
  cavity,
  block3d,
  optimisers,
};
