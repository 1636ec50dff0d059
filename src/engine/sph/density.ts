import { usesAddon } from "../compute/addon.ts";
import { HeapOwner } from "../compute/heap.ts";
import { runParallel } from "../compute/pool.ts";
import { NeighbourList } from "../space/neighbours.ts";
import { FLUID, type Particles } from "../space/particles.ts";
import { allocatePoints, writePoints } from "../space/points.ts";
import { TileGrid } from "../space/tile-grid.ts";
import { NORMALISATION, SUPPORT } from "./kernel.ts";

/** ρ = m Σ W and ‖m Σ F x_ij‖² for each particle of the last frame given. */
export class DensityField extends HeapOwner {
  readonly density: Float32Array;
  readonly squaredGradient: Float32Array;
  private readonly points: Float32Array;
  private readonly neighbours: NeighbourList | TileGrid;

  constructor(private readonly particles: Particles) {
    super();
    const count = particles.types.length;
    this.density = this.arena.allocate(Float32Array, count);
    this.squaredGradient = this.arena.allocate(Float32Array, count);
    this.points = allocatePoints(this.arena, count);
    this.neighbours = this.arena.own(
      usesAddon() ? new TileGrid(particles) : new NeighbourList(particles.domain, count, SUPPORT * particles.dx),
    );
  }

  update(frame: Float32Array): this {
    const { points, neighbours, density, squaredGradient } = this;
    const { domain, dx } = this.particles;
    writePoints(points, frame, domain.dim);
    const sums = { sigma: NORMALISATION[domain.dim], density, squaredGradient };
    if (neighbours instanceof TileGrid) {
      neighbours.sort(points);
      runParallel("tileDensityField", neighbours.work, { ...neighbours.arrays, ...sums });
    } else {
      neighbours.build(points);
      const { box, offsets, indices, work } = neighbours;
      runParallel("densityField", work, { box, points, offsets, indices, dx, ...sums });
    }
    return this;
  }
}

/** A flow has a free surface when more than this share of its fluid is below this density. */
const SURFACE = { share: 0.002, density: 0.9 };

export function showsFreeSurface(particles: Particles, frame: Float32Array): boolean {
  using field = new DensityField(particles);
  const fluid = field.update(frame).density.filter((_, i) => particles.types[i] === FLUID);
  return fluid.filter((density) => density < SURFACE.density).length > SURFACE.share * fluid.length;
}
