import { HeapOwner } from "../compute/heap.ts";
import type { Work } from "../compute/pool.ts";
import { NeighbourList } from "../space/neighbours.ts";
import { FLUID, indicesWhere, type Particles } from "../space/particles.ts";
import { allocatePoints } from "../space/points.ts";
import { NORMALISATION, SUPPORT } from "./kernel.ts";

const CHUNK = 128;

/** The arrays of compute/assembly/pairs.ts, and a neighbour list that is kept until a particle has moved too far. */
export class SphSystem<Extra extends object> extends HeapOwner {
  /** All that a kernel is called with, its owner's `extra` included. */
  readonly arrays;
  /** The sizes of a kernel over all particles, and of one over the walls. */
  readonly work: Work;
  readonly wallWork: Work;
  private readonly neighbours: NeighbourList;

  /** Neighbours are listed `skin` dx past the support, so a list holds until a particle has moved half of that. */
  constructor({ domain, dx, types }: Particles, skin: number, extra: Extra) {
    super();
    const { arena } = this;
    const count = types.length;
    this.neighbours = arena.own(new NeighbourList(domain, count, (SUPPORT + skin) * dx));
    const walls = indicesWhere(types, (type) => type !== FLUID);
    if (walls.length > 0) this.neighbours.skipWallPairs();
    this.work = { items: count, chunk: CHUNK };
    this.wallWork = { items: walls.length, chunk: CHUNK };
    this.arrays = {
      ...extra,
      walls: arena.allocate(Int32Array, walls.length),
      box: this.neighbours.box,
      offsets: this.neighbours.offsets,
      indices: this.neighbours.indices,
      kept: arena.allocate(Float32Array, 0),
      points: allocatePoints(arena, count, types),
      state: allocatePoints(arena, count),
      velocities: allocatePoints(arena, count),
      anchors: allocatePoints(arena, count),
      stale: arena.allocate(Int32Array, 1).fill(1),
      leash: (skin * dx) / 2,
      dx,
      flat: domain.dim === 2,
      sigma: NORMALISATION[domain.dim],
    };
    this.arrays.walls.set(walls);
  }

  /** Call after the points have moved. */
  refreshNeighbours(): void {
    const { arrays, neighbours } = this;
    if (!arrays.stale[0]) return;
    neighbours.build(arrays.points);
    arrays.indices = neighbours.indices;
    const slots = (arrays.flat ? 3 : 1) * (neighbours.indices.length + 3 * this.work.items);
    if (arrays.kept.length < slots) {
      this.arena.free(arrays.kept);
      arrays.kept = this.arena.allocateDirty(Float32Array, slots);
    }
    arrays.anchors.set(arrays.points);
    arrays.stale[0] = 0;
  }
}
