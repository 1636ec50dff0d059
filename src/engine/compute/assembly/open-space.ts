// Finds the share of each cell and face that fluid can reach, on a grid of voxels `fine` times finer than the cells.
//
// A wall may be one particle thick, so only a flood from the fluid tells its two sides apart. The flood keeps a margin
// from the walls, so that it cannot slip between their particles, and the margin is then opened from its wet side.
import { pointAt } from "./geometry";
import { at } from "./lanes";
import { CENTRES, inCells, linearWeights, Mesh, perCell, slotOf, wrapped } from "./mesh";

/** The states of a voxel. */
const FREE: u8 = 0;
const MARGIN: u8 = 1;
const BLOCKED: u8 = 2;
const OPEN: u8 = 3;
/** How far a wall particle blocks space along each axis, in dx. */
const BLOCKED_WITHIN: f32 = 0.51;
const MARGIN_WITHIN: f32 = 0.95;
/** The margin is no thicker than this many voxels. */
const MARGIN_VOXELS = 2;
const UNREACHED = 0xffff;

@unmanaged
class Voxels {
  nx: i32;
  ny: i32;
  nz: i32;
  /** Voxels to a cell along x and y, and along z. */
  fine: i32;
  fineZ: i32;
  /** uint8, one for each voxel. */
  states: usize;
}

/** Each coordinate may be up to one period outside the grid. */
// @inline
function voxelAt(voxels: Voxels, x: i32, y: i32, z: i32): i32 {
  return (wrapped(z, voxels.nz) * voxels.ny + wrapped(y, voxels.ny)) * voxels.nx + wrapped(x, voxels.nx);
}

// @inline
function stateOf(voxels: Voxels, voxel: i32): u8 {
  return load<u8>(voxels.states + voxel);
}

/** The coordinates of a point in voxels, within the grid. */
function inVoxels(mesh: Mesh, voxels: Voxels, point: v128): v128 {
  const lengths = f32x4(<f32>voxels.nx, <f32>voxels.ny, <f32>voxels.nz, 1);
  const place = f32x4.mul(inCells(mesh, point), f32x4.splat(<f32>voxels.fine));
  const turned = f32x4.sub(place, f32x4.mul(lengths, f32x4.floor(f32x4.div(place, lengths))));
  return f32x4.pmin(lengths, f32x4.pmax(f32x4.splat(0), turned));
}

function voxelHolding(mesh: Mesh, voxels: Voxels, point: v128): i32 {
  const whole = i32x4.trunc_sat_f32x4_s(inVoxels(mesh, voxels, point));
  return voxelAt(voxels, i32x4.extract_lane(whole, 0), i32x4.extract_lane(whole, 1), i32x4.extract_lane(whole, 2));
}

/** Raises to `state` the voxels whose centres lie within `reach` of `point` on every axis. */
function markAround(mesh: Mesh, voxels: Voxels, point: v128, reach: f32, state: u8): void {
  const centre = f32x4.sub(inVoxels(mesh, voxels, point), f32x4(0.5, 0.5, mesh.dim === 3 ? 0.5 : 0, 0));
  const span = f32x4.mul(v128.load(mesh.placing, 16), f32x4.splat(reach * <f32>voxels.fine));
  const from = i32x4.trunc_sat_f32x4_s(f32x4.ceil(f32x4.sub(centre, span)));
  const to = i32x4.trunc_sat_f32x4_s(f32x4.floor(f32x4.add(centre, span)));
  for (let z = i32x4.extract_lane(from, 2); z <= i32x4.extract_lane(to, 2); z++) {
    for (let y = i32x4.extract_lane(from, 1); y <= i32x4.extract_lane(to, 1); y++) {
      const row = voxels.states + voxelAt(voxels, 0, y, z);
      for (let x = i32x4.extract_lane(from, 0); x <= i32x4.extract_lane(to, 0); x++) {
        const target = row + wrapped(x, voxels.nx);
        store<u8>(target, max(load<u8>(target), state));
      }
    }
  }
}

