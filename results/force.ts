// Whether it helps GNS to have the force taken out of its target, on the one 2D flow whose force is not constant.

import { median } from "../src/engine/base/lists.ts";
import { fullScaleJobs } from "./full-scale.ts";
import { type DatasetJobs, measuredOnce, SEEDS, type Workplace } from "./jobs.ts";
import { twoDigits } from "./paper.ts";
import { CASES, coarseJobs, TEST_WINDOWS } from "./studies.ts";

const FLOW = "rpf2d";

interface Scale {
  name: string;
  jobs(place: Workplace): DatasetJobs;
  treatments: string[];
  trainSteps: number;
  /** Of 20 steps. Without it, all are taken. */
  briefWindows?: number;
  longWindows: number;
}

const COARSE: Scale = {
  name: "coarse",
  jobs: (place) => coarseJobs(place, FLOW),
  treatments: ["keep", "raw", "smooth"],
  trainSteps: CASES[FLOW].trainSteps,
  longWindows: TEST_WINDOWS,
};

/** At the published resolution a step has four times the particles, so a third of the steps shows the network more of them. */
export const FORCE_SCALES: Record<"coarse" | "published", Scale> = {
  coarse: COARSE,
  published: {
    name: "published",
    jobs: (place) => fullScaleJobs(place, FLOW),
    treatments: ["keep", "smooth"],
    trainSteps: 1000,
    briefWindows: 10,
    longWindows: 3,
  },
};

function modelOf(jobs: DatasetJobs, { trainSteps: steps }: Scale, force: string, seed: number): string {
  return jobs.train(`${force} ${seed}`, { model: "gns", force, seed, noise: CASES[FLOW].noise, steps }).path;
}

/** The models that the study of this flow shares with the comparison. */
export function forceModels(place: Workplace): string[] {
  return COARSE.treatments.map((force) => modelOf(COARSE.jobs(place), COARSE, force, SEEDS[0]));
}

/** The 20-step MSE, and then the Sinkhorn and energy errors of a long rollout without relaxation. Null is a blow-up. */
function errorsOf(place: Workplace, scale: Scale, force: string, seed: number): (number | null)[] {
  const jobs = scale.jobs(place);
  const model = modelOf(jobs, scale, force, seed);
  const brief = jobs.roll(`${force} ${seed} short`, model, { steps: 20, trajectories: scale.briefWindows });
  const long = jobs.roll(`${force} ${seed} long`, model, { steps: CASES[FLOW].steps, trajectories: scale.longWindows });
  const { sinkhorn, kineticEnergyMse } = long.metrics;
  return [brief.metrics.mse, ...(long.verdict.blowUp ? [null, null] : [sinkhorn, kineticEnergyMse])];
}

function spread(errors: (number | null)[]): string {
  const values = errors.map((value) => value ?? Infinity);
  const text = (value: number) => (Number.isFinite(value) ? twoDigits(value) : "blew up");
  return `${text(median(values))} (${text(Math.min(...values))} to ${text(Math.max(...values))})`;
}

export async function forceTable(place: Workplace, scale: Scale): Promise<string[][]> {
  const rows = [["force", "20-step MSE", "Sinkhorn", "Energy"]];
  for (const force of scale.treatments) {
    const seeds: (number | null)[][] = [];
    for (const seed of SEEDS)
      seeds.push(
        await measuredOnce(place, `force-${scale.name}-${force}-${seed}`, () => errorsOf(place, scale, force, seed)),
      );
    rows.push([`\`${force}\``, ...seeds[0].map((_, column) => spread(seeds.map((errors) => errors[column])))]);
  }
  return rows;
}
