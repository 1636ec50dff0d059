// Reads gauges off the frames of one window.

import { InputError } from "../base/errors.ts";
import { short } from "../base/text.ts";
import type { Fields } from "../rollout/fields.ts";
import type { Side } from "../rollout/frames.ts";
import { boundingBox } from "../space/domain.ts";
import { AXES } from "../space/formula.ts";
import { caseOrigin } from "../space/origin.ts";
import type { Particles } from "../space/particles.ts";
import type { OpenSpace } from "../sph/pressure/open-space.ts";
import type { Gauge } from "./gauges.ts";
import { frontOf, surfaceAt, type Up, upOf, velocityAt, volumeIn } from "./samples.ts";
import { findWalls, type Patch, type Walls, wallNear } from "./walls.ts";

/** A number, or a vector for a velocity and a force, or one number for each point of a profile. */
export type Reading = number | number[];

/** A profile has a point every spacing, within these limits. */
const PROFILE_POINTS = { least: 11, most: 101 };

export class GaugeReader {
  /** Where the case's own origin lies in the data. */
  readonly origin: number[];
  readonly up: Up;
  private readonly particles: Particles;
  private readonly walls = new WeakMap<OpenSpace, Walls>();

  constructor(
    private readonly fields: Fields,
    private readonly density: number,
  ) {
    const { scene, types, force } = fields.frames;
    this.particles = { domain: scene.domain, dx: scene.dx, types };
    this.origin = caseOrigin(this.particles, fields.positions("predicted", 0));
    this.up = upOf(force);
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

  /** The name of the side or the obstacle that is nearest to a point of the case, at the start. */
  wallNear(point: number[]): string | undefined {
    return wallNear(this.wallsOf("predicted", 0), this.inData(point));
  }

  wallNames(): string[] {
    return [...this.wallsOf("predicted", 0).keys()];
  }

  /** Refuses a gauge that lies outside the domain, or on a wall that is not there. `name` is as it was typed. */
  check(name: string, gauge: Gauge): void {
    const refuse = (problem: string, remedy: string) =>
      new InputError(undefined, `The gauge ${name} ${problem}.`, remedy, ["gauges"]);
    const { lower, upper } = this.particles.domain;
    const slack = this.particles.dx / 2;
    const { from, to } = (gauge.kind !== "volume" && gauge.kind !== "force" && this.extentOf(gauge)) || {};
    const points =
      gauge.kind === "force" ? [gauge.wall].filter((wall) => typeof wall !== "string") : from && to ? [from, to] : [];
    for (const point of points) {
      const axis = this.inData(point).findIndex((x, k) => x < lower[k] - slack || x > upper[k] + slack);
      if (axis < 0) continue;
      const [least, most] = [lower, upper].map((bound) => short(bound[axis] - this.origin[axis], 4));
      throw refuse("lies outside the domain", `Give ${AXES[axis]} from ${least} to ${most}.`);
    }
    if (gauge.kind === "force" && this.patchesOf(gauge.wall, "predicted", 0).length === 0) {
      const names = this.wallNames();
      throw refuse(
        "names a wall that this flow does not have",
        names.length > 0 ? `Choose from ${names.join(", ")}.` : "It has none, so measure a pressure instead.",
      );
    }
  }

  extentOf(gauge: Gauge): { from: number[]; to: number[] } | undefined {
    const { domain } = this.particles;
    const inCase = (point: number[]) => point.map((x, axis) => x - this.origin[axis]);
    if (gauge.kind === "front") return undefined;
    if (gauge.kind === "profile" || gauge.kind === "volume") return { from: gauge.from, to: gauge.to };
    if ("point" in gauge) return { from: gauge.point, to: gauge.point };
    const isWallGauge = gauge.kind === "force";
    const points = isWallGauge
      ? this.patchesOf(gauge.wall, "predicted", 0).flatMap(({ point }) => point)
      : this.fields.positions("predicted", 0);
    const { lower, upper } = boundingBox(domain.dim, points);
    const [from, to] = [inCase(lower), inCase(upper)];
    const { axis } = this.up;
    return isWallGauge
      ? { from, to }
      : { from: gauge.place.toSpliced(axis, 0, from[axis]), to: gauge.place.toSpliced(axis, 0, to[axis]) };
  }

  read(gauge: Gauge, side: Side, index: number): Reading {
    const { fields, particles, origin, up, density } = this;
    const frame = fields.positions(side, index);
    const pressureAt = (point: number[]) => density * fields.pressureField(side, index).at(point);
    switch (gauge.kind) {
      case "height":
        return (
          (surfaceAt(particles, frame, this.inData(this.footOf(gauge.place)), up) ?? origin[up.axis]) - origin[up.axis]
        );
      case "front":
        return (frontOf(particles, frame, gauge.axis, gauge.sign) ?? origin[gauge.axis]) - origin[gauge.axis];
      case "velocity":
        return velocityAt(particles, frame, fields.velocity(side, index), this.inData(gauge.point));
      case "pressure":
        return pressureAt(this.inData(gauge.point));
      case "volume":
        return volumeIn(particles, frame, this.inData(gauge.from), this.inData(gauge.to));
      case "force": {
        const force = origin.map(() => 0);
        for (const { point, axis, area } of this.patchesOf(gauge.wall, side, index))
          force[axis] += area * pressureAt(point);
        return force;
      }
      case "profile": {
        const { quantity, from, to } = gauge;
        const velocities = fields.velocity(side, index);
        return this.distancesOf(gauge).map((_, k, all) => {
          const point = this.inData(from.map((x, axis) => x + (k * (to[axis] - x)) / (all.length - 1)));
          if (quantity === "pressure") return pressureAt(point);
          const velocity = velocityAt(particles, frame, velocities, point);
          return quantity === "speed" ? Math.hypot(...velocity) : velocity[quantity];
        });
      }
    }
  }

  private inData(point: number[]): number[] {
    return point.map((x, axis) => x + this.origin[axis]);
  }

  /** A point on the vertical through a height gauge's place. */
  private footOf(place: number[]): number[] {
    const { axis } = this.up;
    const { lower, upper } = this.particles.domain;
    return place.toSpliced(axis, 0, (lower[axis] + upper[axis]) / 2 - this.origin[axis]);
  }

  private wallsOf(side: Side, index: number): Walls {
    const { space, cells } = this.fields.pressureField(side, index);
    const walls = this.walls.get(space) ?? findWalls(this.particles, this.fields.positions(side, index), cells, space);
    this.walls.set(space, walls);
    return walls;
  }

  private patchesOf(wall: string | number[], side: Side, index: number): Patch[] {
    const wanted = typeof wall === "string" ? wall : this.wallNear(wall);
    return [...this.wallsOf(side, index)].flatMap(([name, patches]) =>
      name === wanted || (wanted === "obstacles" && name.startsWith("obstacle")) ? patches : [],
    );
  }
}
