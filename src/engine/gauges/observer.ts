// Reads gauges while frames are made or replayed.

import type { Ticker } from "../base/job.ts";
import { HeapOwner } from "../compute/heap.ts";
import { titleOf, unitOf } from "../scene/gauge-labels.ts";
import { type Gauge, needsPressure, parseGauge } from "../scene/gauges.ts";
import type { Scene } from "../scene/scene.ts";
import { type Frame, type Observer, type SolvedPressure, type Stepper, timeOfFrame } from "../scene/stepper.ts";
import { isViscous } from "../scene/viscosity.ts";
import { displacements } from "../space/domain.ts";
import type { Particles } from "../space/particles.ts";
import { PressureRecovery } from "../sph/pressure/recovery.ts";
import { curveOf, errorsOf, type GaugeCurve, type GaugeResult, type Reading } from "./curves.ts";
import { Friction } from "./friction.ts";
import { type FrameState, GaugeReader } from "./reader.ts";

/** A frame, and the positions `interval` before it. */
interface Seen {
  time: number;
  positions: Float32Array;
  before?: Float32Array;
  forPressure?: Float32Array;
  interval: number;
  guide?: Stepper["guide"];
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

/** A frame is read when the next arrives, because only the step from it has solved for its pressure. */
export class GaugeObserver extends HeapOwner implements Observer {
  readonly warnings: string[];
  private readonly gauges: Gauge[];
  private readonly reader: GaugeReader;
  private readonly start: FrameState;
  private readonly recovery: () => PressureRecovery;
  private readonly friction: (() => Friction) | undefined;
  private rows: { time: number; readings: Reading[] }[] = [];
  private waiting: Seen | undefined;

  /** It refuses at once a gauge that cannot be read. `names` are as `parseGauge` takes them, `start` is the first frame, and `guide` that of the run. */
  constructor(
    private readonly scene: Scene,
    private readonly particles: Particles,
    private readonly frameTime: number,
    private readonly names: string[],
    start: Float32Array,
    { startTime = 0, guide }: { startTime?: number; guide?: Stepper["guide"] } = {},
  ) {
    super();
    this.gauges = names.map((name) => parseGauge(name, scene));
    this.reader = new GaugeReader(scene, particles, start, startTime);
    this.recovery = once(() => this.arena.own(new PressureRecovery(particles, scene, start)));
    // Without units, it counts only in a run with a viscous step, and in the solver's beside that.
    this.friction =
      (scene.units !== undefined || guide?.isViscous) && isViscous(scene, particles.dx)
        ? once(() => this.arena.own(new Friction(scene, particles)))
        : undefined;
    this.start = this.stateOf({ time: startTime, positions: start, interval: frameTime });
    try {
      this.warnings = this.gauges.flatMap((gauge, k) => this.reader.check(names[k], gauge, this.start));
    } catch (error) {
      this[Symbol.dispose]();
      throw error;
    }
  }

  /** The name of the body that is nearest to a point of the scene, at the start. */
  bodyNear(point: number[]): string | undefined {
    return this.reader.bodiesIn(this.start).nameNear(point);
  }

  see({ time, positions }: Pick<Frame, "time" | "positions">, stepper?: Stepper): void {
    const { waiting, frameTime } = this;
    if (waiting)
      this.read(waiting, positions, this.gauges.some(needsPressure) ? stepper?.solvedPressure?.() : undefined);
    const { positions: before = waiting?.positions, interval = frameTime, forPressure } = stepper?.justBefore ?? {};
    this.waiting = { time, positions, before, forPressure, interval, guide: stepper?.guide };
  }

  /** The curves of the frames that were seen since the last call. */
  takeCurves(): GaugeCurve[] {
    if (this.waiting) this.read(this.waiting);
    const { rows } = this;
    [this.rows, this.waiting] = [[], undefined];
    const times = rows.map(({ time }) => time);
    return this.gauges.map((gauge, k) =>
      curveOf(
        gauge,
        times,
        rows.map(({ readings }) => readings[k]),
      ),
    );
  }

  /** The curves of a stepper's first frames, with a tick for each. Its first is `firstFrame` of its trajectory. */
  async follow(stepper: Stepper, firstFrame: number, frames: number, ticker: Ticker): Promise<GaugeCurve[]> {
    for (let index = 0; index < frames; index++) {
      const positions = await stepper.advanceTo(index * this.frameTime);
      ticker.during(() =>
        this.see({ time: timeOfFrame(firstFrame + index, this.frameTime, this.scene), positions }, stepper),
      );
      await ticker.tick();
    }
    return this.takeCurves();
  }

  /** `references` are the curves of the solver's frames. */
  results(curves: GaugeCurve[], references?: GaugeCurve[]): GaugeResult[] {
    const { scene, reader } = this;
    return this.gauges.map((gauge, k) => ({
      name: this.names[k],
      title: titleOf(gauge, scene),
      unit: unitOf(gauge, scene),
      gauge,
      extent: reader.extentOf(gauge, this.start),
      ...curves[k],
      ...(gauge.kind === "profile" && { distances: reader.distancesOf(gauge) }),
      ...(references && { reference: references[k], errors: errorsOf(gauge, curves[k], references[k]) }),
    }));
  }

  private read(seen: Seen, next?: Float32Array, solved?: SolvedPressure): void {
    const state = this.stateOf(seen, next, solved);
    this.rows.push({ time: seen.time, readings: this.gauges.map((gauge) => this.reader.read(gauge, state)) });
  }

  /** The first frame has no move into it, so it takes the move out of it. */
  private stateOf(
    { time, positions, before, forPressure = before, interval, guide }: Seen,
    later?: Float32Array,
    solved?: SolvedPressure,
  ): FrameState {
    const next = interval === this.frameTime ? later : undefined;
    const [from, to] = before ? [before, positions] : [positions, next ?? positions];
    const velocities = once(() => displacements(this.particles.domain, to, from).map((move) => move / interval));
    // The move out of a first frame may be mostly the relaxation's.
    const friction = before && this.friction;
    return {
      time,
      positions,
      velocities,
      friction: friction && once(() => friction().forcesIn(positions, velocities())),
      pressure: once(() => this.recovery().of([forPressure, positions, next], interval, { solved, guide, time })),
    };
  }
}
