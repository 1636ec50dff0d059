import { HeapOwner } from "../compute/heap.ts";
import { runParallel } from "../compute/pool.ts";
import type { ModelSpec, WeightedSpec } from "../models/model.ts";
import { parameterCount, parameterShapes } from "../models/parameters.ts";
import type { Recipe } from "../models/training-record.ts";
import { SOAP, Soap, soapMatrices } from "./soap.ts";

/** Optax's defaults, with LagrangeBench's weight decay. */
const ADAM = { beta1: 0.9, beta2: 0.999, epsilon: 1e-8, decay: 1e-8 };

/** What a checkpoint keeps of the optimiser. */
export const STATE_ARRAYS = ["weights", "means", "squares"] as const;
/** `settled` are the weights to use: with SOAP their running mean, and with AdamW the latest. */
type ArrayName = (typeof STATE_ARRAYS)[number] | "gradients" | "settled";

/** AdamW or SOAP. It keeps the weights on the heap on every device, each array as all the parameters end to end. */
export class Optimiser extends HeapOwner {
  readonly arrays: Record<ArrayName, Float32Array>;
  private readonly soap: Soap | undefined;
  /** The stretches of the arrays that Adam updates. Beside SOAP those are the vectors, and they do not decay. */
  private readonly adamRanges: [start: number, end: number][] = [];
  private readonly adam: typeof ADAM;

  constructor(
    private readonly spec: ModelSpec,
    kind: Recipe["optimiser"] = "adamw",
  ) {
    super();
    const zeros = () => this.arena.allocate(Float32Array, parameterCount(spec));
    const weights = zeros();
    this.arrays = { weights, settled: weights, means: zeros(), squares: zeros(), gradients: zeros() };
    const views = (["weights", "gradients", "means", "squares"] as const).map((name) => this.view(name).parameters);
    const partsOf = (weight: string) => views.flatMap((view) => view.get(weight) ?? []);
    this.soap = kind === "soap" ? this.arena.own(new Soap(spec, partsOf)) : undefined;
    this.arrays.settled = this.soap?.averaged ?? weights;
    this.adam = this.soap ? { ...SOAP, decay: 0 } : ADAM;
    const matrices = this.soap && soapMatrices(spec);
    let start = 0;
    for (const [name, { length }] of views[0]) {
      const last = this.adamRanges.at(-1);
      if (!matrices?.has(name)) {
        if (last?.[1] === start) last[1] += length;
        else this.adamRanges.push([start, start + length]);
      }
      start += length;
    }
  }

  /** What a checkpoint keeps of SOAP besides the `STATE_ARRAYS`. It is empty for AdamW. */
  get soapState(): Float32Array {
    return this.soap?.state ?? new Float32Array(0);
  }

  /** A view of one array, by parameter. */
  view(name: ArrayName): WeightedSpec {
    let end = 0;
    const parts = [...parameterShapes(this.spec)].map(([key, shape]) => {
      const start = end;
      end += shape.reduce((product, size) => product * size);
      return [key, this.arrays[name].subarray(start, end)] as const;
    });
    return { spec: this.spec, parameters: new Map(parts) };
  }

  fill(name: ArrayName, values: ReadonlyMap<string, Float32Array>): void {
    for (const [key, part] of this.view(name).parameters) part.set(values.get(key) ?? []);
  }

  /** Gives a new training its first weights. */
  start(weights: ReadonlyMap<string, Float32Array>): void {
    this.fill("weights", weights);
    this.fill("settled", weights);
  }

  /** Applies the gradients. `step` counts from 1. */
  update(step: number, rate: number): void {
    const { adam, arrays } = this;
    const [unbias1, unbias2] = [adam.beta1, adam.beta2].map((beta) => 1 / (1 - beta ** step));
    const terms = { rate, unbias1, unbias2 };
    this.soap?.update(step, terms);
    for (const [start, end] of this.adamRanges) {
      const [weights, gradients, means, squares] = [arrays.weights, arrays.gradients, arrays.means, arrays.squares].map(
        (array) => array.subarray(start),
      );
      runParallel(
        "adamStep",
        { items: end - start, chunk: 8192 },
        { weights, gradients, means, squares, ...adam, ...terms },
      );
    }
    this.soap?.average(step, arrays.weights);
  }
}
