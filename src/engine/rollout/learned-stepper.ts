import type { Ticker } from "../base/job.ts";
import { HeapOwner } from "../compute/heap.ts";
import type { FlowMetadata } from "../models/common/flow-metadata.ts";
import { inverse, type Similarity, scaledFlow } from "../models/common/similarity.ts";
import type { Model } from "../models/model.ts";
import { BodyParticles } from "../scene/body-particles.ts";
import { movingBodies, type Scene } from "../scene/scene.ts";
import type { SolvedPressure, Stepper } from "../scene/stepper.ts";
import { frameKicks } from "../scene/tank-frame.ts";
import { displacements, shift } from "../space/domain.ts";
import { type Particles, resetWalls } from "../space/particles.ts";
import type { Relaxation } from "../sph/relaxation.ts";
import { InputWatch } from "../trust/inputs.ts";
import { LearnedStep } from "./learned-step.ts";

/** A model, and how it is run. `scale` is that of its units in those of the frames. */
export interface ModelSetup {
  model: Model;
  relaxation: Relaxation;
  guarded: boolean;
  scale: Similarity;
}

/** The frames that a model starts from, and after them any that give the walls. */
export interface KnownFrames {
  types: Int32Array;
  length: number;
  frame(index: number): Float32Array;
  /** The place of the first in its trajectory, and that trajectory's first frame. Absent if they are the same. */
  from?: { index: number; start(): Float32Array };
}

/** Where the walls are in any frame. Past the last known one, a wall keeps sliding along a periodic axis, as a lid does, and otherwise stops. */
function wallsOf({ domain }: Particles, known: KnownFrames): (index: number) => Float32Array {
  const last = known.length - 1;
  let end: { frame: Float32Array; slide: Float64Array } | undefined;
  return (index) => {
    if (index <= last) return known.frame(index);
    if (!end) {
      const [before, frame] = [known.frame(last - 1), known.frame(last)];
      end = {
        frame,
        slide: displacements(domain, frame, before).map((move, k) => (domain.periodic[k % domain.dim] ? move : 0)),
      };
    }
    return shift(
      domain,
      end.frame,
      end.slide.map((move) => move * (index - last)),
      new Float32Array(end.frame.length),
    );
  };
}

/** A model with its relaxation. It works in the model's units, and takes and gives frames in the scene's. */
export class LearnedStepper extends HeapOwner implements Stepper {
  wallStops: number | undefined;
  /** It follows the model's inputs, if the model knows how large they were in training. */
  readonly watch: InputWatch | undefined;
  private readonly step: LearnedStep;
  private readonly particles: Particles;
  private readonly wallsAt: (index: number) => Float32Array;
  private index: number;
  private positions: Float32Array;
  private before: Float32Array;
  private readonly firstFrame: number;

  constructor(
    private readonly setup: ModelSetup,
    private readonly flow: FlowMetadata,
    private readonly scene: Scene,
    known: KnownFrames,
    private readonly ticker: Ticker,
  ) {
    super();
    const { model, relaxation, guarded, scale } = setup;
    const { history } = model.spec;
    const hasBodies = movingBodies(scene).length > 0;
    const own = { ...scaledFlow(flow, inverse(scale)), hasBodies };
    const inputs = Array.from({ length: history }, (_, k) => known.frame(k));
    const { types } = known;
    [this.index, this.positions] = [history - 1, inputs[history - 1]];
    this.particles = { domain: flow.domain, dx: flow.dx, types };
    [this.before, this.firstFrame] = [inputs[history - 2], known.from?.index ?? 0];
    this.wallsAt = wallsOf(this.particles, known);
    if (hasBodies) {
      const bodies = new BodyParticles(scene, this.particles, known.from?.start() ?? inputs[0]);
      this.wallsAt = (index) => {
        const walls = inputs[0].slice();
        bodies.place(walls, (this.firstFrame + index) * flow.frameTime);
        return walls;
      };
    }
    this.step = this.arena.own(
      new LearnedStep(
        model,
        own,
        { domain: own.domain, dx: own.dx, types },
        relaxation,
        inputs.map((frame) => scaled(frame, 1 / scale.length)),
        guarded,
        scene.isInferred ? undefined : scene.hasFreeSurface,
      ),
    );
    const range = history >= 3 ? model.training?.range : undefined;
    this.watch = range && new InputWatch(range.inputs, () => this.step.inputSizes());
    this.wallStops = guarded ? 0 : undefined;
  }

  advanceTo(time: number): Float32Array {
    const { length } = this.setup.scale;
    while (this.index < Math.round(time / this.flow.frameTime)) {
      const { positions, before, flow } = this;
      const kicks = frameKicks(
        this.scene,
        (this.firstFrame + this.index) * flow.frameTime,
        flow.frameTime,
        positions,
        () => displacements(flow.domain, positions, before),
      );
      const walls = this.wallsAt(++this.index);
      this.before = positions;
      this.positions = scaled(
        this.ticker.during(() =>
          this.step.step(
            scaled(walls, 1 / length),
            kicks?.map((kick) => kick / length),
          ),
        ),
        length,
      );
      // Scaling there and back would move them by a rounding error.
      if (length !== 1) resetWalls(this.particles, this.positions, walls);
      if (this.setup.guarded) this.wallStops = this.step.stops;
    }
    return this.positions;
  }

  /** A guide that leaves the force to the network has not solved for the weight, and `liquid`'s is not the one that the recovery uses. */
  solvedPressure(): SolvedPressure | undefined {
    const { model, scale } = this.setup;
    const at =
      model.spec.force === "keep" || model.spec.guide || this.flow.force?.kind === "step"
        ? undefined
        : this.step.pressure();
    if (!at) return undefined;
    return (point) => {
      const sample = at(Array.from(point, (x) => x / scale.length));
      return { ...sample, value: scale.length ** 2 * sample.value };
    };
  }
}

function scaled(frame: Float32Array, factor: number): Float32Array {
  if (factor === 1) return frame;
  const out = new Float32Array(frame.length);
  for (let k = 0; k < frame.length; k++) out[k] = frame[k] * factor;
  return out;
}
