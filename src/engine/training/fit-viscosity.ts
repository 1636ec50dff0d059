// The viscosity with which the guide comes nearest to a dataset. A solver's flow is seldom as thick as its setting says.

import { Arena } from "../compute/heap.ts";
import { type Dataset, flowOf, splitFingerprint } from "../formats/dataset/dataset.ts";
import type { Trajectory, TrajectoryFile } from "../formats/dataset/trajectories.ts";
import type { FlowMetadata } from "../models/common/flow-metadata.ts";
import type { NetworkSpec } from "../models/common/spec.ts";
import { Guide } from "../models/guided/guide.ts";
import { displacements } from "../space/domain.ts";
import { isWall } from "../space/particles.ts";
import { ViscousStep } from "../sph/viscous-step.ts";

/** The frames that it looks at: fewer in a large flow, each of which says more. */
const SAMPLES = { most: 8, least: 2, particles: 64_000 };
/** ν Δt / dx² is sought between these powers of two. */
const SOUGHT = { least: -8, most: 10 };
/** The search ends when it has the power to within this, which is 1% of the viscosity. */
const PRECISION = 0.015;
/** The error is smoothed by a viscous step of this strength, so that the flow counts and the particles' jostling does not. */
const SMOOTHING = 4;
/** A viscous step costs time, and drags on walls that water slips along. So it has to be this strong, and to bring the error down to this share. */
const WORTHWHILE = { diffusion: 0.05, error: 0.97 };

/** Gives the squared error of the guide's move from frame `index`, with any viscosity. */
function errorFrom(arena: Arena, flow: FlowMetadata, trajectory: Trajectory, spec: NetworkSpec, index: number) {
  const { types } = trajectory;
  const { domain, dx } = flow;
  const [start, before, frame, next] = [0, index - 1, index, index + 1].map((k) => trajectory.frame(k));
  const wanted = displacements(domain, next, frame);
  const still = new Float64Array(wanted.length);
  const smoothing = arena.own(new ViscousStep({ domain, dx, types }, SMOOTHING));
  return (viscosity: number) => {
    using guide = new Guide({ ...spec, viscosity }, flow, types, start);
    guide.update([before, frame]);
    const error = guide.move().map((own, k) => own - wanted[k]);
    smoothing.applyAlone(error, frame, still);
    return error.reduce((sum, value, k) => (isWall(types[Math.floor(k / domain.dim)]) ? sum : sum + value * value), 0);
  };
}

/** Golden-section search. */
function lowestOf(value: (x: number) => number, from: number, to: number): number {
  const share = (3 - Math.sqrt(5)) / 2;
  let best = from + share * (to - from);
  let lowest = value(best);
  while (to - from > PRECISION) {
    const tried = to - best > best - from ? best + share * (to - best) : best - share * (best - from);
    const found = value(tried);
    const worse = found < lowest ? best : tried;
    if (found < lowest) [best, lowest] = [tried, found];
    if (worse < best) from = worse;
    else to = worse;
  }
  return best;
}

function bestViscosity(dataset: Dataset, file: TrajectoryFile, spec: NetworkSpec): number {
  using arena = new Arena();
  const shapes = file.shapes().filter(({ frames }) => frames > spec.history);
  const samples = Math.max(SAMPLES.least, Math.min(SAMPLES.most, Math.round(SAMPLES.particles / shapes[0].particles)));
  const errors = Array.from({ length: samples }, (_, k) => {
    const { name, frames } = shapes[k % shapes.length];
    const index = spec.history - 1 + Math.floor(((k + 0.5) / samples) * (frames - spec.history));
    return errorFrom(arena, flowOf(dataset, "train", name), file.trajectory(name), spec, index);
  });
  const total = (viscosity: number) => errors.reduce((sum, errorWith) => sum + errorWith(viscosity), 0);
  const unit = dataset.flow.dx ** 2 / dataset.flow.frameTime;
  const best = unit * 2 ** lowestOf((power) => total(unit * 2 ** power), SOUGHT.least, SOUGHT.most);
  const helps = best > WORTHWHILE.diffusion * unit && total(best) < WORTHWHILE.error * total(0);
  return helps ? Number(best.toPrecision(3)) : 0;
}

/** A form plans its training again at each change of a setting. */
let lastFit: { key: string; viscosity: number } | undefined;

/** ν in the data's units, or 0 where a viscous step would not help. `file` is the training split. */
export function fitViscosity(dataset: Dataset, file: TrajectoryFile, spec: NetworkSpec): number {
  const key = JSON.stringify([splitFingerprint(dataset, "train"), spec.force]);
  if (lastFit?.key !== key) lastFit = { key, viscosity: bestViscosity(dataset, file, spec) };
  return lastFit.viscosity;
}
