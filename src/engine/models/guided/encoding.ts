// The guided model's step: x_next = x + v + a_guide + σ · output.
import * as tf from "@tensorflow/tfjs-core";
import { HeapOwner } from "../../compute/heap.ts";
import { displacements } from "../../space/domain.ts";
import type { EncodedStep, Encoding } from "../common/encoding.ts";
import type { FlowMetadata } from "../common/flow-metadata.ts";
import { copyOfGraph, messagePassing } from "../common/message-passing.ts";
import { flowAsTrained, type NetworkSpec } from "../common/spec.ts";
import { Guide } from "./guide.ts";
import { GuidedInputs } from "./inputs.ts";
import { type Symmetry, symmetriesOf } from "./symmetry.ts";

/** Adds `output`, which is by rows and in the view of `symmetry`, to the moves of the rows' particles. */
function addOutput(move: Float64Array, output: Float32Array, particles: Int32Array, view: Symmetry, sigma: number) {
  const dim = view.sources.length;
  for (let axis = 0; axis < dim; axis++) {
    const [source, scale] = [view.sources[axis], sigma * view.signs[axis]];
    for (let row = 0; row < particles.length; row++)
      move[particles[row] * dim + source] += scale * output[row * dim + axis];
  }
  return move;
}

/** The reverse of `addOutput`, for what the change from `earlier` to `later` moves has beyond the guide's. */
function outputBetween(
  [earlier, later]: Float64Array[],
  guide: Float32Array,
  particles: Int32Array,
  view: Symmetry,
  sigma: number,
) {
  const dim = view.sources.length;
  const output = new Float64Array(particles.length * dim);
  for (let axis = 0; axis < dim; axis++) {
    const [source, scale] = [view.sources[axis], view.signs[axis] / sigma];
    for (let row = 0; row < particles.length; row++) {
      const i = particles[row];
      output[row * dim + axis] = scale * (later[i * dim + source] - earlier[i * dim + source] - guide[4 * i + source]);
    }
  }
  return output;
}

export class GuidedEncoding extends HeapOwner implements Encoding {
  private readonly guide: Guide;
  private readonly inputs: GuidedInputs;
  private readonly symmetries: Symmetry[];

  constructor(
    private readonly spec: NetworkSpec,
    private readonly flow: FlowMetadata,
    types: Int32Array,
    start: Float32Array,
  ) {
    super();
    const trained = flowAsTrained(spec, flow);
    this.guide = this.arena.own(new Guide(spec, trained, types, start));
    this.inputs = this.arena.own(new GuidedInputs(spec, trained, types, this.guide));
    this.symmetries = symmetriesOf(flow, types);
  }

  countEdges(frame: Float32Array): number {
    const history = new Array<Float32Array>(this.spec.history).fill(frame);
    this.guide.update(history);
    return this.inputs.build(history, this.symmetries[0]).senders.length;
  }

  encode(history: Float32Array[], draw = 0): EncodedStep {
    const { guide, symmetries } = this;
    const { domain } = this.flow;
    const { sigma } = this.inputs;
    const view = symmetries[Math.floor(draw * symmetries.length)];
    guide.update(history);
    const inputs = this.inputs.build(history, view);
    return {
      types: inputs.types,
      graph: inputs,
      // Walls with no fluid make a graph with no nodes.
      run: (weights) =>
        inputs.types.length > 0 ? messagePassing(this.spec, weights, copyOfGraph(inputs)) : tf.zeros([0]),
      move: (output) => addOutput(guide.move(), output, inputs.particles, view, sigma),
      pressureSize: () => guide.pressureSize(),
      pressure: () => guide.pressure(),
      outputFor(before, frame, next) {
        const moves = [displacements(domain, frame, before), displacements(domain, next, frame)];
        return outputBetween(moves, guide.arrays.accelerations, inputs.particles, view, sigma);
      },
    };
  }
}
