// The measurements of docs/guided-results.md. Each returns the rows of one table.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { figure } from "../../src/engine/base/text.ts";
import { METADATA_FILE } from "../../src/engine/formats/dataset/dataset.ts";
import { type Metrics, openDataset, type Run, type Training, type Tuning } from "../../src/engine/index.ts";
import { RUN_FILES } from "../../src/engine/rollout/run.ts";
import { type Flags, fromRoot, neuralSph } from "../command.ts";
import { meanDepthError } from "./depth.ts";
import { simulateTanks } from "./tanks.ts";

export interface Setting {
  /** The folder that keeps the data, the models and the runs, and lets a stopped command go on. */
  work: string;
  threads?: string;
  /** A cavity dataset, and a LagrangeBench checkpoint that was trained on it. */
  cavity?: string;
  checkpoint?: string;
}

const SEEDS = [0, 1, 2];
const TANKS = { train: 16, valid: 10, test: 10 };

const settingOf = ({ relaxation: { alpha, loops, beta } }: Run) => (loops ? `${alpha}, ${loops}, ${beta}` : "none");
const stepsOf = (training: Training | undefined) => training?.steps.toLocaleString("en") ?? "";
const errorsOf = ({ mse, sinkhorn, kineticEnergyMse, densityMae }: Metrics) =>
  [mse, sinkhorn, kineticEnergyMse, densityMae].map(figure);
const verdictOf = ({ verdict }: Run) => [
  verdict.unphysicalFromStep === null ? "yes" : `not from step ${verdict.unphysicalFromStep}`,
  String(verdict.leakedParticles),
  verdict.wallStops?.toLocaleString("en") ?? "",
];
const ERRORS = ["Position", "Sinkhorn", "Energy", "Density"];
const VERDICT = ["physical", "leaks", "wall stops"];

/** The jobs of one dataset, in folders that begin with its name. */
class Bench {
  constructor(
    private readonly setting: Setting,
    private readonly name: string,
    readonly dataset = join(setting.work, name),
  ) {}

  simulate(flow: string, flags: Flags = {}): this {
    if (!existsSync(join(this.dataset, METADATA_FILE))) this.call("simulate", [flow], { ...flags, out: this.dataset });
    return this;
  }

  train(label: string, flags: Flags): Training {
    return this.call("train", [this.dataset], { ...flags, out: this.folder(label) });
  }

  /** The guided model with each seed, and then the guide alone. */
  contenders(minutes: number, seeds = SEEDS): { label: string; model: string; training?: Training }[] {
    const trained = seeds.map((seed) => {
      const training = this.train(`seed ${seed}`, { model: "guided", minutes, seed });
      return { label: `guided, seed ${seed}`, model: training.path, training };
    });
    return [...trained, { label: "guide alone", model: "guide" }];
  }

  roll(label: string, model: string, flags: Flags = {}): Run {
    return this.call("rollout", [this.dataset, model], {
      ...flags,
      "sinkhorn-every": 10,
      overwrite: true,
      out: this.folder(`${label} run`),
    });
  }

  /** Tunes on up to `windows` validation windows, and rolls out all the test windows with the choice. */
  rollTuned(label: string, model: string, windows: number, steps?: number): Run {
    const flags = { steps, trajectories: windows, overwrite: true, out: this.folder(`${label} tuning`) } as const;
    const { best }: Tuning = this.call("tune", [this.dataset, model], flags);
    return this.roll(`${label} tuned`, model, { ...best, steps });
  }

  private folder(label: string): string {
    return join(this.setting.work, `${this.name} ${label}`.replace(/\W+/g, "-"));
  }

  private call(verb: string, subjects: string[], flags: Flags) {
    return neuralSph(verb, subjects, { ...flags, threads: this.setting.threads });
  }
}

