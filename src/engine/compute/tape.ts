import * as tf from "@tensorflow/tfjs-core";

/** The gradient of the scalar `loss` with respect to each of `inputs`. Call it inside `tf.tidy`. */
export function gradientsOf(loss: () => tf.Tensor, inputs: tf.Tensor[]): tf.Tensor[] {
  const engine = tf.engine();
  try {
    // With one block and no more, a weight may not reach the output, and then has no gradient.
    const { grads } = engine.gradients(loss, inputs, undefined, true);
    return inputs.map((input, k) => grads[k] ?? tf.zerosLike(input));
  } catch (error) {
    // TensorFlow.js releases what the tape has saved only when the pass succeeds, and a cancel is a throw.
    for (const { saved } of engine.state.activeTape ?? []) tf.dispose(saved);
    throw error;
  }
}
