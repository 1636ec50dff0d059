// Between frames and a network: what it is shown, and what its output means.
import { HeapOwner } from "../compute/heap.ts";
import { displacements } from "../space/domain.ts";
import { NeighbourList } from "../space/neighbours.ts";
import { allocatePoints, writePoints } from "../space/points.ts";
import { buildFeatures, type Features, normalisation } from "./features.ts";
import type { Flow } from "./flow.ts";
import { smoothedForce } from "./force-smoothing.ts";
import { flowAsTrained, type ModelSpec } from "./model.ts";

/** By dimension. The Neural SPH code fixes these, so its checkpoints need them. */
const PUBLISHED_FORCE_SIGMA = { 2: 0.025, 3: 0.05 } as const;

/** A clump may grow the graph to this many bytes of edge state, within these multiples of its size at rest. */
const EDGE_BYTES = 160e6;
const EDGE_GROWTH = { least: 3, most: 20 };

function edgeLimit({ domain, radius, dx }: Flow, count: number, width: number): number {
  const atRest = count * (1 + (domain.dim === 2 ? Math.PI : (4 * Math.PI) / 3) * (radius / dx) ** domain.dim);
  const affordable = Math.min(EDGE_GROWTH.most * atRest, EDGE_BYTES / (4 * Math.max(width, 64)));
  return Math.min(2 ** 28, Math.ceil(Math.max(EDGE_GROWTH.least * atRest, affordable)));
}

/** For one set of particles. A history is a list of frames, oldest first. */
export class Encoding extends HeapOwner {
  private readonly flow: Flow;
  private readonly points: Float32Array;
  private readonly neighbours: NeighbourList;

  constructor(
    private readonly spec: ModelSpec,
    flow: Flow,
    private readonly types: Int32Array,
  ) {
    super();
    this.flow = flowAsTrained(spec, flow);
    this.points = allocatePoints(this.arena, types.length);
    const limit = edgeLimit(this.flow, types.length, spec.width);
    this.neighbours = this.arena.own(new NeighbourList(flow.domain, types.length, this.flow.radius, limit));
  }

  /** @throws ClumpError */
  countEdges(frame: Float32Array): number {
    writePoints(this.points, frame, this.flow.domain.dim);
    this.neighbours.build(this.points);
    return this.neighbours.pairs;
  }

  /** @throws ClumpError */
  features(history: Float32Array[]): Features {
    this.countEdges(history[history.length - 1]);
    return buildFeatures(this.spec, this.flow, this.types, history, this.neighbours);
  }

  /** x_next - x = (x - x_prev) + a, where a = output · std + mean, plus Δt² g(x) if that was subtracted. */
  move(history: Float32Array[], output: Float32Array): Float64Array {
    const { domain, acceleration } = this.flow;
    const [before, frame] = history.slice(-2);
    const { mean, std } = normalisation(acceleration, this.spec);
    const move = displacements(domain, frame, before);
    const known = this.knownAcceleration(frame);
    for (let axis = 0; axis < domain.dim; axis++) {
      for (let k = axis; k < move.length; k += domain.dim) move[k] += output[k] * std[axis] + mean[axis];
    }
    if (known) for (let k = 0; k < move.length; k++) move[k] += known[k];
    return move;
  }

  /** The reverse of `move`: the output that would lead from `history` to `next`. */
  output(history: Float32Array[], next: Float32Array): Float64Array {
    const { domain, acceleration } = this.flow;
    const { std } = normalisation(acceleration, this.spec);
    const coasting = this.move(history, new Float32Array(next.length));
    const output = displacements(domain, next, history[history.length - 1]);
    for (let k = 0; k < output.length; k++) output[k] = (output[k] - coasting[k]) / std[k % domain.dim];
    return output;
  }

  /** Δt² g(x), for a model that does not learn it. */
  private knownAcceleration(frame: Float32Array): Float64Array | undefined {
    const { domain, force, frameTime } = this.flow;
    if (this.spec.force === "keep" || !force) return undefined;
    const sigma = this.spec.force === "raw" ? 0 : (this.spec.forceSigma ?? PUBLISHED_FORCE_SIGMA[domain.dim]);
    const g = smoothedForce(force, domain, frame, sigma);
    for (let k = 0; k < g.length; k++) g[k] *= frameTime * frameTime;
    return g;
  }
}
