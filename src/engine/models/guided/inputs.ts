// The graph and the inputs of the guided network. compute/assembly/guided-inputs.ts computes them, or its twin
// in the addon.
import { usesAddon } from "../../compute/addon.ts";
import { Arena, GrowingArray, HeapOwner } from "../../compute/heap.ts";
import type { NativeKernels } from "../../compute/native-kernels.ts";
import { runParallel } from "../../compute/pool.ts";
import { ClumpError, NeighbourList } from "../../space/neighbours.ts";
import { TileGrid } from "../../space/tile-grid.ts";
import { NORMALISATION } from "../../sph/kernel.ts";
import type { PressureSolve } from "../../sph/pressure/solve.ts";
import { edgeLimit } from "../common/encoding.ts";
import { type FlowMetadata, quadraticMean } from "../common/flow-metadata.ts";
import type { GraphInputs } from "../common/message-passing.ts";
import type { NetworkSpec } from "../common/spec.ts";
import { type Symmetry, writeSymmetry } from "./symmetry.ts";

/** The radius of the inputs' kernel sums, in dx. Beyond it the kernel has less than a thousandth of its weight. */
const SUM_RADIUS = 2.5;

/** The numbers that compute/assembly/guided-inputs.ts writes for a node and for an edge. */
export function inputWidths({ history, dim = 3 }: NetworkSpec): { node: number; edge: number } {
  return { node: (history + 7) * dim + 7, edge: 2 * dim + 3 };
}

/** A graph on the heap. `particles` names the particle of each row. */
export type GuidedGraph = GraphInputs & { particles: Int32Array };

export class GuidedInputs extends HeapOwner {
  /** σ: the usual size of an acceleration, noise included. */
  readonly sigma: number;
  private readonly neighbours: NeighbourList | TileGrid;
  private readonly mostEdges: number;
  private readonly arrays;
  private onTiles: NativeKernels["tileWriteNodes"] | undefined;
  private readonly growing = {
    near: new GrowingArray(this.arena, Int32Array),
    senders: new GrowingArray(this.arena, Int32Array),
    receivers: new GrowingArray(this.arena, Int32Array),
    nodes: new GrowingArray(this.arena, Float32Array),
    edges: new GrowingArray(this.arena, Float32Array),
  };

  constructor(
    spec: NetworkSpec,
    flow: FlowMetadata,
    private readonly types: Int32Array,
    guide: PressureSolve,
  ) {
    super();
    const { arena } = this;
    const { domain, dx, radius } = flow;
    const count = types.length;
    const sumRadius = Math.max(radius, SUM_RADIUS * dx);
    this.mostEdges = edgeLimit(flow, count, spec.width);
    const mostPairs = Math.floor(Math.min(2 ** 28, this.mostEdges * (sumRadius / radius) ** domain.dim));
    this.sigma = Math.hypot(quadraticMean(flow.acceleration.std), spec.noiseStd);
    this.neighbours = arena.own(
      usesAddon() ? new TileGrid({ domain, dx, types }) : new NeighbourList(domain, count, sumRadius, mostPairs),
    );
    const bounds = arena.allocate(Float32Array, 8).fill(-Infinity, 0, 4).fill(Infinity, 4);
    domain.periodic.forEach((periodic, axis) => {
      if (!periodic) [bounds[axis], bounds[4 + axis]] = [domain.lower[axis], domain.upper[axis]];
    });
    const { dim, box, points, moves, kicks, accelerations, samples } = guide.arrays;
    const integers = (length: number) => arena.allocate(Int32Array, length);
    const widths = inputWidths(spec);
    this.arrays = {
      ...{ dim, count, box, points, moves, kicks, accelerations, samples, bounds, dx, radius, sumRadius },
      history: spec.history,
      frames: arena.allocateDirty(Float32Array, spec.history * count * dim),
      symmetry: arena.allocate(Float32Array, 8),
      sigma: this.sigma,
      speed: Math.hypot(quadraticMean(flow.velocity.std), spec.noiseStd),
      norm: NORMALISATION[dim],
      nodeWidth: widths.node,
      edgeWidth: widths.edge,
      counts: integers(count),
      rows: integers(count),
      particles: integers(count),
      rowTypes: integers(count),
      firstEdges: integers(count + 1),
    };
  }

  /**
   * The guide must have solved for this history. The graph is valid until the next one is built.
   * @throws ClumpError
   */
  build(history: Float32Array[], symmetry: Symmetry): GuidedGraph {
    const { arrays, neighbours } = this;
    for (const [index, frame] of history.entries()) arrays.frames.set(frame, index * frame.length);
    writeSymmetry(symmetry, arrays.symmetry);
    return neighbours instanceof TileGrid ? this.buildOnTiles(neighbours) : this.buildOnLists(neighbours);
  }

  private buildOnLists(neighbours: NeighbourList): GuidedGraph {
    const { arrays } = this;
    const { dim, count, history, box, frames, points, moves, kicks, accelerations, samples, bounds, symmetry } = arrays;
    neighbours.build(points);
    using arena = new Arena();
    const state = arena.table([
      ...[dim, count, history, box, frames, points, moves, kicks, accelerations, samples],
      ...[bounds, symmetry, neighbours.offsets, neighbours.indices],
    ]);
    const shared = { ...arrays, state, near: this.growing.near.ofLength(neighbours.pairs) };
    runParallel("findSenders", neighbours.work, shared);
    const graph = this.numberRows();
    const work = { items: graph.types.length, chunk: 128 };
    runParallel("writeNodes", work, { ...shared, ...graph, width: arrays.nodeWidth });
    runParallel("writeEdges", work, { ...shared, ...graph, width: arrays.edgeWidth });
    return graph;
  }

  private buildOnTiles(grid: TileGrid): GuidedGraph {
    this.onTiles ??= { ...this.arrays, ...grid.arrays, senders: null, receivers: null, nodes: null, edges: null };
    const shared = this.onTiles;
    grid.sort(this.arrays.points);
    runParallel("tileCountSenders", grid.work, shared);
    const graph = this.numberRows();
    Object.assign(shared, graph);
    runParallel("tileWriteNodes", grid.work, shared);
    runParallel("tileWriteEdges", { items: graph.senders.length, chunk: 1024 }, shared);
    return graph;
  }

  /** Gives a row to each particle whose count of senders is not -1, and makes room for the graph. */
  private numberRows(): GuidedGraph {
    const { counts, rows, particles, rowTypes, firstEdges, nodeWidth, edgeWidth } = this.arrays;
    const { growing, types } = this;
    let [row, edges] = [0, 0];
    for (let i = 0; i < counts.length; i++) {
      if (counts[i] < 0) continue;
      rows[i] = row;
      particles[row] = i;
      rowTypes[row] = types[i];
      edges += counts[i];
      firstEdges[++row] = edges;
    }
    if (edges > this.mostEdges) throw new ClumpError(this.mostEdges);
    return {
      particles: particles.subarray(0, row),
      types: rowTypes.subarray(0, row),
      offsets: firstEdges.subarray(0, row + 1),
      senders: growing.senders.ofLength(edges),
      receivers: growing.receivers.ofLength(edges),
      nodes: growing.nodes.ofLength(row * nodeWidth),
      edges: growing.edges.ofLength(edges * edgeWidth),
    };
  }
}