/** Marks the walls among `points`, whose spare lane is 0, and the last cell of each axis whose bit is set in `closed`. */
export function markWalls(mesh: Mesh, voxels: Voxels, points: usize, count: i32, dx: f32, closed: i32): void {
  const fine = voxels.fine;
  for (let z = 0; z < voxels.nz; z++) {
    for (let y = 0; y < voxels.ny; y++) {
      const row = voxels.states + voxelAt(voxels, 0, y, z);
      const isEnd = (closed & 2 && y >= voxels.ny - fine) || (closed & 4 && z >= voxels.nz - fine);
      memory.fill(row, isEnd ? BLOCKED : FREE, voxels.nx);
      if (closed & 1) memory.fill(row + voxels.nx - fine, BLOCKED, fine);
    }
  }
  for (let i = 0; i < count; i++) {
    const point = v128.load(pointAt(points, i));
    if (f32x4.extract_lane(point, 3)) continue;
    markAround(mesh, voxels, point, MARGIN_WITHIN * dx, MARGIN);
    markAround(mesh, voxels, point, BLOCKED_WITHIN * dx, BLOCKED);
  }
}

// @inline
function distanceOf(distances: usize, voxel: i32): i32 {
  return load<u16>(distances + 2 * <usize>voxel);
}

/** Queues a free voxel that the flood has not seen, and returns the queue's new end. */
// @inline
function visit(voxels: Voxels, distances: usize, voxel: i32, distance: i32, end: usize): usize {
  if (stateOf(voxels, voxel) !== FREE || distanceOf(distances, voxel) !== UNREACHED) return end;
  store<u16>(distances + 2 * <usize>voxel, min(distance, UNREACHED - 1));
  store<i32>(end, voxel);
  return end + 4;
}

/** Gives each free voxel its steps from the nearest fluid in `distances` (uint16). `queue` has room for every voxel. */
export function floodFromFluid(
  mesh: Mesh,
  voxels: Voxels,
  points: usize,
  count: i32,
  distances: usize,
  queue: usize,
): void {
  const nx = voxels.nx;
  const ny = voxels.ny;
  memory.fill(distances, 0xff, 2 * <usize>(nx * ny * voxels.nz));
  let end = queue;
  for (let i = 0; i < count; i++) {
    const point = v128.load(pointAt(points, i));
    if (f32x4.extract_lane(point, 3)) end = visit(voxels, distances, voxelHolding(mesh, voxels, point), 0, end);
  }
  for (let next = queue; next < end; next += 4) {
    const voxel = load<i32>(next);
    const distance = distanceOf(distances, voxel) + 1;
    const row = voxel / nx;
    const x = voxel - row * nx;
    const z = row / ny;
    const y = row - z * ny;
    for (let step = -1; step <= 1; step += 2) {
      end = visit(voxels, distances, voxelAt(voxels, x + step, y, z), distance, end);
      end = visit(voxels, distances, voxelAt(voxels, x, y + step, z), distance, end);
      if (mesh.dim === 3) end = visit(voxels, distances, voxelAt(voxels, x, y, z + step), distance, end);
    }
  }
}

/** The flood's distance. A voxel of the margin takes that of the nearest flooded one just beyond the margin. */
function distanceTo(voxels: Voxels, distances: usize, x: i32, y: i32, z: i32): i32 {
  const voxel = voxelAt(voxels, x, y, z);
  if (stateOf(voxels, voxel) !== MARGIN) return distanceOf(distances, voxel);
  const step = MARGIN_VOXELS;
  const stepZ = voxels.fineZ > 1 ? step : 0;
  let least = UNREACHED;
  for (let k = z - stepZ; k <= z + stepZ; k += step) {
    for (let j = y - step; j <= y + step; j += step) {
      for (let i = x - step; i <= x + step; i += step)
        least = min(least, distanceOf(distances, voxelAt(voxels, i, j, k)));
    }
  }
  return least;
}

/** The voxel that is number `local` of a cell, by its three coordinates. */
// @inline
function withinCell(fine: i32, local: i32): v128 {
  const row = local / fine;
  const layer = row / fine;
  return i32x4(local - row * fine, row - layer * fine, layer, 0);
}

