// A case at one resolution: its particles, its physics, and the state that a run starts from.

import type { Ticker } from "../base/job.ts";
import { normals } from "../base/random.ts";
import { durationOf, originOf, sceneOf, startingVelocityOf } from "../formats/case/case-scene.ts";
import type { Case } from "../formats/case/schema.ts";
import { tankRange } from "../scene/motion-range.ts";
import { hasWalls, inScene, type Scene } from "../scene/scene.ts";
import { gravityOf } from "../scene/tank-frame.ts";
import { shift } from "../space/domain.ts";
import { FLUID, MOVING_WALL, SOLID_WALL, WALL_LAYERS } from "../space/particles.ts";
import { type Physics, Solver, stableStep } from "../sph/solver.ts";
import { isDriven } from "../sph/solver-drive.ts";
import { type Layout, layOut, type Room } from "./layout.ts";
import { fittingSpacing } from "./spacing-limits.ts";

/** A case without a frame time of its own has this many steps in a frame. */
const STEPS_PER_FRAME = 100;
/** Past this many spacings from zero, float32 would blur the moves that the pressure is recovered from. */
const FURTHEST_CORNER = 4000;

export interface Setup extends Layout {
  case: Case;
  scene: Scene;
  physics: Physics;
  frameTime: number;
  stepsPerFrame: number;
}

/** What the scenes of a family share. */
export interface Shared {
  room?: Room;
  frameTime?: number;
  /** Whether the frames are in the case's coordinates. Otherwise their domain begins at 0, as LagrangeBench needs. */
  keepsCoordinates?: boolean;
}

/** The longest time between two frames from which gauges can recover a pressure, as a round number. */
export function gaugeInterval(given: Case, dx: number): number {
  const scene = sceneOf(given);
  const gravity = Math.hypot(...gravityOf(scene));
  // A jolt counts as no more than a few times gravity, because its whole impulse is given in one step anyway.
  const g = Math.max(gravity, Math.min(tankRange(scene, durationOf(given)).most, 4 * gravity || Infinity));
  const longest = Math.min(Math.sqrt((0.05 * dx) / g), (2.2 * dx) / given.speed);
  const decade = 10 ** Math.floor(Math.log10(longest));
  return Number((decade * ([8, 5, 4, 2.5, 2, 1.25].find((round) => round * decade <= longest) ?? 1)).toPrecision(3));
}

function timeSteps(given: Case, dx: number, shared?: number) {
  const stable = stableStep(dx, { ...given, force: sceneOf(given).acceleration as Physics["force"] });
  // In proportion to dx, which keeps the distance travelled per frame, in dx, that of the case.
  const scaled = (time: number | undefined) => time && (time * dx) / given.dx;
  const longest = Math.min(scaled(given.dt) ?? Infinity, 0.99 * stable);
  const frameTime = shared ?? (given.units ? (given.frameTime ?? gaugeInterval(given, dx)) : scaled(given.frameTime));
  if (frameTime === undefined) {
    const dt = Number(longest.toPrecision(3));
    return { dt, stepsPerFrame: STEPS_PER_FRAME, frameTime: STEPS_PER_FRAME * dt };
  }
  const stepsPerFrame = Math.ceil(frameTime / longest - 1e-6);
  return { dt: frameTime / stepsPerFrame, stepsPerFrame, frameTime };
}

export const frameTimeOf = (given: Case, dx: number) => timeSteps(given, dx).frameTime;

function cornerOf(given: Case, dx: number, keepsCoordinates?: boolean): number[] {
  const [origin, scene] = [originOf(given), sceneOf(given)];
  if (keepsCoordinates) return origin.map((x) => (Math.abs(x) < FURTHEST_CORNER * dx ? x : 0));
  return origin.map((_, axis) => (hasWalls(scene, axis) ? WALL_LAYERS * dx : 0));
}

