import { displacements, shift } from "../../space/domain.ts";
import { FLUID, type Particles } from "../../space/particles.ts";
import { ACCELERATED } from "./accelerated.ts";
import type { RelaxationMethod } from "./method.ts";

/** A flow that is nearly at rest moves mostly by the network's noise, which must not be given back. */
const MOST_STRETCH = 0.01;

/** Stretches the fluid's relaxed moves until the correction is orthogonal to the predicted ones, and so does no work on them. */
function undoWork(
  { domain, types }: Particles,
  predicted: Float64Array,
  frame: Float32Array,
  frameBefore: Float32Array,
): void {
  const moves = displacements(domain, frame, frameBefore);
  let wanted = 0;
  let kept = 0;
  for (let k = 0; k < moves.length; k++) {
    if (types[Math.floor(k / domain.dim)] !== FLUID) moves[k] = 0;
    else {
      wanted += predicted[k] * predicted[k];
      kept += predicted[k] * moves[k];
    }
  }
  const stretch = wanted / kept - 1;
  if (!(Math.abs(stretch) <= MOST_STRETCH)) return;
  for (let k = 0; k < moves.length; k++) moves[k] *= stretch;
  shift(domain, frame, moves, frame);
}

export const CONSERVING: RelaxationMethod = {
  ...ACCELERATED,
  label: "Conserving: accelerated, and keeps the flow's energy",
  summary: "ours that also keeps the flow's energy",
  finish: undoWork,
};
