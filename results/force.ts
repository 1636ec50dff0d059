// Whether it helps GNS to have the force taken out of its target, on the one 2D flow whose force is not constant.
import { median } from "../src/engine/base/lists.ts";
import { measuredOnce, SEEDS, type Workplace } from "./jobs.ts";
import { twoDigits } from "./paper.ts";
import { CASES, coarseJobs, TEST_WINDOWS } from "./studies.ts";

const FLOW = "rpf2d";
const TREATMENTS = ["keep", "raw", "smooth"];

function modelOf(place: Workplace, force: string, seed: number): string {
  const { noise, trainSteps: steps } = CASES[FLOW];
  return coarseJobs(place, FLOW).train(`${force} ${seed}`, { model: "gns", force, seed, noise, steps }).path;
}

/** The models that the study of this flow shares with the comparison. */
export function forceModels(place: Workplace): string[] {
  return TREATMENTS.map((force) => modelOf(place, force, SEEDS[0]));
}

/** The 20-step MSE, and then the Sinkhorn and energy errors of a long rollout without relaxation. Null is a blow-up. */
function errorsOf(place: Workplace, force: string, seed: number): (number | null)[] {
  const jobs = coarseJobs(place, FLOW);
  const model = modelOf(place, force, seed);
  const brief = jobs.roll(`${force} ${seed} short`, model, { steps: 20 });
  const long = jobs.roll(`${force} ${seed} long`, model, { steps: CASES[FLOW].steps, trajectories: TEST_WINDOWS });
  const { sinkhorn, kineticEnergyMse } = long.metrics;
  return [brief.metrics.mse, ...(long.verdict.blowUp ? [null, null] : [sinkhorn, kineticEnergyMse])];
}

function spread(errors: (number | null)[]): string {
  const values = errors.map((value) => value ?? Infinity);
  const text = (value: number) => (Number.isFinite(value) ? twoDigits(value) : "blew up");
  return `${text(median(values))} (${text(Math.min(...values))} to ${text(Math.max(...values))})`;
}

export async function forceTable(place: Workplace): Promise<string[][]> {
  const rows = [["force", "20-step MSE", "Sinkhorn", "Energy"]];
  for (const force of TREATMENTS) {
    const seeds: (number | null)[][] = [];
    for (const seed of SEEDS)
      seeds.push(await measuredOnce(place, `force-${force}-${seed}`, () => errorsOf(place, force, seed)));
    rows.push([`\`${force}\``, ...seeds[0].map((_, column) => spread(seeds.map((errors) => errors[column])))]);
  }
  return rows;
}
