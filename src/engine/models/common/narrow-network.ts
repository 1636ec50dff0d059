// The forward pass of message-passing.ts for a width of 32, as a few kernels of the addon: native/narrow-network.h.
import { pause } from "../../base/pauses.ts";
import { instructionSet } from "../../compute/addon.ts";
import { GrowingArray, HeapOwner } from "../../compute/heap.ts";
import { runParallel } from "../../compute/pool.ts";
import { TYPE_SLOTS } from "../../space/particles.ts";
import type { GraphInputs } from "./message-passing.ts";
import type { NetworkSpec } from "./spec.ts";

export const NARROW_WIDTH = 32;
/** The nodes that a thread takes at a time. */
const CHUNK = 60;

type Row = ArrayLike<number>;

function rowsOf(values: Float32Array, width = NARROW_WIDTH): Float32Array[] {
  return Array.from({ length: values.length / width }, (_, row) => values.subarray(row * width, (row + 1) * width));
}

/** LayerNorm takes the mean off a layer's output, which is the same as taking it off each row of its weights. */
function centred(row: Float32Array): Row {
  const mean = row.reduce((sum, value) => sum + value) / row.length;
  return row.map((value) => value - mean);
}

export class NarrowNetwork extends HeapOwner {
  private readonly instructions = instructionSet();
  private readonly weights;
  private readonly nodeStates = new GrowingArray(this.arena, Float32Array);
  private readonly edgeStates = new GrowingArray(this.arena, Float32Array);
  private readonly output = new GrowingArray(this.arena, Float32Array);
  /** Each node's shares of a block's messages, as a sender and as a receiver. One is read while the other is written. */
  private readonly projected = [0, 1].map(() => new GrowingArray(this.arena, Float32Array));

  constructor(
    private readonly spec: NetworkSpec,
    parameters: ReadonlyMap<string, Float32Array>,
  ) {
    super();
    const { layers, dim = 3 } = spec;
    const named = (name: string) => parameters.get(name) as Float32Array;
    const mlp = (name: string, firstWeights = rowsOf(named(`${name}.w1`))) =>
      this.pack([
        named(`${name}.b1`),
        ...firstWeights,
        ...[named(`${name}.b2`), ...rowsOf(named(`${name}.w2`))].map(centred),
        named(`${name}.scale`),
        named(`${name}.offset`),
      ]);

    // A type's embedding only adds to the first layer's bias.
    const embeddings = rowsOf(named("embedding"), named("embedding").length / TYPE_SLOTS);
    const fromInputs = rowsOf(named("encoder.node.w1"));
    const fromEmbedding = fromInputs.splice(-embeddings[0].length);
    const biasFor = (embedding: Float32Array) =>
      named("encoder.node.b1").map((bias, k) =>
        embedding.reduce((sum, x, row) => sum + x * fromEmbedding[row][k], bias),
      );

    this.weights = {
      typeBiases: this.pack(embeddings.map(biasFor)),
      nodeEncoder: mlp("encoder.node", fromInputs),
      edgeEncoder: mlp("encoder.edge"),
      blocks: Array.from({ length: layers }, (_, layer) => {
        const name = `block${layer}.edge`;
        const rows = rowsOf(named(`${name}.w1`));
        const [fromSender, fromReceiver] = [rows.splice(0, NARROW_WIDTH), rows.splice(0, NARROW_WIDTH)];
        return {
          projection: this.pack([named(`${name}.b1`), ...fromSender, [], ...fromReceiver]),
          edgeMlp: mlp(name, rows),
          nodeMlp: mlp(`block${layer}.node`),
        };
      }),
      decoder: this.pack([
        named("decoder.b1"),
        ...rowsOf(named("decoder.w1")),
        named("decoder.b2"),
        ...rowsOf(named("decoder.w2"), dim),
      ]),
    };
  }

  /** The network's output, as dim values a row. It is valid until the next call. `graph` must lie on the heap. */
  run(graph: GraphInputs): Float32Array {
    const { dim = 3 } = this.spec;
    const { typeBiases, nodeEncoder, edgeEncoder, blocks, decoder } = this.weights;
    const [items, edges] = [graph.types.length, graph.senders.length];
    const work = { items, chunk: CHUNK, scratch: CHUNK * NARROW_WIDTH };
    const projected = this.projected.map((array) => array.ofLength(2 * items * NARROW_WIDTH));
    const [nodeStates, edgeStates] = [
      this.nodeStates.ofLength(items * NARROW_WIDTH),
      this.edgeStates.ofLength(edges * NARROW_WIDTH),
    ];
    const output = this.output.ofLength(items * dim);
    // Stage 0 encodes the nodes, and stage k is block k - 1. Each ends by preparing the next.
    for (let stage = 0; stage <= blocks.length; stage++) {
      pause();
      runParallel(stage === 0 ? "encodeNodes" : "passMessages", work, {
        instructions: this.instructions,
        nodes: graph.nodes,
        nodeWidth: items && graph.nodes.length / items,
        types: graph.types,
        edges: graph.edges,
        edgeWidth: edges && graph.edges.length / edges,
        senders: graph.senders,
        receivers: graph.receivers,
        offsets: graph.offsets,
        nodeStates,
        edgeStates,
        projected: projected[stage % 2],
        nextProjected: projected[(stage + 1) % 2],
        typeBiases,
        encoder: [nodeEncoder, edgeEncoder][stage] ?? null,
        edgeMlp: blocks[stage - 1]?.edgeMlp ?? null,
        nodeMlp: blocks[stage - 1]?.nodeMlp ?? null,
        projection: blocks[stage]?.projection ?? null,
        decoder,
        output,
        dim,
      });
    }
    return output;
  }

  /** A short row is filled with zeros. */
  private pack(rows: Row[]): Float32Array {
    const packed = this.arena.allocate(Float32Array, rows.length * NARROW_WIDTH);
    for (const [index, row] of rows.entries()) packed.set(row, index * NARROW_WIDTH);
    return packed;
  }
}
