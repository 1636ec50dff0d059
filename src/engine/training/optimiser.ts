import { HeapOwner } from "../compute/heap.ts";
import { runParallel } from "../compute/pool.ts";
import type { ModelSpec, WeightedSpec } from "../models/model.ts";
import { parameterCount, parameterShapes } from "../models/parameters.ts";

/** Optax's defaults, with LagrangeBench's weight decay. */
const ADAM = { beta1: 0.9, beta2: 0.999, epsilon: 1e-8, decay: 1e-8 };

/** What a checkpoint keeps of the optimiser. */
export const STATE_ARRAYS = ["weights", "means", "squares"] as const;
type ArrayName = (typeof STATE_ARRAYS)[number] | "gradients";

/** AdamW. It keeps the weights on the heap on every device, each array as all the parameters end to end. */
export class Optimiser extends HeapOwner {
  readonly arrays: Record<ArrayName, Float32Array>;

  constructor(private readonly spec: ModelSpec) {
    super();
    const zeros = () => this.arena.allocate(Float32Array, parameterCount(spec));
    this.arrays = { weights: zeros(), means: zeros(), squares: zeros(), gradients: zeros() };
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

  /** Applies the gradients. `step` counts from 1. */
  update(step: number, rate: number): void {
    const [unbias1, unbias2] = [ADAM.beta1, ADAM.beta2].map((beta) => 1 / (1 - beta ** step));
    const work = { items: this.arrays.weights.length, chunk: 8192 };
    runParallel("adamStep", work, { ...this.arrays, ...ADAM, rate, unbias1, unbias2 });
  }
}