async function tanksIn(setting: Setting): Promise<{ bench: Bench; again: string }> {
  const bench = new Bench(setting, "tanks");
  const again = `${bench.dataset}-again`;
  if (!existsSync(join(bench.dataset, METADATA_FILE))) await simulateTanks(bench.dataset, TANKS, 0);
  if (!existsSync(join(again, METADATA_FILE))) await simulateTanks(again, { test: TANKS.test }, 1);
  return { bench, again };
}

async function tanks(setting: Setting): Promise<string[][]> {
  const { bench, again } = await tanksIn(setting);
  const { flow } = await openDataset(bench.dataset);
  const solver = join(bench.dataset, "test.h5");
  const floor = await meanDepthError(flow, join(again, "test.h5"), solver);
  const rows = [["model", "steps", "α, l, β", "depth error", "over the floor", ...VERDICT]];
  for (const { label, model, training } of bench.contenders(3)) {
    for (const run of [bench.roll(label, model), bench.rollTuned(label, model, 3)]) {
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

function twentySteps(bench: Bench, minutes: number, seeds: number[]): string[][] {
  const rows = bench.contenders(minutes, seeds).map(({ label, model, training }) => {
    const { metrics, windows } = bench.roll(label, model, { steps: 20 });
    return [label, stepsOf(training), String(windows.length), figure(metrics.mse)];
  });
  return [["model", "steps", "test windows", "20-step MSE"], ...rows];
}

function tunedRows(bench: Bench, contenders: ReturnType<Bench["contenders"]>, steps?: number): string[][] {
  const rows = contenders.map(({ label, model, training }) => {
    const run = bench.rollTuned(label, model, 2, steps);
    return [label, stepsOf(training), settingOf(run), ...errorsOf(run.metrics), ...verdictOf(run)];
  });
  return [["model", "steps", "α, l, β", ...ERRORS, ...VERDICT], ...rows];
}

function cavity(setting: Setting): string[][] {
  const bench = setting.cavity
    ? new Bench(setting, "cavity", setting.cavity)
    : new Bench(setting, "cavity").simulate("ldc2d", { quick: true });
  const theirs = setting.checkpoint ? [{ label: "LagrangeBench's GNS", model: setting.checkpoint }] : [];
  return tunedRows(bench, [...bench.contenders(3), ...theirs], 200);
}

function block3d(setting: Setting): string[][] {
  const bench = new Bench(setting, "block3d").simulate(fromRoot("results/guided/block3d.yaml"));
  return tunedRows(bench, bench.contenders(1, SEEDS));
}

/** Each optimiser gets the same time on one thread. */
async function optimisers(setting: Setting): Promise<string[][]> {
  const alone = { ...setting, threads: "1" };
  const benches = {
    tanks: (await tanksIn(alone)).bench,
    vortex: new Bench(alone, "vortex").simulate("tgv2d", { quick: true, trajectories: 8 }),
  };
  const rows = ["gns", "segnn", "guided"].flatMap((model) =>
    Object.entries(benches).map(([name, bench]) => {
      const both = ["adamw", "soap"].map((optimiser) =>
        bench.train(`${model} ${optimiser}`, { model, optimiser, minutes: 1, "validation-windows": 5 }),
      );
      return [model, name, ...both.flatMap((training) => [stepsOf(training), figure(training.validationMse)])];
    }),
  );
  return [["network", "data", "AdamW: steps", "validation MSE", "SOAP: steps", "validation MSE"], ...rows];
}

/** What measures each section, by its heading on the page. */
export const SECTIONS: Record<string, (setting: Setting) => string[][] | Promise<string[][]>> = {
  tanks,
  tgv2d: (setting) => twentySteps(new Bench(setting, "tgv2d").simulate("tgv2d", { trajectories: 20 }), 5, SEEDS),
  dam2d: (setting) => twentySteps(new Bench(setting, "dam2d").simulate("dam2d", { trajectories: 6 }), 15, [0]),
  cavity,
  block3d,
  optimisers,
};
