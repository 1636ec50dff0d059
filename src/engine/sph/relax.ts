// The relaxation as the library offers it, for the frames of any simulator.
import { InputError } from "../base/errors.ts";
import { type Handle, handleFor } from "../base/handle.ts";
import { parseSettings } from "../base/parsing.ts";
import { displacements, firstNonFinite, shift } from "../space/domain.ts";
import {
  blamingSpacing,
  checkFrame,
  type GivenParticles,
  givenParticles,
  type ParticleOptions,
  spaceSettings,
} from "../space/given.ts";
import { FLUID } from "../space/particles.ts";
import { type MethodName, methodOf, type Relaxation } from "./relaxation.ts";
import { Relaxer } from "./relaxer.ts";
import { relaxationFrom, relaxationSettings } from "./settings.ts";

export interface RelaxerOptions extends ParticleOptions {
  alpha: number;
  /** Default: 1. */
  loops?: number;
  /** Default: 0. */
  beta?: number;
  /** Default: the paper's. The others look for a free surface in the first `previous`. */
  method?: MethodName;
}

/** One frame, and how to relax it. */
export interface RelaxOptions<T extends ArrayLike<number> = Float32Array> extends RelaxerOptions {
  /** The frame, with the walls where they belong. */
  positions: T;
  /** The frame before. The viscous term and the conserving method need it. */
  previous?: ArrayLike<number>;
}

/** Relaxes frame after frame of one set of particles, and keeps its memory in between. */
export interface FrameRelaxer extends Handle {
  /** Returns new positions, in which only fluid has moved: a Float32Array for a Float32Array, and otherwise a Float64Array. */
  relax(positions: Float32Array, previous?: ArrayLike<number>): Float32Array;
  relax(positions: Float64Array | readonly number[], previous?: ArrayLike<number>): Float64Array;
}

const relaxerSettings = relaxationSettings.required({ alpha: true }).extend(spaceSettings.shape);

let hasWarned = false;

/** A loop would repeat the warning at every frame, so a process gives it once. */
function missPrevious({ beta, method }: Relaxation): void {
  if (beta > 0) throw new InputError(undefined, "beta needs the velocities.", "Give the frame before as previous.");
  if (!methodOf(method).finish || hasWarned) return;
  hasWarned = true;
  process.emitWarning(
    `The ${method} method needs the frame before. Without it, the frame is relaxed but its energy is not kept. Give that frame as previous.`,
    { code: "NEURAL_SPH_NO_PREVIOUS" },
  );
}

/** The kernels work in float32, so only their moves are added to the program's own numbers. */
function movesOf(
  { particles, rows, localFrame }: GivenParticles,
  relaxer: Relaxer,
  positions: ArrayLike<number>,
  previous: ArrayLike<number>,
): Float64Array {
  const { dim } = particles.domain;
  const start = localFrame(positions);
  const relaxed = start.slice();
  blamingSpacing(particles.dx, () => relaxer.relax(relaxed, localFrame(previous)));
  if (firstNonFinite(relaxed) >= 0) throw new InputError(undefined, "The relaxation diverged.", "Use a smaller alpha.");
  const moves = displacements(particles.domain, relaxed, start);
  const allMoves = new Float64Array(positions.length);
  for (let k = 0; k < moves.length; k++) allMoves[rows[Math.floor(k / dim)] * dim + (k % dim)] = moves[k];
  return allMoves;
}

/** The first frame fixes the number of particles and, without `bounds`, the domain. */
export function createRelaxer({ types, ...rest }: RelaxerOptions): FrameRelaxer {
  const settings = parseSettings(relaxerSettings, rest);
  const relaxation = relaxationFrom(settings);
  const { dim } = settings;
  let given: GivenParticles | undefined;
  let relaxer: Relaxer | undefined;
  const { handle, checkOpen } = handleFor("relaxer", () => relaxer?.[Symbol.dispose]());

  function relaxFrame(positions: ArrayLike<number>, previous?: ArrayLike<number>): Float32Array | Float64Array {
    checkOpen();
    checkFrame("positions", positions, dim, given && given.allTypes.length * dim);
    if (previous) checkFrame("previous", previous, dim, positions.length);
    else missPrevious(relaxation);
    given ??= givenParticles(settings, types, positions);
    const result = positions instanceof Float32Array ? positions.slice() : Float64Array.from(positions);
    if (!given) return result;
    relaxer ??= new Relaxer(given.particles, relaxation);
    shift(given.domain, positions, movesOf(given, relaxer, positions, previous ?? positions), result);
    for (let k = 0; k < result.length; k++)
      if (given.allTypes[Math.floor(k / dim)] !== FLUID || relaxation.loops === 0) result[k] = positions[k];
    return result;
  }
  return { ...handle, relax: relaxFrame as FrameRelaxer["relax"] };
}

/** Relaxes one frame, as a relaxer does that is made for it and then closed. */
export function relax(options: RelaxOptions<Float32Array>): Float32Array;
export function relax(options: RelaxOptions<Float64Array | readonly number[]>): Float64Array;
export function relax({
  positions,
  previous,
  ...options
}: RelaxOptions<ArrayLike<number>>): Float32Array | Float64Array {
  using relaxer = createRelaxer(options);
  return relaxer.relax(positions as Float64Array, previous);
}
