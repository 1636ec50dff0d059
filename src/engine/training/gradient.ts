// The loss of one sample, and its gradient.
import * as tf from "@tensorflow/tfjs-core";
import { BlowUpError } from "../base/errors.ts";
import { gradientsOf } from "../compute/tape.ts";
import type { Unrolling } from "../models/common/architecture.ts";
import type { FlowMetadata } from "../models/common/flow-metadata.ts";
import type { WeightedSpec } from "../models/model.ts";
import { createEncoding, weightsOf } from "../models/simulator.ts";
import { LearnedStep } from "../rollout/learned-step.ts";
import { displacements, shift } from "../space/domain.ts";
import { freeCount, isWall, type Particles, resetWalls } from "../space/particles.ts";
import { NO_RELAXATION } from "../sph/relaxation.ts";
import { Relaxer } from "../sph/relaxer.ts";

/** The squared error, summed over axes and averaged over free particles, and its derivative by each output. */
function squaredError(types: Int32Array, output: ArrayLike<number>, target: Float64Array) {
  const free = freeCount(types);
  const dim = target.length / types.length;
  const slope = new Float32Array(target.length);
  let loss = 0;
  for (let row = 0; row < types.length; row++) {
    if (isWall(types[row])) continue;
    for (let k = row * dim; k < (row + 1) * dim; k++) {
      const error = output[k] - target[k];
      loss += (error * error) / free;
      slope[k] = (2 * error) / free;
    }
  }
  return { loss, slope };
}

/**
 * Pushforward (Brandstetter et al. 2022): the model's own steps replace all but the last of the frames after the
 * history. If they blow up, the data's frames stay.
 */
function pushedForward(
  model: WeightedSpec,
  flow: FlowMetadata,
  particles: Particles,
  frames: Float32Array[],
): Float32Array[] {
  const { history } = model.spec;
  const given = frames.slice(0, -1);
  if (given.length === history) return given;
  const inputs = given.slice(0, history);
  using stepper = new LearnedStep(model, flow, particles, NO_RELAXATION, inputs);
  try {
    return [...inputs, ...given.slice(history).map((frame) => stepper.step(frame))].slice(-history);
  } catch (error) {
    if (error instanceof BlowUpError) return given.slice(-history);
    throw error;
  }
}

interface SampleOptions extends Partial<Pick<Unrolling, "target">> {
  /** These two are for the encoding. */
  start?: Float32Array;
  draw?: number;
}

/**
 * `frames` are the history, one for each step to unroll, and the frame to predict. Writes the gradient of each
 * weight into `gradients`, and returns the loss.
 * @throws BlowUpError if the particles are too crowded for a graph or for the model's own relaxation.
 */
export function lossGradient(
  model: WeightedSpec,
  flow: FlowMetadata,
  types: Int32Array,
  frames: Float32Array[],
  gradients: ReadonlyMap<string, Float32Array>,
  { start = frames[0], draw, target: aim = "acceleration" }: SampleOptions = {},
): number {
  const { spec } = model;
  const particles = { domain: flow.domain, dx: flow.dx, types };
  const [dataBefore, dataFrame, last] = frames.slice(-3);
  using encoding = createEncoding(spec, flow, types, start);
  const history = pushedForward(model, flow, particles, frames);
  const step = encoding.encode(history, draw);
  const [before, frame] = history.slice(-2);
  const movedAsData = () =>
    shift(flow.domain, frame, displacements(flow.domain, last, dataFrame), new Float32Array(last.length));
  // LagrangeBench's target is the data's acceleration, whatever the unrolled steps did.
  const target =
    aim === "move" && frame !== dataFrame
      ? step.outputFor(before, frame, movedAsData())
      : step.outputFor(dataBefore, dataFrame, last);

  /** The output as the model's own relaxation leaves it. The gradient takes that correction as a constant. */
  const corrected = (output: Float32Array) => {
    if (!spec.relaxation || !output.every(Number.isFinite)) return output;
    const next = shift(flow.domain, frame, step.move(output), new Float32Array(frame.length));
    resetWalls(particles, next, last);
    using relaxer = new Relaxer(particles, spec.relaxation);
    relaxer.relax(next, frame);
    return step.outputFor(before, frame, next);
  };

  let value = Number.NaN;
  // The loss is a few numbers a particle, so it is worked out here in float64, the same on every device.
  const lossOf = tf.customGrad((input) => {
    const output = input as tf.Tensor;
    const { loss, slope } = squaredError(step.types, corrected(output.dataSync<"float32">()), target);
    value = loss;
    return { value: tf.scalar(loss), gradFunc: () => tf.tensor(slope, output.shape) };
  });
  tf.tidy(() => {
    const weights = weightsOf(model);
    const found = gradientsOf(() => lossOf(step.run(weights)), Object.values(weights));
    for (const [k, name] of Object.keys(weights).entries()) gradients.get(name)?.set(found[k].dataSync<"float32">());
  });
  return value;
}
