// SOAP's state for the weight matrices of a network. Its step is in compute/assembly/soap.ts.
import { instructionSet } from "../compute/addon.ts";
import { HeapOwner } from "../compute/heap.ts";
import { padded } from "../compute/ops/pack.ts";
import { runParallel } from "../compute/pool.ts";
import type { ModelSpec } from "../models/model.ts";
import { parameterCount, parameterShapes } from "../models/parameters.ts";

export const SOAP = { beta1: 0.95, beta2: 0.99, epsilon: 1e-8, decay: 0.01 };
/** The mean of the weights looks back over about this share of the steps so far. */
const AVERAGED_SHARE = 0.03;
/** The work grows with the cube of a side, so a longer one is left to Adam. */
const LONGEST_SIDE = 512;

/** The matrices that SOAP updates, with their shapes. The rows of a table of embeddings have nothing to do with each other. */
export function soapMatrices(spec: ModelSpec): Map<string, number[]> {
  const isMatrix = (name: string, shape: number[]) =>
    shape.length === 2 && name !== "embedding" && Math.max(...shape) <= LONGEST_SIDE;
  return new Map([...parameterShapes(spec)].filter(([name, shape]) => isMatrix(name, shape)));
}

/** The averaged weights, and then for each side of each matrix its running mean and its eigenvectors, both padded. */
export function soapStateLength(spec: ModelSpec): number {
  return [...soapMatrices(spec).values()]
    .flat()
    .reduce((sum, side) => sum + 2 * padded(side) ** 2, parameterCount(spec));
}

/** The eigenvectors change fastest at the start. */
function refreshesAt(step: number): boolean {
  return step % (step <= 20 ? 1 : step <= 200 ? 5 : 20) === 0;
}

export class Soap extends HeapOwner {
  readonly state: Float32Array;
  /** The start of the state. SOAP's high rate shakes the weights, so their running mean is the better model. */
  readonly averaged: Float32Array;
  private readonly table: Uint32Array;
  private readonly work;

  /** `partsOf` gives a weight's values, gradients, means and squares, on the heap. */
  constructor(spec: ModelSpec, partsOf: (weight: string) => Float32Array[]) {
    super();
    const matrices = [...soapMatrices(spec)];
    this.state = this.arena.allocate(Float32Array, soapStateLength(spec));
    this.averaged = this.state.subarray(0, parameterCount(spec));
    let end = this.averaged.length;
    const nextSide = (count: number) => {
      const length = padded(count);
      const side = this.state.subarray(end);
      for (let k = 0; k < count; k++) side[length * length + k * length + k] = 1;
      end += 2 * length * length;
      return side;
    };
    this.table = this.arena.table(
      matrices.flatMap(([name, shape]) => [...shape, ...partsOf(name), ...shape.map(nextSide)]),
    );
    const longest = matrices.reduce((most, [, shape]) => Math.max(most, ...shape.map(padded)), 0);
    this.work = { items: matrices.length, chunk: 1, scratch: 3 * longest + 5 * longest ** 2 };
  }

  update(step: number, terms: { rate: number; unbias1: number; unbias2: number }): void {
    const native = instructionSet();
    runParallel("soapStep", this.work, { ...SOAP, ...terms, table: this.table, native, refreshes: refreshesAt(step) });
  }

  /** Call it once all the weights have taken `step`. */
  average(step: number, weights: Float32Array): void {
    const share = 1 / (1 + AVERAGED_SHARE * (step - 1));
    runParallel(
      "moveTowards",
      { items: weights.length, chunk: 8192 },
      { values: this.averaged, goals: weights, share },
    );
  }
}
