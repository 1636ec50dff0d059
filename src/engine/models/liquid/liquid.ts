import { runParallel } from "../../compute/pool.ts";
import { allocatePoints } from "../../space/points.ts";
import type { Architecture } from "../common/architecture.ts";
import type { EncodedStep } from "../common/encoding.ts";
import type { FlowMetadata } from "../common/flow-metadata.ts";
import type { NetworkSpec } from "../common/spec.ts";
import { GuideEncoding } from "../guided/guide.ts";
import { GUIDE_SPEC } from "../guided/guided.ts";
import { PAIR_SHAPE, PairForces } from "./pair-forces.ts";

export const INPUTS = 12;
export const OUTPUTS = 4;

class LiquidEncoding extends GuideEncoding {
  private network: { hidden: Float32Array; output: Float32Array; surroundings: Float32Array } | undefined;
  private pairForces: PairForces | undefined;

  constructor(
    private readonly spec: NetworkSpec,
    private readonly flow: FlowMetadata,
    types: Int32Array,
    start: Float32Array,
  ) {
    super(spec, flow, types, start);
    if (spec.width > 0) this.guide.arrays.surroundings = allocatePoints(this.arena, 2 * types.length);
  }

  override encode(history: Float32Array[]): EncodedStep {
    return { ...super.encode(history), runOnHeap: (parameters) => this.correct(parameters) };
  }

  private correct(parameters: ReadonlyMap<string, Float32Array>): void {
    const { arrays } = this.guide;
    const { surroundings } = arrays;
    if (!surroundings) return;
    const onHeap = (name: string) => {
      const values = parameters.get(name) ?? [];
      const copy = this.arena.allocate(Float32Array, values.length);
      copy.set(values);
      return copy;
    };
    this.network ??= { hidden: onHeap("hidden"), output: onHeap("output"), surroundings };
    const { width, gate = 0, speedGate } = this.spec;
    const work = { items: arrays.count, chunk: 1024, scratch: 16 };
    runParallel("addCorrections", work, { ...arrays, ...this.network, width, gate });
    const pairs = parameters.get("pairs");
    if (!pairs || speedGate === undefined) return;
    this.pairForces ??= this.arena.own(new PairForces(this.flow.domain, arrays, pairs, { gate, speedGate }));
    this.pairForces.add();
  }
}

export const LIQUID: Architecture = {
  label: "Liquid",
  shapes: ({ width, speedGate }) =>
    width > 0
      ? [
          ["hidden", [INPUTS, width]],
          ["output", [width, OUTPUTS]],
          ...(speedGate === undefined ? [] : [["pairs", PAIR_SHAPE] satisfies [string, number[]]]),
        ]
      : [],
  guardsWalls: true,
  isGuided: true,
  encoding: (...given) => new LiquidEncoding(...given),
};

/** What the manifest of such a model says. With a `width` of 0 it has no network. */
export type LiquidSettings = Required<Pick<NetworkSpec, "width" | "guide" | "gate">> &
  Pick<NetworkSpec, "speedGate" | "deepest" | "isMoulded" | "isGuardInelastic">;

export function liquidSpec(settings: LiquidSettings): NetworkSpec & { architecture: "liquid" } {
  return { ...GUIDE_SPEC, architecture: "liquid", layers: Math.min(1, settings.width), ...settings };
}