/**
 * Opens one connected part of the cell whose first voxel is (x, y, z): the part nearest to the fluid. A cell has one
 * pressure, which must not join the two sides of a thin wall. Returns that part's distance.
 */
function openCell(voxels: Voxels, distances: usize, x: i32, y: i32, z: i32, scratch: usize): i32 {
  const fine = voxels.fine;
  const count = fine * fine * voxels.fineZ;
  const stack = at(scratch, count);
  let nearest = 0;
  let flooded = 0;
  for (let local = 0, k = z; k < z + voxels.fineZ; k++) {
    for (let j = y; j < y + fine; j++) {
      for (let i = x; i < x + fine; i++, local++) {
        const distance = distanceTo(voxels, distances, i, j, k);
        store<i32>(at(scratch, local), distance);
        if (distance < UNREACHED) flooded++;
        if (distance < load<i32>(at(scratch, nearest))) nearest = local;
      }
    }
  }
  const least = load<i32>(at(scratch, nearest));
  if (flooded === count) {
    for (let k = z; k < z + voxels.fineZ; k++) {
      for (let j = y; j < y + fine; j++) memory.fill(voxels.states + voxelAt(voxels, x, j, k), OPEN, fine);
    }
    return least;
  }
  store<i32>(stack, nearest);
  store<i32>(at(scratch, nearest), UNREACHED);
  for (let top = flooded > 0 ? 1 : 0; top > 0; ) {
    const local = load<i32>(at(stack, --top));
    const inside = withinCell(fine, local);
    const i = i32x4.extract_lane(inside, 0);
    const j = i32x4.extract_lane(inside, 1);
    const k = i32x4.extract_lane(inside, 2);
    store<u8>(voxels.states + voxelAt(voxels, x + i, y + j, z + k), OPEN);
    for (let side = 0; side < 6; side++) {
      const axis = side >> 1;
      const step = side & 1 ? 1 : -1;
      const along = (axis === 0 ? i : axis === 1 ? j : k) + step;
      if (along < 0 || along >= (axis === 2 ? voxels.fineZ : fine)) continue;
      const other = local + step * (axis === 0 ? 1 : axis === 1 ? fine : fine * fine);
      if (load<i32>(at(scratch, other)) === UNREACHED) continue;
      store<i32>(at(scratch, other), UNREACHED);
      store<i32>(at(stack, top++), other);
    }
  }
  return least;
}

/** Opens the cells of rows `begin` to `end`, and writes their `cellDistances` (int32). */
export function openCells(
  begin: i32,
  end: i32,
  scratch: usize,
  mesh: Mesh,
  voxels: Voxels,
  distances: usize,
  cellDistances: usize,
): void {
  const fine = voxels.fine;
  for (let row = begin; row < end; row++) {
    const y = row % mesh.ny;
    const z = row / mesh.ny;
    for (let x = 0; x < mesh.nx; x++) {
      const distance = openCell(voxels, distances, x * fine, y * fine, z * voxels.fineZ, scratch);
      store<i32>(at(cellDistances, slotOf(mesh, x, y, z)), distance);
    }
  }
}

/**
 * Adds the open volume of one cell to the `capacity` of the centres around it, with the weights that particles there
 * would have. A centre that the flood reached by a long way round is behind a wall, and gets nothing.
 */
