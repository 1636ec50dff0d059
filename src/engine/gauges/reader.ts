// Reads gauges off single frames of one scene.

import { InputError } from "../base/errors.ts";
import { short } from "../base/text.ts";
import { shownUnit } from "../base/units.ts";
import { COUNTED_OBSTACLES } from "../scene/bodies.ts";
import { BodyParticles } from "../scene/body-particles.ts";
import type { Gauge, Wall } from "../scene/gauges.ts";
import { inFrames, inScene, type Scene } from "../scene/scene.ts";
import { boundingBox } from "../space/domain.ts";
import { indicesWhere, isWall, type Particles } from "../space/particles.ts";
import type { OpenSpace } from "../sph/pressure/open-space.ts";
import type { Pressure } from "../sph/pressure/recovery.ts";
import { BodySurface } from "./body-loads.ts";
import type { GaugeResult, Reading } from "./curves.ts";
import { frictionLoad } from "./friction.ts";
import { forceOn, momentOn, WettedBodies } from "./loads.ts";
import { centreOfMass, frontOf, surfaceAt, velocityAt, volumeIn } from "./samples.ts";

/** A frame, and what takes time to work out of it. */
export interface FrameState {
  time: number;
  positions: Float32Array;
  velocities(): ArrayLike<number>;
  pressure(): Pressure;
  /** The liquid's drag on each particle of the walls. Absent where its viscosity does not count. */
  friction?(): Float64Array;
}

/** A profile has a point every spacing, within these limits. */
const PROFILE_POINTS = { least: 11, most: 101 };

const refusal = (name: string, { gauges }: Scene, problem: string, remedy: string) =>
  new InputError(undefined, `${Object.hasOwn(gauges, name) ? "gauges." : "The gauge "}${name} ${problem}.`, remedy, [
    "gauges",
  ]);

/** Refuses a gauge that lies outside the tank, or without units, outside the domain. `name` is as it was typed. */
export function checkPlace(name: string, gauge: Gauge, scene: Scene, { domain, dx }: Omit<Particles, "types">): void {
  const { units, origin, size, up, axes } = scene;
  const [lower, upper] = units
    ? [origin, origin.map((x, axis) => x + size[axis])]
    : [inScene(scene, domain.lower), inScene(scene, domain.upper)];
  const points = [
    "place" in gauge && gauge.place.toSpliced(up.axis, 0, lower[up.axis]),
    "point" in gauge && gauge.point,
    "wall" in gauge && gauge.wall,
    ...(gauge.kind === "profile" ? [gauge.from, gauge.to] : []),
  ];
  for (const point of points.filter(Array.isArray)) {
    const axis = point.findIndex((x, k) => x < lower[k] - dx / 2 || x > upper[k] + dx / 2);
    if (axis < 0) continue;
    const { name: unit, factor } = shownUnit(scene, "m");
    const range = `${short(lower[axis] * factor)} to ${short(upper[axis] * factor)} ${unit}`.trimEnd();
    throw refusal(name, scene, `lies outside the ${units ? "tank" : "domain"}`, `Give ${axes[axis]} from ${range}.`);
  }
}

export class GaugeReader {
  private readonly wetted = new WeakMap<OpenSpace, WettedBodies>();
  private readonly moving: Map<string, BodySurface>;
  private readonly movers: Map<number, string>;
  private readonly rubbed = new Map<Wall, number[]>();

  /** `start` is the first frame, and `startTime` its time. */
  constructor(
    private readonly scene: Scene,
    private readonly particles: Particles,
    start: Float32Array,
    startTime: number,
  ) {
    const { bodies } = new BodyParticles(scene, particles, start, startTime);
    this.moving = new Map(bodies.map((body) => [body.name, new BodySurface(scene, body, particles.dx)]));
    this.movers = new Map(bodies.flatMap(({ name, ids }) => Array.from(ids, (id) => [id, name] as const)));
  }

  /** The moving bodies that a gauge's wall stands for. */
  private movingIn(wall: Wall): BodySurface[] {
    return [...this.moving].flatMap(([name, surface]) => (wall === name || wall === "obstacles" ? [surface] : []));
  }

  /** The particles of the bodies that a gauge's wall stands for. A side of a container is only a direction of the pressure, and has none. */
  private particlesOf(wall: Wall, state: FrameState): number[] {
    const { scene, particles } = this;
    const bodies = this.bodiesIn(state);
    const isDirection = scene.container && scene.sides.flat().includes(String(wall));
    const names = [
      ...(isDirection ? [] : bodies.namesOf(bodies.patchesOf(wall))),
      ...[...this.moving.keys()].filter((name) => wall === name || wall === "obstacles"),
    ];
    const nameOf = (i: number) =>
      this.movers.get(i) ?? bodies.bodyOf(state.positions.subarray(i * particles.domain.dim));
    return [...indicesWhere(particles.types, isWall)].filter((i) => names.includes(nameOf(i) ?? ""));
  }

  /** What a wall's load has besides the pressure on what stands still: that on moving bodies, and friction. */
  private furtherLoads(wall: Wall, state: FrameState, pressureAt: (point: number[]) => number, about?: number[]) {
    const loads = this.movingIn(wall).map((body) => body.loadAt(state.time, pressureAt, about));
    if (!state.friction) return loads;
    const ids = this.rubbed.get(wall) ?? this.particlesOf(wall, state);
    this.rubbed.set(wall, ids);
    return [...loads, frictionLoad(state.friction(), state.positions, ids, this.particles.domain.dim, about)];
  }

