// The result of a pressure solve, to be read at any point. Lengths are the data's and times are frames.
import type { SolvedPressure } from "../../scene/stepper.ts";
import { type Domain, extent } from "../../space/domain.ts";
import { cellsInside, type GridSize, meshShape, slotsOf } from "./mesh.ts";

/** The fields of the faces come before that of the centres. */
const CENTRES = 3;
/** A cell is in the fluid above this fill, as in compute/assembly/projection.ts. */
const SURFACE = 0.5;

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
    const wrapped = (index: number, count: number) => index - count * Math.floor(index / count);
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
    const places = [0, 1, 2].map((axis) => (axis < dim ? (point[axis] - lower[axis]) / cells.widths[axis] - 0.5 : 0));
    const [offsets, slopes] = [new Float64Array(3), new Float64Array(3)];
    let [weights, sum, hasAir] = [0, 0, false];
    for (let corner = 0; corner < 1 << dim; corner++) {
      const cell = places.map((place, axis) => Math.floor(place) + ((corner >> axis) & 1));
      const slot = cells.slotOf(cell[0], cell[1], cell[2]);
      const centre = 4 * (CENTRES * cells.slots + slot);
      const isOpen = fields[centre + 2] > 0;
      const isWet = isOpen && (this.isFull || fields[centre + 1] > SURFACE);
      hasAir ||= isOpen && !isWet;
      if (!isWet) continue;
      // A point that is level with a centre still counts the one beyond, in case the first is closed.
      const weight = places.reduce((product, place, axis) => product * (1.0001 - Math.abs(place - cell[axis])), 1);
      weights += weight;
      sum += weight * fields[centre];
      for (let axis = 0; axis < dim; axis++) {
        const faces = [slot, cells.slotAfter(cell[0], cell[1], cell[2], axis)].map(
          (face) => fields[4 * (axis * cells.slots + face)],
        );
        offsets[axis] += weight * (places[axis] - cell[axis]) * cells.widths[axis];
        slopes[axis] -= (weight * (faces[0] + faces[1])) / 2;
      }
    }
    if (weights === 0) return { value: 0, isNearAir: true };
    const pressure =
      sum / weights + offsets.reduce((total, offset, axis) => total + (offset * slopes[axis]) / weights ** 2, 0);
    return { value: pressure, isNearAir: hasAir };
  }
}
