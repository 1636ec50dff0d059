// The guided model on the seven cases at their published resolution.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ticker } from "../src/engine/base/job.ts";
import { figure } from "../src/engine/base/text.ts";
import { MODEL_FILES } from "../src/engine/formats/model/folder.ts";
import { configure, type Metrics, openDataset, openModel, type Run } from "../src/engine/index.ts";
import { planRollout } from "../src/engine/rollout/plan.ts";
import { GUIDE_FOLDER } from "../src/engine/storage/examples.ts";
import { measureFloor } from "../src/engine/study/floor.ts";
import { physicalOf, settingOf } from "./cells.ts";
import { DatasetJobs, measuredOnce, savedFigures, type Workplace } from "./jobs.ts";
import { BEST_VARIANT, PUBLISHED, TWENTY_STEP_MSE, twoDigits } from "./paper.ts";
import { CASES, type CaseName } from "./studies.ts";

const MINUTES = 20;
/** Settings were chosen on the data of seed 0 and on coarser flows, so the test splits of this seed are unseen. */
const DATA_SEED = 2;
/** The relaxation is chosen on one validation window, of at most this many steps. */
const TUNING_STEPS = 100;

/** `edits` shorten the bundled case, and `minutes` the training. A window of 400 steps takes 406 frames. */
const FULL_SCALE: Record<CaseName, { edits: object; minutes?: number }> = {
  tgv2d: { edits: { trajectories: 20 } },
  rpf2d: { edits: { spinUp: 20, frames: [1000, 406, 1218] } },
  ldc2d: { edits: { spinUp: 30, frames: [1000, 406, 1218] } },
  dam2d: { edits: { trajectories: 5 }, minutes: 15 },
  tgv3d: { edits: { trajectories: 6 } },
  rpf3d: { edits: { spinUp: 10, frames: [406, 106, 1218] } },
  ldc3d: { edits: { spinUp: 20, frames: [406, 106, 1218] } },
};

export const fullScaleJobs = (place: Workplace, flow: CaseName) =>
  new DatasetJobs(place, `${flow}-full`).simulateEdited(flow, FULL_SCALE[flow].edits, { seed: DATA_SEED });

interface Contender {
  twentyStepMse: Metrics["mse"];
  long: Pick<Run, "metrics" | "relaxation" | "verdict">;
}

interface Baselines {
  particles: number;
  windows: { short: number; long: number };
  guide: Contender;
  floor: Metrics;
}

interface Figures extends Baselines {
  viscosity: { stated?: number; fitted: number };
  trainingSteps: number;
  trainingSeconds: number;
  guided: Contender;
}

function contenderOf(jobs: DatasetJobs, label: string, model: string, steps: number) {
  const short = jobs.roll(label, model, { steps: 20 });
  const { metrics, relaxation, verdict, windows } = jobs.rollTuned(
    label,
    model,
    1,
    steps,
    Math.min(steps, TUNING_STEPS),
  );
  return {
    contender: { twentyStepMse: short.metrics.mse, long: { metrics, relaxation, verdict } },
    particles: windows[0].particles,
    windows: { short: short.windows.length, long: windows.length },
  };
}

/** The folder of the guide alone, with the viscosity that the training fitted. */
function guideWith(jobs: DatasetJobs, viscosity: number | undefined): string {
  const folder = jobs.folder("guide model");
  cpSync(GUIDE_FOLDER, folder, { recursive: true });
  const path = join(folder, MODEL_FILES.manifest);
  const manifest = JSON.parse(readFileSync(path, "utf8"));
  writeFileSync(path, JSON.stringify({ ...manifest, spec: { ...manifest.spec, viscosity } }));
  return folder;
}

/** What does not depend on the trained weights. */
async function measureBaselines(
  place: Workplace,
  jobs: DatasetJobs,
  steps: number,
  viscosity?: number,
): Promise<Baselines> {
  const { contender: guide, ...extent } = contenderOf(jobs, "guide", guideWith(jobs, viscosity), steps);
  if (place.threads) configure({ threads: Number(place.threads) });
  const test = await planRollout(await openDataset(jobs.dataset), await openModel("guide"), "test", { steps });
  // The validation split of a steady 3D flow is shorter than a test window.
  return { ...extent, guide, floor: await measureFloor(test, new Ticker({}), "train") };
}

