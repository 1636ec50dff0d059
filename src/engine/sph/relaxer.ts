import { HeapOwner } from "../compute/heap.ts";
import { pause } from "../compute/pauses.ts";
import { runParallel } from "../compute/pool.ts";
import { NeighbourList } from "../space/neighbours.ts";
import { FLUID, indicesWhere, type Particles } from "../space/particles.ts";
import { allocatePoints, readPoints, writePoints } from "../space/points.ts";
import { NORMALISATION, SUPPORT } from "./kernel.ts";
import type { Relaxation } from "./relaxation.ts";

/** In dx. Neighbours are listed this much past the support, so that one list serves several loops. */
const SKIN = 0.5;

/** Relaxes frame after frame of one set of particles. The equations are in compute/assembly/sph.ts. */
export class Relaxer extends HeapOwner {
  private readonly neighbours: NeighbourList;
  private readonly skin: number;
  private readonly points: Float32Array;
  private readonly previous: Float32Array;
  private readonly state: Float32Array;
  private readonly velocities: Float32Array;
  private readonly anchors: Float32Array;
  private readonly walls: Int32Array;
  private readonly stale = this.arena.allocate(Int32Array, 1);

  constructor(
    private readonly particles: Particles,
    private readonly relaxation: Relaxation,
  ) {
    super();
    const { arena } = this;
    const { domain, dx, types } = particles;
    this.skin = relaxation.loops > 1 ? SKIN * dx : 0;
    this.neighbours = arena.own(new NeighbourList(domain, types.length, SUPPORT * dx + this.skin));
    this.points = allocatePoints(arena, types.length, types);
    this.previous = allocatePoints(arena, types.length);
    this.state = allocatePoints(arena, types.length);
    this.velocities = allocatePoints(arena, types.length);
    this.anchors = allocatePoints(arena, types.length);
    const walls = indicesWhere(types, (type) => type !== FLUID);
    this.walls = arena.allocate(Int32Array, walls.length);
    this.walls.set(walls);
  }

  /** Relaxes `frame` in place. Its walls must already be where they belong. */
  relax(frame: Float32Array, frameBefore: Float32Array): void {
    const { dim } = this.particles.domain;
    writePoints(this.points, frame, dim);
    writePoints(this.previous, frameBefore, dim);
    this.stale[0] = 1;
    for (let loop = 0; loop < this.relaxation.loops; loop++) this.loop();
    readPoints(this.points, frame, dim);
  }

  private loop(): void {
    const { neighbours, points, previous, state, velocities, anchors, walls, stale } = this;
    pause();
    if (stale[0]) {
      neighbours.build(points);
      anchors.set(points);
      stale[0] = 0;
    }
    const { box, offsets, indices, work } = neighbours;
    const { alpha, beta } = this.relaxation;
    const sigma = NORMALISATION[this.particles.domain.dim];
    const shared = { box, points, offsets, indices, dx: this.particles.dx, state, velocities };
    runParallel("relaxDensity", work, { ...shared, previous, sigma });
    runParallel("relaxWalls", { items: walls.length, chunk: work.chunk }, { ...shared, walls });
    runParallel("relaxMove", work, { ...shared, sigma, alpha, beta, anchors, leash: this.skin / 2, stale });
  }
}
