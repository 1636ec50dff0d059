// What moves a scene in the solver: the tank's frame, its bodies, and the zone that absorbs waves.
import { BodyParticles } from "../scene/body-particles.ts";
import { cross, plus, UNIT_VECTORS, ZERO } from "../scene/motion.ts";
import { movingBodies, type Scene } from "../scene/scene.ts";
import { dampingOf, frameFieldAt, gravityOf } from "../scene/tank-frame.ts";
import { FLUID, type Particles } from "../space/particles.ts";

/** The solver's step is so short that the tank's motion and the damping can be worked out for several at once. */
const STEPS_AT_ONCE = 10;
/** Where the layout of a force in compute/assembly/pairs.ts has its flag, and its two matrices. */
const FORCE = { turns: 13, ofPlace: 16, ofVelocity: 28 };
export const FORCE_LENGTH = 40;

export const isDriven = (scene: Scene) => Boolean(scene.motion ?? scene.absorb) || movingBodies(scene).length > 0;

interface Arrays {
  points: Float32Array;
  motion: Float32Array;
  force: Float32Array;
}

export class SolverDrive {
  private readonly bodies: BodyParticles;
  private readonly damping: ((x: number) => number) | undefined;
  /** The bodies' places before and after a step, in full precision, because their difference is a speed. */
  private places: Float64Array[];
  private steps = 0;

  /** `start` is the frame at time 0. */
  constructor(
    private readonly scene: Scene,
    private readonly particles: Particles,
    start: Float32Array,
    private readonly dt: number,
  ) {
    this.bodies = new BodyParticles(scene, particles, start);
    this.damping = dampingOf(scene);
    this.places = [0, 1].map(() => new Float64Array(this.bodies.bodies.length > 0 ? 4 * particles.types.length : 0));
    this.bodies.place(this.places[1], 0, 4);
  }

  /** Sets the bodies' velocities over the next step, and the force for the next few. */
  beforeStep({ points, motion, force }: Arrays): void {
    const { scene, dt, damping } = this;
    const time = ++this.steps * dt;
    const [before, after] = this.places.reverse();
    this.bodies.place(after, time, 4);
    for (const { ids } of this.bodies.bodies)
      for (const i of ids) for (let k = 4 * i; k < 4 * i + 3; k++) motion[k] = (after[k] - before[k]) / dt;

    const middle = time + ((STEPS_AT_ONCE - 1) * dt) / 2;
    const field = this.steps % STEPS_AT_ONCE === 1 && frameFieldAt(scene, middle, STEPS_AT_ONCE * dt);
    if (field) {
      force.set(plus(gravityOf(scene), field.offset));
      force[FORCE.turns] = Number(scene.motion?.turn !== undefined);
      for (const [k, unit] of UNIT_VECTORS.entries()) {
        force.set(field.columns[k], FORCE.ofPlace + 4 * k);
        force.set(plus(ZERO, cross(field.spin, unit), -2), FORCE.ofVelocity + 4 * k);
      }
    }

    const { types } = this.particles;
    for (let i = 0; damping && this.steps % STEPS_AT_ONCE === 0 && i < types.length; i++) {
      const rate = types[i] === FLUID ? damping(points[4 * i]) : 0;
      for (let k = 4 * i; rate > 0 && k < 4 * i + 3; k++) motion[k] *= Math.exp(-rate * STEPS_AT_ONCE * dt);
    }
  }
}
