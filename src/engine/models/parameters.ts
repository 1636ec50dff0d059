// The name and shape of every weight of each network.
import { TYPE_SLOTS } from "../space/particles.ts";
import type { ModelSpec } from "./model.ts";

type Shapes = [name: string, shape: number[]][];

const TYPE_EMBEDDING_WIDTH = 16;

/** Vectors per node: the velocities, the distances to the lower and upper bounds, and the force. */
function inputVectors({ history, inputs }: ModelSpec): number {
  return history - 1 + (inputs.bounds ? 2 : 0) + (inputs.force ? 1 : 0);
}

function inputMagnitudes({ history, inputs }: ModelSpec): number {
  return inputs.magnitudes ? history - 1 : 0;
}

function gnsShapes(spec: ModelSpec): Shapes {
  const { width, dim = 3 } = spec;
  const mlp = (name: string, inputs: number, outputs = width): Shapes => [
    [`${name}.w1`, [inputs, width]],
    [`${name}.b1`, [width]],
    [`${name}.w2`, [width, outputs]],
    [`${name}.b2`, [outputs]],
  ];
  const normed = (name: string, inputs: number): Shapes => [
    ...mlp(name, inputs),
    [`${name}.scale`, [width]],
    [`${name}.offset`, [width]],
  ];
  const shapes: Shapes = [
    ["embedding", [TYPE_SLOTS, TYPE_EMBEDDING_WIDTH]],
    ...normed("encoder.node", inputVectors(spec) * dim + inputMagnitudes(spec) + TYPE_EMBEDDING_WIDTH),
    ...normed("encoder.edge", dim + 1),
    ...mlp("decoder", width, dim),
  ];
  for (let layer = 0; layer < spec.layers; layer++) {
    shapes.push(...normed(`block${layer}.edge`, 3 * width), ...normed(`block${layer}.node`, 2 * width));
  }
  return shapes;
}

function segnnShapes(spec: ModelSpec): Shapes {
  // The hidden state is n scalars and n vectors.
  const n = Math.ceil(spec.width / 2);
  const product = (name: string, inputs: number, scalars: number): Shapes => [
    [`${name}.w0`, [inputs, scalars]],
    [`${name}.bias`, [scalars]],
    [`${name}.w1`, [inputs, n]],
  ];
  const shapes: Shapes = [
    ...product("embedding", inputVectors(spec) + inputMagnitudes(spec) + (spec.inputs.types ? TYPE_SLOTS : 0), n),
    ...product("readout0", 2 * n, 2 * n),
    ...product("readout1", 2 * n, 2 * n),
    ["output.w1", [2 * n, 1]],
  ];
  for (let layer = 0; layer < spec.layers; layer++) {
    shapes.push(
      ...product(`block${layer}.message0`, 4 * n + 2, 2 * n),
      ...product(`block${layer}.message1`, 2 * n, 2 * n),
      ...product(`block${layer}.update0`, 4 * n, 2 * n),
      ...product(`block${layer}.update1`, 2 * n, n),
    );
  }
  return shapes;
}

export function parameterShapes(spec: ModelSpec): Map<string, number[]> {
  return new Map(spec.architecture === "gns" ? gnsShapes(spec) : segnnShapes(spec));
}

export function parameterCount(spec: ModelSpec): number {
  return [...parameterShapes(spec).values()].reduce((sum, shape) => sum + shape.reduce((a, b) => a * b), 0);
}
