import { BlowUpError } from "../base/errors.ts";
import { pause } from "../base/pauses.ts";
import { HeapOwner } from "../compute/heap.ts";
import { runParallel } from "../compute/pool.ts";
import type { Scene } from "../scene/scene.ts";
import type { SimpleForce } from "../space/force.ts";
import type { Particles } from "../space/particles.ts";
import { allocatePoints, readPoints, writePoints } from "../space/points.ts";
import { FORCE_LENGTH, SolverDrive } from "./solver-drive.ts";
import { SphSystem } from "./system.ts";

export interface Physics {
  dt: number;
  /** u_ref. Sound travels ten times as fast. */
  speed: number;
  viscosity: number;
  /** p_b / p_ref */
  backgroundPressure: number;
  /** α_v */
  artificialViscosity: number;
  densityEvolution: boolean;
  /** Walls repel and do not pull, the density diffuses, tension is limited, and α_v scales with the speed of sound. */
  cleanSurface?: boolean;
  /** Particles are kept evenly spread, which only a flow without a free surface allows. */
  transportVelocity?: boolean;
  force?: SimpleForce;
  /** The scene, if anything in it moves or absorbs waves. The solver then starts at its time 0. */
  driven?: Scene;
}

/** c / u_ref */
export const SOUND_OVER_SPEED = 10;
const SKIN = 0.3;
/**
 * What `cleanSurface` adds: δ of the density diffusion, the reach of a wall's repulsion in dx, and how far the density may
 * fall below 1. With no tension at all the surface turns to spray.
 */
const CLEAN = { diffusion: 0.1, contact: 0.9, mostExpansion: 0.005 };

/** That of the transport velocity, over p_ref. It evens out a gap within a few steps, and several times as much would overshoot. */
const TRANSPORT_PRESSURE = 2;

/** dt ≤ 0.25 · min(h/(c + u_ref), h²/η, sqrt(h/|g|)) */
export function stableStep(
  dx: number,
  { speed, viscosity, force }: Pick<Physics, "speed" | "viscosity" | "force">,
): number {
  const vectors = !force ? [] : force.kind === "constant" ? [force.value] : [force.below, force.above];
  const g = Math.max(0, ...vectors.map((vector) => Math.hypot(...vector)));
  return 0.25 * Math.min(dx / ((SOUND_OVER_SPEED + 1) * speed), dx ** 2 / viscosity, Math.sqrt(dx / g));
}

/** Weakly compressible SPH, as in JAX-SPH. The equations are in compute/assembly/solver.ts. */
export class Solver extends HeapOwner {
  private readonly system;
  private readonly drive: SolverDrive | undefined;

  /** It starts with a = 0 and ρ = 1. Walls keep the velocities that they are given. */
  constructor(
    readonly particles: Particles,
    private readonly physics: Physics,
    positions: Float32Array,
    velocities: Float32Array,
  ) {
    super();
    const { arena } = this;
    const count = particles.types.length;
    const stiffness = (SOUND_OVER_SPEED * physics.speed) ** 2;
    const own = {
      motion: allocatePoints(arena, count),
      accelerations: allocatePoints(arena, count),
      carries: allocatePoints(arena, count),
      force: this.packForce(physics.force),
      failed: arena.allocate(Int32Array, 1),
      dt: physics.dt,
      fastest: SOUND_OVER_SPEED * physics.speed,
      evolve: physics.densityEvolution,
      stiffness,
      background: physics.backgroundPressure * stiffness,
      transport: TRANSPORT_PRESSURE * stiffness * physics.dt ** 2,
      dry: -physics.backgroundPressure,
      viscosity: physics.viscosity,
      artificial: physics.artificialViscosity * (physics.cleanSurface ? physics.speed : 1),
      diffusion: physics.cleanSurface ? 2 * CLEAN.diffusion * particles.dx * SOUND_OVER_SPEED * physics.speed : 0,
      contact: CLEAN.contact,
      nearWall: arena.allocate(Int32Array, count),
      leastExcess: physics.cleanSurface ? -CLEAN.mostExpansion : -Infinity,
    };
    this.drive = physics.driven && new SolverDrive(physics.driven, particles, positions, physics.dt);
    this.system = arena.own(new SphSystem(particles, SKIN, own));
    writePoints(this.system.arrays.points, positions, particles.domain.dim);
    writePoints(this.system.arrays.motion, velocities, particles.domain.dim);
  }

  /** @throws BlowUpError in the very step in which a particle outruns sound. */
  advance(steps: number): void {
    const { system } = this;
    const { work, wallWork, arrays } = system;
    for (let step = 0; step < steps; step++) {
      pause();
      this.drive?.beforeStep(arrays);
      runParallel("solverMove", work, arrays);
      if (arrays.failed[0]) throw new BlowUpError("a particle moves faster than sound");
      system.refreshNeighbours();
      runParallel("solverDensity", work, arrays);
      runParallel("mirrorWalls", wallWork, arrays);
      runParallel("solverAccelerate", work, arrays);
      if (this.physics.transportVelocity) runParallel("solverTransport", work, arrays);
      if (this.physics.cleanSurface) runParallel("solverWallContact", work, arrays);
    }
  }

  /** Flat, with `dim` values per particle. */
  read(what: "positions" | "velocities" | "accelerations"): Float32Array {
    const { domain, types } = this.particles;
    const frame = new Float32Array(types.length * domain.dim);
    readPoints(
      {
        positions: this.system.arrays.points,
        velocities: this.system.arrays.motion,
        accelerations: this.system.arrays.accelerations,
      }[what],
      frame,
      domain.dim,
    );
    return frame;
  }

  densities(): Float32Array {
    return new Float32Array(this.particles.types.length).map((_, i) => 1 + this.system.arrays.state[4 * i + 3]);
  }

  /** Stops everything where it is, walls too. */
  halt(): void {
    this.system.arrays.motion.fill(0);
  }

  /** All that later steps depend on. Any two solvers that restore it go on alike, bit for bit. */
  snapshot(): Float32Array {
    const saved = new Float32Array(this.evolving.length * this.system.arrays.motion.length);
    for (const [k, array] of this.evolving.entries()) saved.set(array, k * array.length);
    return saved;
  }

  restore(saved: Float32Array): void {
    for (const [k, array] of this.evolving.entries())
      array.set(saved.subarray(k * array.length, (k + 1) * array.length));
    this.system.arrays.stale[0] = 1;
  }

  private get evolving(): Float32Array[] {
    const { points, state, motion, accelerations, carries } = this.system.arrays;
    return [points, state, motion, accelerations, carries];
  }

  private packForce(force: SimpleForce | undefined): Float32Array {
    const packed = this.arena.allocate(Float32Array, FORCE_LENGTH);
    if (force?.kind === "constant") packed.set(force.value);
    if (force?.kind === "step") {
      packed.set(force.below);
      packed.set(force.above, 4);
      packed[8 + force.axis] = 1;
      packed[12] = force.threshold;
    }
    return packed;
  }
}
