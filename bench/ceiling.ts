// How near a network comes to the fastest that this machine multiplies matrices.
import * as tf from "@tensorflow/tfjs-core";
import { Arena } from "../src/engine/compute/heap.ts";
import { Packer, TILE } from "../src/engine/compute/ops/pack.ts";
import { runParallel, setThreadCount, threadCount } from "../src/engine/compute/pool.ts";
import { medianMs } from "./timing.ts";

const [ROWS, WIDTH] = [8 * TILE, 128];

/** The FLOP a ms of the current matrix product on one thread, on rows that stay in its cache, times the threads. */
export function ceiling() {
  const threads = threadCount();
  using arena = new Arena();
  const source = tf.ones([WIDTH, WIDTH]);
  const matrix = new Packer(tf.backend(), arena).matrix(WIDTH, [{ source, firstRow: 0 }]);
  const [input, out] = [0, 1].map(() => arena.allocate(Float32Array, ROWS * WIDTH).fill(0.5));
  source.dispose();
  setThreadCount(1);
  const ms = medianMs(
    () => runParallel("projectRows", { items: ROWS, chunk: ROWS }, { input, matrix, out, outStride: WIDTH }),
    50,
  );
  setThreadCount(threads);
  return (threads * 2 * ROWS * WIDTH * WIDTH) / ms;
}

/**
 * The FLOP of a GNS's products of width by width, with the first edge layer split. A gradient counts as three steps,
 * so the forward pass that its kernels repeat counts as waste.
 */
export function gnsWork({ layers, width }, nodes, edges) {
  const step = 2 * width * width * (layers * (2 * edges + 5 * nodes) + edges + 2 * nodes);
  return { step, gradient: 3 * step };
}
