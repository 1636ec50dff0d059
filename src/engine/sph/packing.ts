// How closely the particles of a frame are packed, which gives their spacing and checks a stated one.

import { BlowUpError } from "../base/errors.ts";
import { median } from "../base/lists.ts";
import { Arena } from "../compute/heap.ts";
import { boundingBox } from "../space/domain.ts";
import { NeighbourList } from "../space/neighbours.ts";
import { FLUID, indicesWhere, selectRows } from "../space/particles.ts";
import { allocatePoints, writePoints } from "../space/points.ts";
import { DensityField } from "./density.ts";

/** Enough for steady figures, and quick at any size. */
const PATCH_PARTICLES = 20_000;
const PROBES = 150;

/** The particles around the middle of the fluid, measured from there. */
export class Patch {
  private readonly positions: Float32Array;
  private readonly types: Int32Array;
  /** The fluid, or everything if there is none. */
  private readonly judged: Int32Array;

  constructor(
    private readonly dim: 2 | 3,
    frame: Float32Array,
    types: Int32Array,
  ) {
    const fluid = indicesWhere(types, (type) => type === FLUID);
    const middle = fluid[fluid.length >> 1] ?? 0;
    const centre = Array.from(frame.subarray(middle * dim, (middle + 1) * dim));
    const reach = new Float32Array(types.length).map((_, i) =>
      centre.reduce((most, x, axis) => Math.max(most, Math.abs(frame[i * dim + axis] - x)), 0),
    );
    const limit = reach.toSorted()[Math.min(PATCH_PARTICLES, types.length) - 1];
    const near = indicesWhere(reach, (distance) => distance <= limit).slice(0, 2 * PATCH_PARTICLES);
    this.positions = selectRows(frame, dim, near, centre);
    this.types = near.map((i) => types[i]);
    this.judged = indicesWhere(this.types, (type) => type === FLUID || fluid.length === 0);
  }

  /** ρ = dx^D Σ W away from any surface: the middle of the cluster that the denser particles form. */
  restDensity(dx: number): number {
    try {
      using field = new DensityField({ domain: boundingBox(this.dim, this.positions), dx, types: this.types });
      const { density } = field.update(this.positions);
      const values = Array.from(this.judged, (i) => density[i]).sort((a, b) => a - b);
      const around = (centre: number) => median(values.filter((value) => Math.abs(value / centre - 1) < 0.04));
      return around(around(values[Math.floor(0.8 * (values.length - 1))]));
    } catch (error) {
      if (error instanceof BlowUpError) return Infinity;
      throw error;
    }
  }

  /** The median number of other particles within `radius`. */
  neighbours(radius: number): number {
    using arena = new Arena();
    const points = allocatePoints(arena, this.types.length);
    writePoints(points, this.positions, this.dim);
    const list = arena.own(new NeighbourList(boundingBox(this.dim, this.positions), this.types.length, radius));
    try {
      list.build(points);
    } catch (error) {
      if (error instanceof BlowUpError) return Infinity;
      throw error;
    }
    return median(Array.from(this.judged, (i) => list.offsets[i + 1] - list.offsets[i] - 1));
  }

  /** The dx at which the rest density is 1. It gives way to the pitch of a lattice, or a round number, that is close. */
  spacing(): number | undefined {
    const gaps = [this.judged, indicesWhere(this.types, (type) => type !== FLUID)].map((indices) =>
      this.nearestGaps(indices),
    );
    if (gaps[0].length === 0) return undefined;
    let dx = median(gaps[0]);
    for (let pass = 0; pass < 4; pass++) dx *= Math.min(1.3, Math.max(0.8, this.restDensity(dx) ** (-1 / this.dim)));
    const pitches = gaps.flatMap((own) => {
      const pitch = median(own);
      return own.filter((gap) => Math.abs(gap / pitch - 1) < 2e-3).length > 0.7 * own.length ? [pitch] : [];
    });
    // A body too thin to have an inside never reaches its rest density, so its lattice is the better guide.
    const pitch = pitches.find(
      (value) => dx / value > 0.97 && dx / value < (this.judged.length < 8 ** this.dim ? 2 : 1.03),
    );
    const [value, tolerance] = pitch ? [pitch, 2e-4] : [dx, 0.005];
    return [1, 2, 3, 4, 5]
      .map((digits) => Number(value.toPrecision(digits)))
      .find((round) => Math.abs(round / value - 1) < tolerance);
  }

  /** The distance from some of `indices` to the nearest particle that is not in the same place. */
  private nearestGaps(indices: Int32Array): number[] {
    const { positions, dim } = this;
    const count = Math.min(PROBES, indices.length);
    const gaps = Array.from({ length: count }, (_, k) => {
      const own = dim * indices[Math.floor((k * indices.length) / count)];
      let least = Infinity;
      for (let other = 0; other < positions.length; other += dim) {
        let squares = 0;
        for (let axis = 0; axis < dim; axis++) squares += (positions[own + axis] - positions[other + axis]) ** 2;
        if (squares > 0 && squares < least) least = squares;
      }
      return Math.sqrt(least);
    });
    return gaps.filter(Number.isFinite);
  }
}