export function setUp(given: Case, wantedDx = given.dx, shared: Shared = {}): Setup {
  const dx = fittingSpacing(sceneOf(given), wantedDx);
  const corner = cornerOf(given, dx, shared.keepsCoordinates);
  const scene = sceneOf(given, corner);
  const { dt, ...frame } = timeSteps(given, dx, shared.frameTime);
  const { speed, viscosity, backgroundPressure, artificialViscosity, densityEvolution, cleanSurface } = given;
  const physics = { dt, speed, viscosity, backgroundPressure, artificialViscosity, densityEvolution, cleanSurface };
  const force = scene.acceleration as Physics["force"];
  return {
    ...layOut(scene, dx, corner, shared.room ?? given),
    ...frame,
    case: given,
    scene,
    physics: {
      ...physics,
      force,
      ...(given.transportVelocity && { transportVelocity: true }),
      ...(isDriven(scene) && { driven: scene }),
    },
  };
}

/** The types of the particles that a dataset keeps. */
export const keptTypes = ({ kept, particles }: Layout) => kept.map((i) => particles.types[i]);

/** The case's starting velocity for the fluid, and the lid's speed for the lid. */
export function startingVelocities(
  { case: given, scene, particles: { domain, types } }: Setup,
  positions: Float32Array,
): Float32Array {
  const { dim } = domain;
  const components = startingVelocityOf(given);
  return positions.map((_, k) => {
    const [i, axis] = [Math.floor(k / dim), k % dim];
    if (types[i] === MOVING_WALL) return axis === 0 ? given.lid : 0;
    return (types[i] === FLUID && components[axis]?.(inScene(scene, positions.subarray(i * dim)))) || 0;
  });
}

/** How far particles start from their sites, in dx. None leaves its own cell, so none starts inside a wall. */
const JITTER = { deviation: 0.25, most: 0.49 };

/** Settling is this many frames' worth of steps. */
export const SETTLING_FRAMES = 6;
/** A background pressure evens out the spacing, and stopping the fluid this often drains its energy. */
const SETTLING = { backgroundPressure: 0.1, stepsPerHalt: 50, viscosity: 0.02 };

/** The particles' steps between two looks at whether the job was stopped. They take about a tenth of a second. */
const WORK_PER_REPORT = 200_000;

export async function advance(solver: Solver, steps: number, ticker: Ticker): Promise<void> {
  const slice = Math.ceil(WORK_PER_REPORT / solver.particles.types.length);
  for (let left = steps; left > 0; left -= slice) {
    ticker.during(() => solver.advance(Math.min(slice, left)));
    if (left > slice) await ticker.report();
  }
}

/** A relaxed arrangement: a jittered lattice, settled without force between still walls. */
async function settle(
  { particles, positions, mould, physics }: Setup,
  seed: string,
  ticker: Ticker,
): Promise<Float32Array> {
  const { domain, dx, types } = particles;
  const moves = normals(seed, positions.length).map((normal, k) =>
    types[Math.floor(k / domain.dim)] === FLUID
      ? Math.max(-JITTER.most, Math.min(JITTER.most, JITTER.deviation * normal)) * dx
      : 0,
  );
  const start = new Float32Array(positions.length + mould.length);
  start.set(shift(domain, positions, moves, positions.slice()));
  start.set(mould, positions.length);
  const moulded = new Int32Array(start.length / domain.dim).fill(SOLID_WALL);
  moulded.set(types);

  // The pace of sound alone sets this step, so that a thick or heavy fluid settles as fast as any other.
  const dt = stableStep(dx, { speed: physics.speed, viscosity: 0 });
  const calm = {
    ...physics,
    dt,
    force: undefined,
    driven: undefined,
    densityEvolution: false,
    cleanSurface: false,
    transportVelocity: false,
    artificialViscosity: 0,
    backgroundPressure: SETTLING.backgroundPressure,
    viscosity: (SETTLING.viscosity * dx * dx) / dt,
  };
  using solver = new Solver({ ...particles, types: moulded }, calm, start, new Float32Array(start.length));
  for (let steps = SETTLING.stepsPerHalt; steps <= SETTLING_FRAMES * STEPS_PER_FRAME; steps += SETTLING.stepsPerHalt) {
    await advance(solver, SETTLING.stepsPerHalt, ticker);
    solver.halt();
    if (steps % STEPS_PER_FRAME === 0) await ticker.tick();
  }
  return solver.read("positions").slice(0, positions.length);
}

/** A solver at time 0. It ticks once for each frame's worth of settling. */
export async function startRun(setup: Setup, seed: string, ticker: Ticker): Promise<Solver> {
  const positions = await settle(setup, seed, ticker);
  return new Solver(setup.particles, setup.physics, positions, startingVelocities(setup, positions));
}
