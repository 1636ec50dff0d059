// What a training will need, worked out before it starts.
import { totalmem } from "node:os";
import { InputError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { counted, diskSize } from "../base/text.ts";
import { MOST_HEAP_BYTES } from "../compute/heap.ts";
import { MOST_PARTS } from "../compute/ops/backward.ts";
import { networkName, TRAINABLE } from "../models/architectures.ts";
import type { GraphSize } from "../models/common/architecture.ts";
import type { ModelSpec, TrainableSpec } from "../models/model.ts";
import { parameterCount } from "../models/parameters.ts";
import { soapStateLength } from "./soap.ts";

/** Node, TensorFlow.js and HDF5 before any work. */
const PROCESS_BYTES = 300e6;
/** Leaves room for the heap's rounding and gaps, and for frames with more edges than the one that was counted. */
const MARGIN = 1.25;

/**
 * The bytes that a training needs in the kernels' heap, and in the whole process. On `cuda` the tensors are
 * TensorFlow's.
 */
export function memoryNeed(spec: TrainableSpec, graph: GraphSize, heldBytes: number, device: "simd" | "cuda") {
  const weights = 4 * parameterCount(spec);
  // SOAP has this, and AdamW needs that much less.
  const soapState = 4 * soapStateLength(spec);
  const tensors = MARGIN * 4 * TRAINABLE[spec.architecture].activations(spec, graph, device === "simd");
  const perStep = 60 * graph.edges + 1000 * graph.particles;
  const partials = 4 * 5 * MOST_PARTS * spec.width ** 2;
  const heap = (device === "simd" ? tensors + partials : 0) + 7 * weights + soapState + perStep;
  return {
    heap,
    total:
      PROCESS_BYTES + heldBytes + heap + 12 * weights + 2 * soapState + 2 * perStep + (device === "simd" ? 0 : tensors),
  };
}

function machineBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

export const SMALLER = "Use a smaller `width`, fewer `layers`, or data with fewer particles.";

export function refuseOversized(
  path: string,
  spec: ModelSpec,
  graph: GraphSize,
  need: { heap: number; total: number },
): void {
  const refuse = (bytes: number, limit: string) =>
    new InputError(
      path,
      `Training ${networkName(spec)} on ${counted(graph.particles, "particle")} needs about ${diskSize(bytes)} of memory, and ${limit}.`,
      SMALLER,
    );
  if (need.heap > MOST_HEAP_BYTES) throw refuse(need.heap, `the kernels can address ${diskSize(MOST_HEAP_BYTES)}`);
  if (need.total > machineBytes()) throw refuse(need.total, `this machine has ${diskSize(machineBytes())}`);
  if (4 * parameterCount(spec) > 0.95 * LIMITS.largeFileBytes) {
    throw new InputError(
      undefined,
      `The weights of ${networkName(spec)} are over the limit of ${LIMITS.largeFileBytes / 2 ** 20} MB.`,
      "Use a smaller `width`, or fewer `layers`.",
    );
  }
}
