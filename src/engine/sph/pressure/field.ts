// The result of a pressure solve, to be read at any point. Lengths are the data's and times are frames.
import type { SolvedPressure } from "../../scene/stepper.ts";
import { type Domain, extent } from "../../space/domain.ts";
import { cellsInside, type GridSize, meshShape, slotsOf } from "./mesh.ts";

/** The fields of the faces come before that of the centres. */
const CENTRES = 3;
/** A cell is in the fluid above this fill, as in compute/assembly/fill.ts. */
const SURFACE = 0.5;

const wrapped = (index: number, count: number) => index - count * Math.floor(index / count);

/** The cells of the pressure solve. */
export class Cells {
  readonly shape: GridSize;
  readonly slots: number;
  readonly widths: number[];
  private readonly stride: number;

  constructor(
    readonly domain: Domain,
    dx: number,
  ) {
    this.shape = meshShape(domain, dx);
    this.slots = slotsOf(this.shape);
    this.stride = this.slots / (this.shape[1] * this.shape[2]);
    this.widths = domain.lower.map((_, axis) => extent(domain, axis) / cellsInside(domain, dx, axis));
  }

  /** Cell numbers wrap. */
  slotOf(x: number, y: number, z = 0): number {
    const [nx, ny, nz] = this.shape;
    return (wrapped(z, nz) * ny + wrapped(y, ny)) * this.stride + wrapped(x, nx) + 1;
  }

  /** The slot of the cell that is one further along `axis`. */
  slotAfter(x: number, y: number, z: number, axis: number): number {
    return this.slotOf(x + Number(axis === 0), y + Number(axis === 1), z + Number(axis === 2));
  }

  centreOf(cell: number[]): number[] {
    return this.widths.map((width, axis) => this.domain.lower[axis] + (cell[axis] + 0.5) * width);
  }
}

export class PressureGrid {
  private readonly fields: Float32Array;
  private readonly isFull: boolean;
  /** The working space of `at`, which a load calls for every patch of a wall. */
  private readonly places = [0, 0, 0];
  private readonly cell = [0, 0, 0];
  private readonly offsets = [0, 0, 0];
  private readonly slopes = [0, 0, 0];

  /** It keeps a copy, so the solve may go on to other frames. */
  constructor(
    private readonly cells: Cells,
    arrays: { fields: Float32Array; full: boolean },
  ) {
    this.fields = arrays.fields.slice(0, 4 * cells.slots * (CENTRES + 1));
    this.isFull = arrays.full;
  }

  /**
   * p Δt²/ρ. Linear between the centres of the fluid's cells, and beyond them, towards a wall or the surface, along the
   * gradient there. It is 0 in the air.
   */
  at(point: ArrayLike<number>): ReturnType<SolvedPressure> {
    const { cells, fields } = this;
    const { dim, lower } = cells.domain;
    const { places, cell, offsets, slopes } = this;
    for (let axis = 0; axis < dim; axis++) {
      places[axis] = (point[axis] - lower[axis]) / cells.widths[axis] - 0.5;
      offsets[axis] = slopes[axis] = 0;
    }
    let [weights, sum, hasAir] = [0, 0, false];
    for (let corner = 0; corner < 1 << dim; corner++) {
      for (let axis = 0; axis < dim; axis++) cell[axis] = Math.floor(places[axis]) + ((corner >> axis) & 1);
      const slot = cells.slotOf(cell[0], cell[1], cell[2]);
      const centre = 4 * (CENTRES * cells.slots + slot);
      const isOpen = fields[centre + 2] > 0;
      const isWet = isOpen && (this.isFull || fields[centre + 1] > SURFACE);
      hasAir ||= isOpen && !isWet;
      if (!isWet) continue;
      // A point that is level with a centre still counts the one beyond, in case the first is closed.
      let weight = 1;
      for (let axis = 0; axis < 3; axis++) weight *= 1.0001 - Math.abs(places[axis] - cell[axis]);
      weights += weight;
      sum += weight * fields[centre];
      for (let axis = 0; axis < dim; axis++) {
        const first = axis * cells.slots;
        const after = cells.slotAfter(cell[0], cell[1], cell[2], axis);
        offsets[axis] += weight * (places[axis] - cell[axis]) * cells.widths[axis];
        slopes[axis] -= (weight * (fields[4 * (first + slot)] + fields[4 * (first + after)])) / 2;
      }
    }
    if (weights === 0) return { value: 0, isNearAir: true };
    const pressure =
      sum / weights + offsets.reduce((total, offset, axis) => total + (offset * slopes[axis]) / weights ** 2, 0);
    return { value: pressure, isNearAir: hasAir };
  }
}
