import type { Domain } from "../../space/domain.ts";
import type { ExternalForce } from "../../space/force.ts";
import { AXES } from "../../space/formula.ts";

/** The mean and deviation along each axis, of plain differences between frames. */
export interface Statistics {
  mean: number[];
  std: number[];
}

/** One deviation for all the axes. */
export function quadraticMean(values: number[]): number {
  return Math.hypot(...values) / Math.sqrt(values.length);
}

/** Where a 2D flow lay in the 3D files that it was imported from: the axis across it, and the coordinate on that. */
export interface Plane {
  axis: number;
  at: number;
}

/** What a dataset says about its flow, apart from the frames themselves. */
export interface FlowMetadata {
  /** LagrangeBench's name for the case, such as `LDC`. */
  case?: string;
  domain: Domain;
  /** The particle spacing. */
  dx: number;
  /** Δt: the time between two frames. */
  frameTime: number;
  /** Particles closer than this share an edge. */
  radius: number;
  velocity: Statistics;
  acceleration: Statistics;
  force?: ExternalForce;
  plane?: Plane;
  /** Whether its moving walls are the solid bodies of a scene. */
  hasBodies?: boolean;
}

export function axisNames({ dim }: Pick<Domain, "dim">, plane: Plane | undefined): string[] {
  return AXES.filter((_, axis) => axis !== plane?.axis).slice(0, dim);
}

/** The plane of a 2D scene with z up. */
export const planeOf = ({ axes }: { axes: string[] }): Plane | undefined =>
  axes[1] === "z" ? { axis: 1, at: 0 } : undefined;
