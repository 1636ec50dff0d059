// Looks through frames for what will spoil training or relaxation.
import { InputError } from "../base/errors.ts";
import { type Job, Ticker } from "../base/job.ts";
import { median } from "../base/lists.ts";
import { counted, percent, short } from "../base/text.ts";
import { type Dataset, type DatasetOptions, datasetFrom, openSplit } from "../formats/dataset/dataset.ts";
import type { FlowMetadata } from "../models/common/flow-metadata.ts";
import { displacements, lengths } from "../space/domain.ts";
import { FLUID } from "../space/particles.ts";
import { DENSITY_BAND } from "../sph/kernel.ts";
import { Patch } from "../sph/packing.ts";

/**
 * A change of a particle's move from one frame to the next, and a first move, that no flow explains. Both are in dx.
 */
const JUMP = { change: 5, first: 15 };
/** A lattice has 8 and 18 within 1.45 dx, and a fluid in motion about 6 and 12. */
const NEIGHBOURS = { least: { 2: 4, 3: 7 }, most: 100 };

export class DataCheck {
  private readonly densities: number[] = [];
  private readonly neighbourCounts: number[] = [];
  private readonly jumps = { frames: 0, first: "" };
  private outside = "";
  private frames = 0;
  private hasFluid = false;
  private before: { frame: Float32Array; move?: Float64Array } | undefined;

  constructor(private readonly flow: Pick<FlowMetadata, "domain" | "dx" | "radius">) {}

  /** `follows` says whether the frame is the one after the last that was added. `place` names it. */
  add(frame: Float32Array, types: Int32Array, follows: boolean, place: () => string): void {
    const { domain, dx, radius } = this.flow;
    const { dim, lower, upper } = domain;
    this.hasFluid ||= types.includes(FLUID);
    // Frames 1, 2, 4, 8, …: few at any length, and from every stage.
    if (Number.isInteger(Math.log2(++this.frames))) {
      const patch = new Patch(dim, frame, types);
      this.densities.push(patch.restDensity(dx));
      this.neighbourCounts.push(patch.neighbours(radius));
      if (!this.outside && frame.some((x, k) => x < lower[k % dim] - dx || x > upper[k % dim] + dx))
        this.outside = place();
    }

    const before = follows ? this.before : undefined;
    const move = before && displacements(domain, frame, before.frame);
    this.before = { frame, move };
    if (!move) return;
    const earlier = before.move;
    const limit = dx * (earlier ? JUMP.change : JUMP.first);
    const jumped = lengths(earlier ? move.map((x, k) => x - earlier[k]) : move, dim).filter(
      (length) => length > limit,
    ).length;
    if (jumped === 0 || this.jumps.frames++ > 0) return;
    const advice =
      jumped > 0.2 * types.length
        ? "The order of the particles may change between frames, which needs an id array, or the frames may be too far apart."
        : "A periodic axis may have the wrong bounds, or an inlet may be reusing particles, which a model cannot learn.";
    this.jumps.first = `${counted(jumped, "particle")} (${percent(jumped / types.length)}) by more than ${short(limit / dx)} dx in ${place()}. ${advice}`;
  }

  get restDensity(): number {
    return median(this.densities.map((density) => Math.min(density, 1e9)));
  }

  get neighbours(): number {
    return median(this.neighbourCounts.map((count) => Math.min(count, 1e9)));
  }

  get warnings(): string[] {
    const { domain, dx, radius } = this.flow;
    const { restDensity, neighbours, jumps, outside } = this;
    if (!this.hasFluid)
      return ["No particle is fluid, so there is nothing to learn or relax. If that is wrong, import it with `types`."];
    const warnings: string[] = [];
    if (restDensity < DENSITY_BAND.lower || restDensity > DENSITY_BAND.upper) {
      const better = restDensity < 1e3 ? ` Try dx = ${short(dx * restDensity ** (-1 / domain.dim), 3)}.` : "";
      const effect =
        restDensity > 1
          ? "would push the whole fluid apart"
          : "would take the whole fluid for a free surface, and do nothing";
      warnings.push(
        `At dx = ${short(dx)} the fluid's rest density is ${restDensity < 1e3 ? short(restDensity, 3) : "over 1000"}, not 1, so relaxation ${effect}.${better}`,
      );
    }
    const within = `A typical particle has ${neighbours < 1e9 ? counted(Math.round(neighbours), "neighbour") : "countless neighbours"} within the radius of ${short(radius)}`;
    if (neighbours < NEIGHBOURS.least[domain.dim])
      warnings.push(`${within}, too few for a network to see the flow. About 1.45 dx is usual.`);
    if (neighbours > NEIGHBOURS.most)
      warnings.push(`${within}, which will make a network very slow. About 1.45 dx is usual.`);
    if (jumps.frames > 0) warnings.push(`Particles jump in ${counted(jumps.frames, "frame")}, first ${jumps.first}`);
    if (outside) warnings.push(`Particles lie outside the bounds in ${outside}.`);
    return warnings;
  }
}

export interface CheckOptions extends DatasetOptions {
  dataset: Dataset | string;
}

export interface Check {
  path: string;
  /** How many were read. */
  frames: number;
  /** ρ = dx^D Σ W inside the fluid, which relaxation takes to be 1. */
  restDensity: number;
  /** The neighbours that a typical particle has within the graph's radius. */
  neighbours: number;
  warnings: string[];
}

/** Reads every frame of a dataset. A frame that cannot be used is a warning, and ends its trajectory. */
export async function checkDataset(options: CheckOptions, job: Job = {}): Promise<Check> {
  const dataset = await datasetFrom(options.dataset, options.externalForce);
  const check = new DataCheck(dataset.flow);
  const ticker = new Ticker(job);
  const faults: string[] = [];
  ticker.stage = "Checking the frames";
  for (const split of dataset.splits) {
    using file = await openSplit(dataset, split);
    ticker.total += file.shapes().reduce((sum, { frames }) => sum + frames, 0);
  }
  for (const split of dataset.splits) {
    using file = await openSplit(dataset, split);
    for (const { name, frames } of file.shapes()) {
      const trajectory = file.trajectory(name);
      try {
        for (let index = 0; index < frames; index++) {
          check.add(
            trajectory.frame(index),
            trajectory.types,
            index > 0,
            () => `frame ${index} of ${name} in ${split}.h5`,
          );
          await ticker.tick();
        }
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        faults.push(`${split}.h5: ${error.problem} ${error.remedy}`);
      }
    }
  }
  const { restDensity, neighbours } = check;
  const more =
    faults.length > 5
      ? [`${counted(faults.length - 5, "more trajectory has", "more trajectories have")} such a frame.`]
      : [];
  const warnings = [...dataset.warnings, ...faults.slice(0, 5), ...more, ...(ticker.done > 0 ? check.warnings : [])];
  return { path: dataset.path, frames: ticker.done, restDensity, neighbours, warnings };
}