async function measure(place: Workplace, flow: CaseName): Promise<Figures> {
  const { minutes = MINUTES } = FULL_SCALE[flow];
  const { steps } = CASES[flow];
  const jobs = fullScaleJobs(place, flow);
  const { path, training, viscosity, statedViscosity } = jobs.train("guided", { model: "guided", minutes });
  return {
    ...(await measuredOnce(place, `${flow}-full-baselines`, () => measureBaselines(place, jobs, steps, viscosity))),
    viscosity: { stated: statedViscosity?.[0], fitted: viscosity ?? 0 },
    trainingSteps: training.steps,
    trainingSeconds: training.seconds,
    guided: contenderOf(jobs, "guided", path, steps).contender,
  };
}

function twentyStepRow(flow: CaseName, { particles, trainingSteps, trainingSeconds, windows, guided, guide }: Figures) {
  const theirs = TWENTY_STEP_MSE[flow];
  const ours = guided.twentyStepMse ?? Infinity;
  return [
    flow,
    particles.toLocaleString("en"),
    `${trainingSteps.toLocaleString("en")} in ${Math.round(trainingSeconds / 60)} min`,
    String(windows.short),
    figure(guide.twentyStepMse),
    `**${figure(guided.twentyStepMse)}**`,
    ...theirs.map((value) => `${twoDigits(value)}, ${ours <= value ? "met" : "missed"}`),
  ];
}

const errorsOf = ({ mse, sinkhorn, kineticEnergyMse }: Metrics) => [mse, sinkhorn, kineticEnergyMse].map(figure);

function longRows(flow: CaseName, { windows, guided, guide, floor }: Figures): string[][] {
  const own = ({ long }: Contender) => [settingOf(long), ...errorsOf(long.metrics), physicalOf(long)];
  const paper = PUBLISHED[`${flow}-gns`];
  return [
    [`**${flow}**, ${windows.long} × ${CASES[flow].steps} steps`, "guided", ...own(guided)],
    ["", "guide alone", ...own(guide)],
    ["", "floor", "", ...errorsOf(floor), ""],
    ...["plain", BEST_VARIANT[flow]].map((name) => ["", `the paper, ${name}`, "", ...paper[name].map(twoDigits), ""]),
  ];
}

function viscosityRow(flow: CaseName, { viscosity: { stated, fitted } }: Figures): string[] {
  const percent = stated && fitted ? Math.round(100 * (fitted / stated - 1)) : undefined;
  const excess = percent === undefined ? "" : `${percent < 0 ? "−" : "+"}${Math.abs(percent)}%`;
  return [flow, String(stated ?? ""), fitted ? String(fitted) : "none helps", excess];
}

/** Measures one case, and returns the tables of all the cases that have been measured, by their headings. */
export async function fullScaleTables(place: Workplace, flow: CaseName): Promise<Record<string, string[][]>> {
  await measuredOnce(place, `${flow}-full`, () => measure(place, flow));
  const measured = (Object.keys(FULL_SCALE) as CaseName[]).flatMap((name) => {
    const figures = savedFigures<Figures>(place, `${name}-full`);
    return figures ? [[name, figures] as const] : [];
  });
  return {
    "The guide's viscosity": [
      ["case", "stated", "fitted", "difference"],
      ...measured.map((entry) => viscosityRow(...entry)),
    ],
    "Twenty steps": [
      ["case", "particles", "training steps", "test windows", "guide alone", "guided", "GNS-5-64", "GNS-10-128"],
      ...measured.map((entry) => twentyStepRow(...entry)),
    ],
    "Long rollouts": [
      ["case", "model", "α, l, β", "Position", "Sinkhorn", "Energy", "physical"],
      ...measured.flatMap((entry) => longRows(...entry)),
    ],
  };
}
