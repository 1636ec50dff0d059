// The weights of the viscous force between neighbours, with no slip on walls. The equations are in compute/assembly/viscosity.ts.
import { HeapOwner } from "../compute/heap.ts";
import { runParallel } from "../compute/pool.ts";
import { NeighbourList } from "../space/neighbours.ts";
import type { Particles } from "../space/particles.ts";
import { allocateFreePoints, writePoints } from "../space/points.ts";

/** In dx. */
const REACH = 2.5;
/** A particle counts as no nearer than this to a wall's surface, which lies half a spacing from the wall's particles. */
const NEAREST = 0.2;
const TABLE_ROWS = 37;
const INTEGRAL_STEPS = 100;

const shapeOf = (r: number) => Math.max(0, 1 - r / REACH) ** 3;

function integral(from: number, to: number, of: (x: number) => number): number {
  const width = (to - from) / INTEGRAL_STEPS;
  let sum = 0;
  for (let k = 0.5; k < INTEGRAL_STEPS; k++) sum += width * of(from + k * width);
  return sum;
}

/** Σ w x² on a lattice, which makes the Laplacian of x² come to 2. An integral would count neighbours nearer than particles get. */
function secondMoment(dim: number): number {
  const steps = [-2, -1, 0, 1, 2];
  const sites = steps.flatMap((x) => steps.flatMap((y) => (dim === 2 ? [0] : steps).map((z) => [x, y, z])));
  return sites.reduce((sum, site) => sum + site[0] ** 2 * shapeOf(Math.hypot(...site)), 0);
}

function wallTable(dim: number): { scale: number; table: number[] } {
  const ofLayer = (distance: number) =>
    integral(0, REACH, (along) => (dim === 2 ? 2 : 2 * Math.PI * along) * shapeOf(Math.hypot(distance, along)));
  const scale = 2 / secondMoment(dim);
  const table = Array.from({ length: TABLE_ROWS }, (_, row) => {
    const gap = NEAREST + (row * (REACH - 0.5 - NEAREST)) / (TABLE_ROWS - 1);
    // Behind the surface, the flow goes on in a straight line through 0.
    const wanted = row < TABLE_ROWS - 1 ? integral(gap, REACH, (distance) => distance * ofLayer(distance)) / gap : 0;
    return [scale * ofLayer(gap + 0.5), scale * wanted];
  });
  return { scale, table: table.flat() };
}

/** By dimension. A training makes a Laplacian for every sample. */
const wallTables: ReturnType<typeof wallTable>[] = [];

export class Laplacian extends HeapOwner {
  readonly neighbours: NeighbourList;
  private weights: Float32Array;
  private readonly fixed;

  constructor(private readonly particles: Particles) {
    super();
    const { arena } = this;
    const { domain, dx, types } = particles;
    wallTables[domain.dim] ??= wallTable(domain.dim);
    const { scale, table } = wallTables[domain.dim];
    this.neighbours = arena.own(new NeighbourList(domain, types.length, REACH * dx));
    this.neighbours.skipWallPairs();
    this.weights = arena.allocate(Float32Array, 4);
    this.fixed = {
      ...{ scale, radius: REACH * dx, rows: TABLE_ROWS, count: types.length, box: this.neighbours.box },
      table: arena.allocate(Float32Array, table.length),
      points: allocateFreePoints(arena, types),
      sums: arena.allocate(Float32Array, types.length),
    };
    this.fixed.table.set(table);
  }

  /** Gives what the kernels take. `weights` has one for each entry of the fluid's lists, and holds until the next call. */
  weigh(frame: Float32Array) {
    const { neighbours, fixed, arena } = this;
    writePoints(fixed.points, frame, this.particles.domain.dim);
    neighbours.build(fixed.points);
    const { offsets, indices } = neighbours;
    if (this.weights.length < indices.length) {
      arena.free(this.weights);
      this.weights = arena.allocateDirty(Float32Array, indices.length);
    }
    const arrays = { ...fixed, offsets, indices, weights: this.weights };
    runParallel("weighViscousPairs", neighbours.work, arrays);
    return arrays;
  }
}
