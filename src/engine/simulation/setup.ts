// A case at one resolution: its particles, its physics, and the state that a run starts from.

import type { Ticker } from "../base/job.ts";
import { normals } from "../base/random.ts";
import type { Case } from "../formats/case/case-file.ts";
import { parseSimpleForce } from "../formats/force/force-text.ts";
import { shift } from "../space/domain.ts";
import { formula } from "../space/formula.ts";
import { FLUID, MOVING_WALL, SOLID_WALL } from "../space/particles.ts";
import { type Physics, Solver, stableStep } from "../sph/solver.ts";
import { fittingSpacing, type Layout, layOut, type Placing } from "./layout.ts";

/** A case without a frame time of its own has this many steps in a frame. */
const STEPS_PER_FRAME = 100;

export interface Setup extends Layout {
  flow: Case;
  physics: Physics;
  frameTime: number;
  stepsPerFrame: number;
}

/** What the scenes of a family share. */
export interface Shared extends Placing {
  frameTime?: number;
}

function timeSteps(flow: Case, dx: number, shared?: number) {
  const stable = stableStep(dx, { ...flow, force: parseSimpleForce(flow.force, flow.size.length) });
  // In proportion to dx, which keeps the distance travelled per frame, in dx, that of the case.
  const scaled = (time: number | undefined) => time && (time * dx) / flow.dx;
  const longest = Math.min(scaled(flow.dt) ?? Infinity, 0.99 * stable);
  const frameTime = shared ?? scaled(flow.frameTime);
  if (frameTime === undefined) {
    const dt = Number(longest.toPrecision(3));
    return { dt, stepsPerFrame: STEPS_PER_FRAME, frameTime: STEPS_PER_FRAME * dt };
  }
  const stepsPerFrame = Math.ceil(frameTime / longest - 1e-6);
  return { dt: frameTime / stepsPerFrame, stepsPerFrame, frameTime };
}

export const frameTimeOf = (flow: Case, dx: number) => timeSteps(flow, dx).frameTime;

export function setUp(flow: Case, wantedDx = flow.dx, shared: Shared = {}): Setup {
  const dx = fittingSpacing(flow, wantedDx);
  const layout = layOut(flow, dx, shared);
  const given = parseSimpleForce(flow.force, flow.size.length);
  const force = given?.kind === "step" ? { ...given, threshold: given.threshold + layout.origin[given.axis] } : given;
  const { dt, ...frame } = timeSteps(flow, dx, shared.frameTime);
  const { speed, viscosity, backgroundPressure, artificialViscosity, densityEvolution, cleanSurface } = flow;
  const physics = { dt, speed, viscosity, backgroundPressure, artificialViscosity, densityEvolution, cleanSurface };
  return { ...layout, ...frame, flow, physics: { ...physics, force } };
}

/** The types of the particles that a dataset keeps. */
export const keptTypes = ({ kept, particles }: Layout) => kept.map((i) => particles.types[i]);

/** The case's flow for the fluid, and the lid's speed for the lid. */
export function startingVelocities(
  { flow, particles: { domain, types }, origin }: Setup,
  positions: Float32Array,
): Float32Array {
  const { dim } = domain;
  const components = flow.flow?.map((text) => formula(text, dim)) ?? [];
  return positions.map((_, k) => {
    const [i, axis] = [Math.floor(k / dim), k % dim];
    if (types[i] === MOVING_WALL) return axis === 0 ? flow.lid : 0;
    return (
      (types[i] === FLUID && components[axis]?.(origin.map((start, other) => positions[i * dim + other] - start))) || 0
    );
  });
}

/** How far particles start from their sites, in dx. None leaves its own cell, so none starts inside a wall. */
const JITTER = { deviation: 0.25, most: 0.49 };

/** Settling is this many frames' worth of steps. */
export const SETTLING_FRAMES = 6;
/** A background pressure evens out the spacing, and stopping the fluid this often drains its energy. */
const SETTLING = { backgroundPressure: 0.1, stepsPerHalt: 50, viscosity: 0.02 };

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
    densityEvolution: false,
    cleanSurface: false,
    artificialViscosity: 0,
    backgroundPressure: SETTLING.backgroundPressure,
    viscosity: (SETTLING.viscosity * dx * dx) / dt,
  };
  using solver = new Solver({ ...particles, types: moulded }, calm, start, new Float32Array(start.length));
  for (let steps = SETTLING.stepsPerHalt; steps <= SETTLING_FRAMES * STEPS_PER_FRAME; steps += SETTLING.stepsPerHalt) {
    ticker.during(() => solver.advance(SETTLING.stepsPerHalt));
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
