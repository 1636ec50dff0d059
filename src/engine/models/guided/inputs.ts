// The graph and the inputs of the guided network. compute/assembly/guided-inputs.ts computes them.
import { Arena, HeapOwner } from "../../compute/heap.ts";
import { runParallel } from "../../compute/pool.ts";
import { NeighbourList } from "../../space/neighbours.ts";
import { NORMALISATION } from "../../sph/kernel.ts";
import type { PressureSolve } from "../../sph/pressure/solve.ts";
import { edgeLimit } from "../common/encoding.ts";
import { type Flow, quadraticMean } from "../common/flow.ts";
import type { GraphInputs } from "../common/message-passing.ts";
import type { NetworkSpec } from "../common/spec.ts";
import { type Symmetry, writeSymmetry } from "./symmetry.ts";

/** The radius of the inputs' kernel sums, in dx. Beyond it the kernel has less than a thousandth of its weight. */
const SUM_RADIUS = 2.5;

/** The numbers that compute/assembly/guided-inputs.ts writes for a node and for an edge. */
export function inputWidths({ history, dim = 3 }: NetworkSpec): { node: number; edge: number } {
  return { node: (history + 7) * dim + 7, edge: 2 * dim + 3 };
}

/** Gives a row to each particle whose count is not -1, and returns how many there are. */
function numberRows(counts: Int32Array, rows: Int32Array, particles: Int32Array, firstEdges: Int32Array): number {
  let row = 0;
  for (let i = 0; i < counts.length; i++) {
    if (counts[i] < 0) continue;
    rows[i] = row;
    particles[row] = i;
    firstEdges[row + 1] = firstEdges[row] + counts[i];
    row++;
  }
  return row;
}

export class GuidedInputs extends HeapOwner {
  /** σ: the usual size of an acceleration, noise included. */
  readonly sigma: number;
  private readonly neighbours: NeighbourList;
  private readonly frames: Float32Array;
  private readonly bounds: Float32Array;
  private readonly symmetry = this.arena.allocate(Float32Array, 8);

  constructor(
    private readonly spec: NetworkSpec,
    private readonly flow: Flow,
    private readonly types: Int32Array,
    private readonly guide: PressureSolve,
  ) {
    super();
    const { domain, dx } = flow;
    const radius = Math.max(flow.radius, SUM_RADIUS * dx);
    const limit = Math.min(2 ** 28, edgeLimit(flow, types.length, spec.width) * (radius / flow.radius) ** domain.dim);
    this.sigma = Math.hypot(quadraticMean(flow.acceleration.std), spec.noiseStd);
    this.neighbours = this.arena.own(new NeighbourList(domain, types.length, radius, Math.floor(limit)));
    this.frames = this.arena.allocateDirty(Float32Array, spec.history * types.length * domain.dim);
    this.bounds = this.arena.allocate(Float32Array, 8).fill(-Infinity, 0, 4).fill(Infinity, 4);
    domain.periodic.forEach((periodic, axis) => {
      if (!periodic) [this.bounds[axis], this.bounds[4 + axis]] = [domain.lower[axis], domain.upper[axis]];
    });
  }

  /**
   * The guide must have solved for this history. `particles` names the particle of each row.
   * @throws ClumpError
   */
  build(history: Float32Array[], symmetry: Symmetry): GraphInputs & { particles: Int32Array } {
    const { spec, neighbours, sigma } = this;
    const { dx, radius, velocity } = this.flow;
    const { dim, count, box, points, moves, kicks, accelerations, samples } = this.guide.arrays;
    for (const [index, frame] of history.entries()) this.frames.set(frame, index * frame.length);
    writeSymmetry(symmetry, this.symmetry);
    neighbours.build(points);

    using arena = new Arena();
    const integers = (length: number) => arena.allocateDirty(Int32Array, length);
    const state = arena.table([
      ...[dim, count, spec.history, box, this.frames, points, moves, kicks, accelerations, samples],
      ...[this.bounds, this.symmetry, neighbours.offsets, neighbours.indices],
    ]);
    const [near, counts, rows, particles] = [neighbours.pairs, count, count, count].map(integers);
    const firstEdges = arena.allocate(Int32Array, count + 1);
    runParallel("findSenders", neighbours.work, { state, radius, near, counts });
    const items = numberRows(counts, rows, particles, firstEdges);

    const widths = inputWidths(spec);
    const [senders, receivers] = [firstEdges[items], firstEdges[items]].map(integers);
    const nodes = arena.allocateDirty(Float32Array, items * widths.node);
    const edges = arena.allocateDirty(Float32Array, senders.length * widths.edge);
    const speed = Math.hypot(quadraticMean(velocity.std), spec.noiseStd);
    const shared = { state, particles, rows, firstEdges, near, dx, radius, sigma, speed, norm: NORMALISATION[dim] };
    runParallel("writeNodes", { items, chunk: 128 }, { ...shared, width: widths.node, nodes });
    runParallel("writeEdges", { items, chunk: 128 }, { ...shared, width: widths.edge, senders, receivers, edges });
    const listed = particles.slice(0, items);
    return {
      particles: listed,
      types: listed.map((i) => this.types[i]),
      nodes: nodes.slice(),
      edges: edges.slice(),
      senders: senders.slice(),
      receivers: receivers.slice(),
      offsets: firstEdges.slice(0, items + 1),
    };
  }
}
