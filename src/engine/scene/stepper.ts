// What moves the particles of a scene, and what watches them.

/** p Δt²/ρ at a point, and whether the point is beside the air. */
export type SolvedPressure = (point: ArrayLike<number>) => { value: number; isNearAir: boolean };

/** How the guide's pressure solve is made. */
export interface GuideSettings {
  /** A particle is weighed this many times its last move ahead of where it is. */
  lead: number;
  /** A cell whose fill is over `fullest` loses the share `swell` of that excess in each step. */
  swell: number;
  fullest: number;
  /** In place of `fullest`, where the liquid moves fast. */
  fullestIfFast?: number;
  /** A cell under the surface whose fill is below 1 makes up this share of that in each step. */
  shrink?: number;
  /** The liquid under the surface makes up this share of what its mean fill has lost since the start, in each step. */
  restore?: number;
  /** A particle loses this share of its move against the grid's in each step, where the liquid is nearly at rest. */
  calm?: number;
  /** Whether the surface is placed by the distance that a fill stands for. Otherwise the fill is taken as linear. */
  isSurfaceByDistance?: boolean;
  /** Whether the liquid comes off a wall, where it would otherwise be held by suction. */
  leavesWalls?: boolean;
  /** Whether a viscous step follows, in a scene whose viscosity counts. */
  isViscous?: boolean;
  /** In place of `shrink`, in a thick liquid. */
  shrinkIfThick?: number;
}

/** The solver, a model with its relaxation, or the replay of stored frames. */
export interface Stepper {
  /**
   * The positions at `time`, which counts from the first frame and never goes back.
   * @throws BlowUpError
   */
  advanceTo(time: number): Float32Array | Promise<Float32Array>;
  /** The positions a short while before those, where the frames lie too far apart to give a velocity. */
  readonly justBefore?: {
    positions: Float32Array;
    interval: number;
    /** In a thick liquid: the same less what viscosity adds to the next move, which is what the guide solves from. */
    forPressure?: Float32Array;
  };
  /** That of the frame that the last step started from, if that step had to solve for it. */
  solvedPressure?(): SolvedPressure | undefined;
  /** The guide whose one solve is the whole pressure of these frames, as it is for `liquid`. */
  readonly guide?: GuideSettings;
  /** The moves that a guard stopped at a wall in the last step. Absent without a guard. */
  readonly wallStops?: number;
}

export interface Frame {
  /** 1 for the first frame that was computed, and 0 and below for those that the run started from. */
  step: number;
  time: number;
  positions: Float32Array;
  /** The solver's frame of the same time, if there is one. */
  reference?: Float32Array;
  /** The step at which each particle has passed through a wall so far, or 0. It is valid only during the call. */
  leakedAt?: Int32Array;
}

/** It sees each frame in turn. `stepper` has just made it, unless the run started from it. */
export interface Observer {
  see(frame: Frame, stepper?: Stepper): void;
}

/** Stored frames, which lie `frameTime` apart. */
export function replay(
  frameAt: (index: number) => Float32Array,
  frameTime: number,
  guide?: GuideSettings,
  justBefore?: (index: number) => Stepper["justBefore"],
): Stepper {
  let index = 0;
  return {
    guide,
    get justBefore() {
      return justBefore?.(index);
    },
    advanceTo(time) {
      index = Math.round(time / frameTime);
      return frameAt(index);
    },
  };
}

/** Rounded so that 3 × 0.1 is 0.3. A scene that was cut from a longer run goes by that run's clock. */
export const timeOfFrame = (index: number, frameTime: number, { startTime = 0 }: { startTime?: number } = {}) =>
  Number((startTime + index * frameTime).toPrecision(12));
