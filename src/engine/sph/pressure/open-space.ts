// Where the walls leave room for fluid, on the grid of the pressure solve. The method is in compute/assembly/open-space.ts.
import { createHash } from "node:crypto";
import { LIMITS } from "../../base/limits.ts";
import { Arena } from "../../compute/heap.ts";
import { runParallel, runSerial } from "../../compute/pool.ts";
import type { Domain } from "../../space/domain.ts";
import { freeCount, indicesWhere, MOVING_WALL, type Particles, selectRows } from "../../space/particles.ts";
import { allocateFreePoints, writePoints } from "../../space/points.ts";
import { allocateMesh, CELL_WIDTH, meshShape, slotsOf } from "./mesh.ts";

/** Voxels to a cell along each axis, by dimension. */
const FINE = { 2: 8, 3: 6 } as const;
/** Fluid that takes up this share of its open space has no free surface. */
const FULL = 0.97;

/** It holds plain arrays, and no heap memory. */
export interface OpenSpace {
  /** Four values a slot: the open share of a cell's three faces, and the particles that it would hold. */
  shares: Float32Array;
  /** Four values a particle: 1 on the axes along which a wall faces the open space. */
  facings: Float32Array;
  /** Whether the fluid fills all of it. */
  full: boolean;
  /** Equal for two sets of walls that block the same space, as a lid does while it slides. */
  wallPrint: string;
}

function voxelShape(domain: Domain, dx: number): number[] {
  return meshShape(domain, dx).map((cells, axis) => (axis < domain.dim ? FINE[domain.dim] * cells : 1));
}

function voxelCount(domain: Domain, dx: number): number {
  return voxelShape(domain, dx).reduce((product, count) => product * count);
}

export function fitsPressureSolve({ domain, dx }: Pick<Particles, "domain" | "dx">): boolean {
  return voxelCount(domain, dx) <= LIMITS.voxels;
}

/** The most particle spacings, squared or cubed, that a domain may measure. */
export function largestDomain(dim: 2 | 3): number {
  return LIMITS.voxels * (CELL_WIDTH / FINE[dim]) ** dim;
}

/** The open space around the fluid of `frame`. It is `known` itself if the walls block what they did there. */
export function findOpenSpace({ domain, dx, types }: Particles, frame: Float32Array, known?: OpenSpace): OpenSpace {
  const { dim } = domain;
  const count = types.length;
  const shape = meshShape(domain, dx);
  const voxelTotal = voxelCount(domain, dx);
  using arena = new Arena();
  const mesh = allocateMesh(arena, domain, dx);
  const points = allocateFreePoints(arena, types);
  writePoints(points, frame, dim);
  const states = arena.allocateDirty(Uint8Array, voxelTotal);
  const voxels = arena.table([...voxelShape(domain, dx), FINE[dim], dim === 3 ? FINE[dim] : 1, states]);
  const closed = domain.periodic.reduce((bits, periodic, axis) => bits | (Number(!periodic) << axis), 0);
  runSerial("markWalls", { mesh, voxels, points, count, dx, closed });
  const wallPrint = createHash("sha256").update(states).digest("hex");
  if (wallPrint === known?.wallPrint) return known;

  const distances = arena.allocateDirty(Uint8Array, 2 * voxelTotal);
  const queue = arena.allocateDirty(Int32Array, voxelTotal);
  const cellDistances = arena.allocate(Int32Array, slotsOf(shape));
  const shares = arena.allocate(Float32Array, 4 * slotsOf(shape));
  const facings = arena.allocate(Float32Array, 4 * count);
  runSerial("floodFromFluid", { mesh, voxels, points, count, distances, queue });
  const rows = { items: shape[1] * shape[2], chunk: 4, scratch: 2 * FINE[dim] ** dim };
  runParallel("openCells", rows, { mesh, voxels, distances, cellDistances });
  runSerial("measureOpenings", { mesh, voxels, cellDistances, dx, shares, scratch: queue });
  runSerial("findFacings", { mesh, voxels, points, count, dx, facings });
  let capacity = 0;
  for (let k = 3; k < shares.length; k += 4) capacity += shares[k];
  return { shares: shares.slice(), facings: facings.slice(), full: freeCount(types) >= FULL * capacity, wallPrint };
}

/** The open space that the walls leave which are not moving ones. */
export function spaceWithoutBodies({ domain, dx, types }: Particles, frame: Float32Array): OpenSpace {
  const kept = indicesWhere(types, (type) => type !== MOVING_WALL);
  const space = findOpenSpace({ domain, dx, types: kept.map((i) => types[i]) }, selectRows(frame, domain.dim, kept));
  const facings = new Float32Array(4 * types.length);
  for (const [k, i] of kept.entries()) facings.set(space.facings.subarray(4 * k, 4 * k + 4), 4 * i);
  const room =
    space.shares.reduce((sum, share, k) => (k % 4 === 3 ? sum + share : sum), 0) - (types.length - kept.length);
  return { ...space, facings, full: freeCount(types) >= FULL * room };
}
