import type { Particles } from "../../space/particles.ts";

/** A way to relax a frame. Each runs the paper's loop, with these changes. It runs in a browser. */
export interface RelaxationMethod {
  /** What a person chooses it by. */
  label: string;
  /** A phrase that says how it differs. */
  summary: string;
  /** The loops with which the tuner sweeps α. */
  firstLoops: number;
  /** The share of the last loop's move that the next one adds. */
  momentum: number;
  /** Whether a gap attracts, in a flow without a free surface. */
  closesGaps: boolean;
  /**
   * A last correction of `frame`, in a flow without a free surface. `predicted` are the moves from `frameBefore` as they
   * were before the loops.
   */
  finish?(particles: Particles, predicted: Float64Array, frame: Float32Array, frameBefore: Float32Array): void;
}
