// The layouts of compute/assembly/mesh.ts and multigrid.ts.
import type { Arena } from "../../compute/heap.ts";
import { type Domain, extent } from "../../space/domain.ts";

/** The width of a cell, in dx. A cell holds enough particles to average over, and no more. */
export const CELL_WIDTH = 2;

/** Cells along x, y and z. */
export type GridSize = [number, number, number];

/** The cells that span the domain along an axis. An axis that is not periodic has one more, which is closed. */
export function cellsInside(domain: Domain, dx: number, axis: number): number {
  return Math.max(1, Math.round(extent(domain, axis) / (CELL_WIDTH * dx)));
}

export function meshShape(domain: Domain, dx: number): GridSize {
  const along = (axis: number) =>
    axis < domain.dim ? cellsInside(domain, dx, axis) + Number(!domain.periodic[axis]) : 1;
  return [along(0), along(1), along(2)];
}

/** The fields of the kernels' `Cells`. */
function cellFields([nx, ny, nz]: GridSize): number[] {
  const stride = 4 * Math.ceil(nx / 4) + 4;
  return [nx, ny, nz, stride, stride * ny * nz];
}

/** The length of an array with a value for each cell. */
export function slotsOf(shape: GridSize): number {
  return cellFields(shape)[4];
}

export function allocateMesh(arena: Arena, domain: Domain, dx: number): Uint32Array {
  const placing = arena.allocate(Float32Array, 16);
  domain.periodic.forEach((periodic, axis) => {
    const cells = cellsInside(domain, dx, axis);
    placing[axis] = domain.lower[axis];
    placing[4 + axis] = cells / extent(domain, axis);
    placing[8 + axis] = periodic ? -Infinity : 0;
    placing[12 + axis] = periodic ? Infinity : cells;
  });
  return arena.table([...cellFields(meshShape(domain, dx)), domain.dim, placing]);
}

/** The finest level of the multigrid cycle, which leads to the others. */
export function allocateLevels(arena: Arena, shape: GridSize): Uint32Array {
  const slots = slotsOf(shape);
  // The last vector of an array reads a little past its end, where it must not find NaN.
  const arrays = [3, 1, 1, 1, 1, 1].map((count) => arena.allocate(Float32Array, count * slots + 4));
  const halved = shape.map((cells) => Math.ceil(cells / 2)) as GridSize;
  return arena.table([...cellFields(shape), ...arrays, Math.max(...shape) > 2 ? allocateLevels(arena, halved) : 0]);
}