function addCapacity(
  mesh: Mesh,
  voxels: Voxels,
  cellDistances: usize,
  x: i32,
  y: i32,
  z: i32,
  particles: f32,
  shares: usize,
  scratch: usize,
): void {
  const fine = voxels.fine;
  const half = fine / 2;
  const own = load<i32>(at(cellDistances, slotOf(mesh, x, y, z)));
  const halfZ = mesh.dim === 3 ? half : 1;
  for (let corner = 0; corner < 1 << mesh.dim; corner++) {
    const x0 = x * fine + (corner & 1) * half;
    const y0 = y * fine + ((corner >> 1) & 1) * half;
    const z0 = z * voxels.fineZ + (corner >> 2) * half;
    let sum = i32x4.splat(0);
    for (let k = z0; k < z0 + halfZ; k++) {
      for (let j = y0; j < y0 + half; j++) {
        const row = voxelAt(voxels, 0, j, k);
        for (let i = x0; i < x0 + half; i++)
          if (stateOf(voxels, row + i) === OPEN) sum = i32x4.add(sum, i32x4(i, j, k, 1));
      }
    }
    const open = <f32>i32x4.extract_lane(sum, 3);
    if (!open) continue;
    const centroid = f32x4.add(f32x4.div(f32x4.convert_i32x4_s(sum), f32x4.splat(open)), f32x4.splat(0.5));
    linearWeights(mesh, f32x4.div(centroid, f32x4.splat(<f32>fine)), CENTRES, scratch);
    for (let k = 0; k < 1 << mesh.dim; k++) {
      const slot = load<i32>(at(scratch, k));
      if (abs(load<i32>(at(cellDistances, slot)) - own) > 3 * mesh.dim * fine) continue;
      const target = pointAt(shares, slot);
      store<f32>(target, load<f32>(target, 12) + open * particles * load<f32>(at(scratch, k), 32), 12);
    }
  }
}

/**
 * Writes a vector for each cell to `shares`, which must hold zeros: the open share of its three faces, and the count
 * of particles that its centre would get if the open space were full.
 */
export function measureOpenings(
  mesh: Mesh,
  voxels: Voxels,
  cellDistances: usize,
  dx: f32,
  shares: usize,
  scratch: usize,
): void {
  const fine = voxels.fine;
  let particles: f32 = 1;
  for (let axis = 0; axis < mesh.dim; axis++) particles /= perCell(mesh, axis) * <f32>fine * dx;
  for (let z = 0; z < mesh.nz; z++) {
    for (let y = 0; y < mesh.ny; y++) {
      for (let x = 0; x < mesh.nx; x++) {
        const slot = slotOf(mesh, x, y, z);
        if (load<i32>(at(cellDistances, slot)) === UNREACHED) continue;
        addCapacity(mesh, voxels, cellDistances, x, y, z, particles, shares, scratch);
        for (let axis = 0; axis < mesh.dim; axis++) {
          let open = 0;
          for (let b = 0; b < voxels.fineZ; b++) {
            for (let a = 0; a < fine; a++) {
              const i = x * fine + (axis === 0 ? 0 : a);
              const j = y * fine + (axis === 0 ? a : axis === 1 ? 0 : b);
              const k = z * voxels.fineZ + (axis === 2 ? 0 : b);
              const before = voxelAt(voxels, i - <i32>(axis === 0), j - <i32>(axis === 1), k - <i32>(axis === 2));
              if (stateOf(voxels, before) === OPEN && stateOf(voxels, voxelAt(voxels, i, j, k)) === OPEN) open++;
            }
          }
          store<f32>(at(pointAt(shares, slot), axis), <f32>open / <f32>(fine * voxels.fineZ));
        }
      }
    }
  }
}

/** For each wall among `points`, 1 on the axes along which it faces open space. Only there can it push the fluid. */
export function findFacings(mesh: Mesh, voxels: Voxels, points: usize, count: i32, dx: f32, facings: usize): void {
  for (let i = 0; i < count; i++) {
    const point = v128.load(pointAt(points, i));
    if (f32x4.extract_lane(point, 3)) continue;
    for (let axis = 0; axis < mesh.dim; axis++) {
      const step = v128.and(f32x4.splat(dx), i32x4.eq(i32x4(0, 1, 2, 3), i32x4.splat(axis)));
      const ahead = stateOf(voxels, voxelHolding(mesh, voxels, f32x4.add(point, step)));
      const behind = stateOf(voxels, voxelHolding(mesh, voxels, f32x4.sub(point, step)));
      store<f32>(at(pointAt(facings, i), axis), ahead === OPEN || behind === OPEN ? 1 : 0);
    }
  }
}
