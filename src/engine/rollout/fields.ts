import { HeapOwner } from "../compute/heap.ts";
import { displacements, lengths } from "../space/domain.ts";
import { NeighbourList } from "../space/neighbours.ts";
import { isWall } from "../space/particles.ts";
import { allocatePoints, writePoints } from "../space/points.ts";
import { DensityField } from "../sph/density.ts";
import { type Pressure, PressureRecovery } from "../sph/pressure/recovery.ts";
import { VorticityField } from "../sph/vorticity.ts";
import type { Side, WindowFrames } from "./frames.ts";

const RECENT_FRAMES = 6;

/** What can be said of each particle in a frame of a window. */
export class Fields extends HeapOwner {
  private readonly densityField: DensityField;
  private readonly graph: NeighbourList;
  private readonly points: Float32Array;
  private recovery: PressureRecovery | undefined;
  private vorticityField: VorticityField | undefined;
  private lastPressure: { key: string; pressure: Pressure } | undefined;
  private readonly recent = new Map<string, Float32Array>();

  /** Takes over `frames`, and closes it when disposed. */
  constructor(readonly frames: WindowFrames) {
    super();
    const { arena } = this;
    const { domain, dx, radius } = arena.own(frames).space;
    this.densityField = arena.own(new DensityField({ domain, dx, types: frames.types }));
    this.graph = arena.own(new NeighbourList(domain, frames.types.length, radius));
    this.points = allocatePoints(arena, frames.types.length);
  }

  /** Several fields need the same few frames, and reading one means decompressing it. Do not change the result. */
  positions(side: Side, index: number): Float32Array {
    const key = `${side} ${index}`;
    const frame = this.recent.get(key) ?? this.frames.frame(side, index);
    this.recent.delete(key);
    this.recent.set(key, frame);
    for (const old of [...this.recent.keys()].slice(0, -RECENT_FRAMES)) this.recent.delete(old);
    return frame;
  }

  /** The move into the frame, over Δt. The first frame has none, so it takes the move out of it. */
  velocity(side: Side, index: number): Float64Array {
    const { frames } = this;
    const before = Math.max(0, index - 1);
    const earlier = this.positions(side, before);
    return displacements(
      frames.space.domain,
      this.positions(side, Math.min(before + 1, frames.length(side) - 1)),
      earlier,
    ).map((move) => move / frames.space.frameTime);
  }

  speed(side: Side, index: number): Float32Array {
    return lengths(this.velocity(side, index), this.frames.space.domain.dim);
  }

  /** The size of the change of velocity into the frame, over Δt. */
  acceleration(side: Side, index: number): Float32Array {
    const { domain, frameTime } = this.frames.space;
    const before = this.velocity(side, index - 1);
    return lengths(
      this.velocity(side, index).map((v, k) => (v - before[k]) / frameTime),
      domain.dim,
    );
  }

  density(side: Side, index: number): Float32Array {
    return this.densityField.update(this.positions(side, index)).density.slice();
  }

  /** The pressure of a frame, to be read at any point. */
  pressureField(side: Side, index: number): Pressure {
    const { frames } = this;
    const { scene, space, types } = frames;
    const around = [index - 1, index + 1].map((at) => (at >= 0 && at < frames.length(side) ? at : undefined));
    const key = [side, index, ...around].join();
    if (this.lastPressure?.key === key) return this.lastPressure.pressure;
    this.recovery ??= this.arena.own(new PressureRecovery({ ...space, types }, scene, this.positions(side, 0)));
    const [before, next] = around.map((at) => (at === undefined ? undefined : this.positions(side, at)));
    const guide = side === "predicted" ? frames.guide : undefined;
    const pressure = this.recovery.of([before, this.positions(side, index), next], space.frameTime, {
      guide,
      time: (frames.firstFrame + index) * space.frameTime,
    });
    this.lastPressure = { key, pressure };
    return pressure;
  }

  /** The fluid's pressure at the scene's density, and 0 for a wall. */
  pressure(side: Side, index: number): Float32Array {
    const { dim } = this.frames.space.domain;
    const [field, frame] = [this.pressureField(side, index), this.positions(side, index)];
    return Float32Array.from(this.frames.types, (type, i) =>
      isWall(type) ? 0 : this.frames.scene.density * field.at(frame.subarray(i * dim, (i + 1) * dim)),
    );
  }

  /** The curl of the velocity, with three components a particle. */
  curl(side: Side, index: number): Float32Array {
    const { space, types } = this.frames;
    this.vorticityField ??= this.arena.own(new VorticityField({ ...space, types }));
    return this.vorticityField.of(this.positions(side, index), this.velocity(side, index));
  }

  /** In 2D the curl with its sign, positive anticlockwise, and in 3D its length. */
  vorticity(side: Side, index: number): Float32Array {
    const curl = this.curl(side, index);
    return this.frames.space.domain.dim === 2 ? curl.filter((_, k) => k % 3 === 2) : lengths(curl, 3);
  }

  /** The distance to the same particle in the solver's frame, and 0 where there is none. */
  error(side: Side, index: number): Float32Array {
    const { frames } = this;
    const { domain } = frames.space;
    if (side === "reference" || index >= frames.length("reference")) return new Float32Array(frames.types.length);
    return lengths(displacements(domain, this.positions(side, index), this.positions("reference", index)), domain.dim);
  }

  /** The other particles within the graph's radius. */
  neighbours(side: Side, index: number): Float32Array {
    const { graph, points, frames } = this;
    writePoints(points, this.positions(side, index), frames.space.domain.dim);
    graph.build(points);
    return new Float32Array(frames.types.length).map((_, i) => graph.offsets[i + 1] - graph.offsets[i] - 1);
  }

  /** 1 for each particle that has passed through a wall by this frame. */
  leaked(side: Side, index: number): Int32Array {
    const step = index - this.frames.inputFrames + 1;
    return this.frames.leakedAt().map((at) => Number(side === "predicted" && at > 0 && at <= step));
  }
}