  bodiesIn(state: FrameState): WettedBodies {
    const pressure = state.pressure();
    const bodies =
      this.wetted.get(pressure.space) ?? new WettedBodies(this.scene, this.particles, state.positions, pressure);
    this.wetted.set(pressure.space, bodies);
    return bodies;
  }

  /** Refuses a gauge that cannot be read, and returns warnings about one that may not read what was meant. */
  check(name: string, gauge: Gauge, start: FrameState): string[] {
    const { scene } = this;
    checkPlace(name, gauge, scene, this.particles);
    if (!("wall" in gauge)) return [];
    const { wall } = gauge;
    if (this.movingIn(wall).length > 0) return [];
    const bodies = this.bodiesIn(start);
    const patches = bodies.patchesOf(wall);
    if (scene.bodies.some((body) => body.name === wall))
      return patches.length > 0 ? [] : [`No liquid can reach ${wall}, so the gauge ${name} reads zero.`];
    if (patches.length === 0) {
      const names = [...bodies.inferred.keys()];
      const remedy =
        names.length > 0 ? `Choose from ${names.join(", ")}.` : "It has none, so measure a pressure instead.";
      throw refusal(name, scene, "names a wall that this flow does not have", remedy);
    }
    const number = typeof wall === "string" && COUNTED_OBSTACLES.test(wall) ? Number(/\d+/.exec(wall)) : 0;
    const read = bodies.namesOf(patches).join(" and ");
    const listed = scene.bodies.filter((body) => "shape" in body)[number - 1]?.name ?? read;
    return listed === read
      ? []
      : [`${wall} counts along x, so the gauge ${name} reads ${read}. The case's obstacle ${number} is ${listed}.`];
  }

  /** The distance of each point of a profile from its start. */
  distancesOf({ from, to }: { from: number[]; to: number[] }): number[] {
    const length = Math.hypot(...to.map((x, axis) => x - from[axis]));
    const count = Math.max(
      PROFILE_POINTS.least,
      Math.min(PROFILE_POINTS.most, Math.round(length / this.particles.dx) + 1),
    );
    return Array.from({ length: count }, (_, k) => (k * length) / (count - 1));
  }

  extentOf(gauge: Gauge, start: FrameState): GaugeResult["extent"] {
    const { scene } = this;
    if (gauge.kind === "front" || gauge.kind === "centre") return undefined;
    if ("from" in gauge) return { from: gauge.from, to: gauge.to };
    if ("point" in gauge) return { from: gauge.point, to: gauge.point };
    const points =
      "wall" in gauge
        ? this.bodiesIn(start)
            .patchesOf(gauge.wall)
            .flatMap(({ point }) => point)
        : start.positions;
    if (points.length === 0) return undefined;
    const { lower, upper } = boundingBox(this.particles.domain.dim, points);
    const [from, to] = [inScene(scene, lower), inScene(scene, upper)];
    const { axis } = scene.up;
    return "wall" in gauge
      ? { from, to }
      : { from: gauge.place.toSpliced(axis, 0, from[axis]), to: gauge.place.toSpliced(axis, 0, to[axis]) };
  }

  read(gauge: Gauge, state: FrameState): Reading {
    const { particles, scene } = this;
    const { up, frameOrigin, density } = scene;
    const frame = state.positions;
    const pressureAt = (point: number[]) => density * state.pressure().at(point);
    switch (gauge.kind) {
      case "height": {
        // Nothing says where the floor of an inferred scene is, so its heights are coordinates.
        const floor = frameOrigin[up.axis] + (scene.isInferred ? 0 : scene.origin[up.axis]);
        return (
          (surfaceAt(particles, frame, inFrames(scene, gauge.place.toSpliced(up.axis, 0, 0)), up) ?? floor) - floor
        );
      }
      case "front":
        return (frontOf(particles, frame, gauge.axis, gauge.sign) ?? frameOrigin[gauge.axis]) - frameOrigin[gauge.axis];
      case "centre":
        return inScene(scene, centreOfMass(particles, frame));
      case "velocity":
        return velocityAt(particles, frame, state.velocities(), inFrames(scene, gauge.point));
      case "pressure":
        return pressureAt(inFrames(scene, gauge.point));
      case "volume":
        return volumeIn(particles, frame, inFrames(scene, gauge.from), inFrames(scene, gauge.to));
      case "force": {
        const loads = this.furtherLoads(gauge.wall, state, pressureAt).map(({ force }) => force);
        const still = forceOn(this.bodiesIn(state).patchesOf(gauge.wall), pressureAt, particles.domain.dim);
        return still.map((part, axis) => loads.reduce((sum, load) => sum + load[axis], part));
      }
      case "moment": {
        const about = inFrames(scene, gauge.about);
        const loads = this.furtherLoads(gauge.wall, state, pressureAt, about).map(({ moment }) => moment);
        const still = momentOn(this.bodiesIn(state).patchesOf(gauge.wall), pressureAt, about);
        const whole = (part: number, axis: number) => loads.reduce((sum, load) => sum + load[axis], part);
        return Array.isArray(still) ? still.map(whole) : whole(still, 2);
      }
      case "profile": {
        const { quantity, from, to } = gauge;
        return this.distancesOf(gauge).map((_, k, all) => {
          const point = inFrames(
            scene,
            from.map((x, axis) => x + (k * (to[axis] - x)) / (all.length - 1)),
          );
          if (quantity === "pressure") return pressureAt(point);
          const velocity = velocityAt(particles, frame, state.velocities(), point);
          return quantity === "speed" ? Math.hypot(...velocity) : velocity[quantity];
        });
      }
    }
  }
}
