// The loss of one sample, and its gradient.
import * as tf from "@tensorflow/tfjs-core";
import { gradientsOf } from "../compute/tape.ts";
import { BlowUpError } from "../errors.ts";
import { Encoding } from "../models/encoding.ts";
import type { Flow } from "../models/flow.ts";
import type { WeightedSpec } from "../models/model.ts";
import { runNetwork, weightsOf } from "../models/simulator.ts";
import { Stepper } from "../rollout/stepper.ts";
import { shift } from "../space/domain.ts";
import { isWall, type Particles, resetWalls } from "../space/particles.ts";
import { NO_RELAXATION } from "../sph/relaxation.ts";
import { Relaxer } from "../sph/relaxer.ts";

/** The squared error, summed over axes and averaged over free particles, and its derivative by each output. */
function squaredError({ domain, types }: Particles, output: ArrayLike<number>, target: Float64Array) {
  const free = types.reduce((count, type) => count + Number(!isWall(type)), 0);
  const slope = new Float32Array(target.length);
  let loss = 0;
  for (let k = 0; k < target.length; k++) {
    if (isWall(types[Math.floor(k / domain.dim)])) continue;
    const error = output[k] - target[k];
    loss += (error * error) / free;
    slope[k] = (2 * error) / free;
  }
  return { loss, slope };
}

/**
 * Pushforward (Brandstetter et al. 2022): the model's own steps replace all but the last of the frames after the
 * history. If they blow up, the data's frames stay.
 */
function pushedForward(model: WeightedSpec, flow: Flow, particles: Particles, frames: Float32Array[]): Float32Array[] {
  const { history } = model.spec;
  const given = frames.slice(0, -1);
  if (given.length === history) return given;
  const inputs = given.slice(0, history);
  using stepper = new Stepper(model, flow, particles, NO_RELAXATION, inputs);
  try {
    return [...inputs, ...given.slice(history).map((frame) => stepper.step(frame))].slice(-history);
  } catch (error) {
    if (error instanceof BlowUpError) return given.slice(-history);
    throw error;
  }
}

/**
 * `frames` are the history, one for each step to unroll, and the frame to predict. Writes the gradient of each
 * weight into `gradients`, and returns the loss.
 * @throws BlowUpError if the particles are too crowded for a graph or for the model's own relaxation.
 */
export function lossGradient(
  model: WeightedSpec,
  flow: Flow,
  types: Int32Array,
  frames: Float32Array[],
  gradients: ReadonlyMap<string, Float32Array>,
): number {
  const { spec } = model;
  const particles = { domain: flow.domain, dx: flow.dx, types };
  const last = frames[frames.length - 1];
  using encoding = new Encoding(spec, flow, types);
  // As in LagrangeBench, the target is the data's acceleration, whatever the unrolled steps did.
  const target = encoding.output(frames.slice(0, -1), last);
  const history = pushedForward(model, flow, particles, frames);
  const features = encoding.features(history);

  /** The output as the model's own relaxation leaves it. The gradient takes that correction as a constant. */
  const corrected = (output: Float32Array) => {
    if (!spec.relaxation || !output.every(Number.isFinite)) return output;
    const frame = history[history.length - 1];
    const next = shift(flow.domain, frame, encoding.move(history, output), new Float32Array(frame.length));
    resetWalls(particles, next, last);
    using relaxer = new Relaxer(particles, spec.relaxation);
    relaxer.relax(next, frame);
    return encoding.output(history, next);
  };

  let value = Number.NaN;
  // The loss is a few numbers a particle, so it is worked out here in float64, the same on every device.
  const lossOf = tf.customGrad((input) => {
    const output = input as tf.Tensor;
    const { loss, slope } = squaredError(particles, corrected(output.dataSync<"float32">()), target);
    value = loss;
    return { value: tf.scalar(loss), gradFunc: () => tf.tensor(slope, output.shape) };
  });
  tf.tidy(() => {
    const weights = weightsOf(model);
    const found = gradientsOf(() => lossOf(runNetwork(spec, weights, features)), Object.values(weights));
    for (const [k, name] of Object.keys(weights).entries()) gradients.get(name)?.set(found[k].dataSync<"float32">());
  });
  return value;
}
