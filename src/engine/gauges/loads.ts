// The wetted surface of each body, over which a load is a sum.

import { groupBy } from "../base/lists.ts";
import { inferWalls } from "../inference/infer-walls.ts";
import { bodyAt, COUNTED_OBSTACLES, containerName } from "../scene/bodies.ts";
import type { Wall } from "../scene/gauges.ts";
import { importedWalls, inFrames, inScene, meshesOf, type Scene } from "../scene/scene.ts";
import { solidsAt } from "../scene/solids.ts";
import type { Particles } from "../space/particles.ts";
import { nearestOf, type Patch, wettedSurface } from "../sph/pressure/patches.ts";
import type { Pressure } from "../sph/pressure/recovery.ts";

export class WettedBodies {
  /** The patches of each of the scene's bodies, and of each that the surface alone suggests. */
  private readonly named: Map<string | undefined, Patch[]>;
  readonly inferred: Map<string, Patch[]>;
  /** The name of the standing body that a point of the frames lies in. With `axis`, it is one that is pushed along that. */
  readonly bodyOf: (point: ArrayLike<number>, axis?: number) => string | undefined;

  constructor(
    private readonly scene: Scene,
    particles: Particles,
    frame: Float32Array,
    { cells, space }: Pressure,
  ) {
    const { dim } = particles.domain;
    const surface = wettedSurface(particles, frame, cells, space);
    const placeOf = ({ particle, point }: Patch) => (particle === undefined ? point : frame.subarray(particle * dim));
    // A side is pushed only along its own axis, also in a corner.
    const still = scene.bodies.filter((body) => !("shape" in body && body.shape.motion));
    const pushedAlong = scene.axes.map((_, axis) => still.filter((body) => "shape" in body || body.side.axis === axis));
    const solids = scene.container || meshesOf(scene).length > 0 ? solidsAt(scene, particles.dx) : undefined;
    const obstacles = scene.bodies.filter((body) => "shape" in body);
    this.bodyOf = (point, axis) => {
      const place = inScene(scene, point);
      const laid = obstacles[solids?.obstacleAt(place) ?? -1];
      if (laid && !laid.shape.motion) return laid.name;
      return scene.container
        ? containerName(scene.container)
        : bodyAt(axis === undefined ? still : pushedAlong[axis], place)?.name;
    };
    const importedName = ({ particle = -1 }: Patch) => scene.particleBodies?.[particles.bodies?.[particle] ?? -1]?.name;
    this.named = groupBy(surface.patches, (patch) => importedName(patch) ?? this.bodyOf(placeOf(patch), patch.axis));
    this.inferred = inferWalls(surface, cells, particles.dx, scene.sides);
  }

  /** The name of the body that is nearest to a point of the scene. */
  nameNear(point: number[]): string | undefined {
    return this.nearest(this.scene.isInferred ? this.inferred : this.named, point);
  }

  /** The scene's own names for the bodies that these patches lie on. */
  namesOf(patches: Patch[]): string[] {
    const own = new Set(patches);
    return [...this.named].flatMap(([name, all]) => (name && all.some((patch) => own.has(patch)) ? [name] : []));
  }

  /** Without units or without shapes, a side or a point means what the surface suggests, where a wall across the tank is a side too. */
  patchesOf(wall: Wall): Patch[] {
    const { sides, container } = this.scene;
    if (typeof wall === "string" && importedWalls(this.scene).includes(wall)) return this.named.get(wall) ?? [];
    const units = this.scene.isInferred ? undefined : this.scene.units;
    const tank = container && containerName(container);
    const name = typeof wall === "string" ? wall : this.nearest(units ? this.named : this.inferred, wall);
    if (name === "obstacles") {
      const bodies = units ? this.named : this.inferred;
      return [...bodies].flatMap(([own = "", patches]) => (own === tank || sides.flat().includes(own) ? [] : patches));
    }
    // A container has no flat sides, so one of those means all of it that is pushed that way.
    const side = tank ? sides.flat().indexOf(name ?? "") : -1;
    if (side >= 0) return (this.named.get(tank) ?? []).filter(({ axis, area }) => 2 * axis + Number(area > 0) === side);
    const isInferred = COUNTED_OBSTACLES.test(name ?? "") || (!units && sides.flat().includes(name ?? ""));
    return (isInferred ? this.inferred.get(name ?? "") : this.named.get(name)) ?? [];
  }

  private nearest(bodies: Map<string | undefined, Patch[]>, point: number[]): string | undefined {
    const all = [...bodies].flatMap(([name, patches]) => patches.map((patch) => ({ name, patch })));
    return nearestOf(all, ({ patch }) => patch.point, inFrames(this.scene, point))?.name;
  }
}

type PressureAt = (point: number[]) => number;

export function forceOn(patches: Patch[], pressureAt: PressureAt, dim: number): number[] {
  const force = new Array<number>(dim).fill(0);
  for (const { point, axis, area } of patches) force[axis] += area * pressureAt(point);
  return force;
}

/** A vector in 3D, and in 2D anticlockwise. The lever varies across a cell, so each particle's face counts by itself. */
export function momentOn(patches: Patch[], pressureAt: PressureAt, about: number[]): number | number[] {
  const moment = [0, 0, 0];
  for (const { spots, axis, area } of patches) {
    const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
    for (const spot of spots) {
      const push = (area / spots.length) * pressureAt(spot);
      moment[next] += push * (spot[last] - about[last] || 0);
      moment[last] -= push * (spot[next] - about[next] || 0);
    }
  }
  return about.length === 2 ? moment[2] : moment;
}
