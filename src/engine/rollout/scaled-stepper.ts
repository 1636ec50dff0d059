import type { FlowMetadata } from "../models/common/flow-metadata.ts";
import { inverse, scaledFlow } from "../models/common/similarity.ts";
import { resetWalls } from "../space/particles.ts";
import type { Relaxation } from "../sph/relaxation.ts";
import { LearnedStep } from "./learned-step.ts";
import type { Plan } from "./plan.ts";

/** A stepper that works in the model's units, and takes and gives frames in the plan's. */
export class ScaledStepper extends LearnedStep {
  private readonly length: number;

  constructor(
    { model, guarded, units }: Plan,
    private readonly givenFlow: FlowMetadata,
    private readonly types: Int32Array,
    relaxation: Relaxation,
    inputFrames: Float32Array[],
  ) {
    const flow = scaledFlow(givenFlow, inverse(units));
    const inputs = inputFrames.map((frame) => scaled(frame, 1 / units.length));
    super(model, flow, { domain: flow.domain, dx: flow.dx, types }, relaxation, inputs, guarded);
    this.length = units.length;
  }

  override step(prescribed: Float32Array): Float32Array {
    if (this.length === 1) return super.step(prescribed);
    const next = scaled(super.step(scaled(prescribed, 1 / this.length)), this.length);
    // Scaling there and back would move them by a rounding error.
    resetWalls({ ...this.givenFlow, types: this.types }, next, prescribed);
    return next;
  }
}

function scaled(frame: Float32Array, factor: number): Float32Array {
  const out = new Float32Array(frame.length);
  for (let k = 0; k < frame.length; k++) out[k] = frame[k] * factor;
  return out;
}
