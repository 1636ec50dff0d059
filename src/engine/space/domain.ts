/** A box, and which of its axes wrap around. Frames in it are flat arrays [particles × dim]. */
export interface Domain {
  dim: 2 | 3;
  lower: number[];
  upper: number[];
  periodic: boolean[];
}

/** The domain with [lower, upper] along each axis. */
export function domainWithin(bounds: readonly (readonly number[])[], periodic: boolean[]): Domain {
  const [lower, upper] = [0, 1].map((end) => bounds.map((edges) => edges[end]));
  return { dim: bounds.length === 2 ? 2 : 3, lower, upper, periodic };
}

export function boundsOf({ lower, upper }: Domain): number[][] {
  return lower.map((least, axis) => [least, upper[axis]]);
}

export function extent(domain: Domain, axis: number): number {
  return domain.upper[axis] - domain.lower[axis];
}

/** The period of each axis, and 0 for an open one. */
export function periods(domain: Domain): number[] {
  return domain.periodic.map((periodic, axis) => (periodic ? extent(domain, axis) : 0));
}

export function minimumImage(difference: number, period: number): number {
  return period > 0 && Math.abs(difference) > period / 2
    ? difference - period * Math.round(difference / period)
    : difference;
}

/** out = a - b for each particle, by minimum image. */
export function displacements(
  domain: Domain,
  a: ArrayLike<number>,
  b: ArrayLike<number>,
  out = new Float64Array(a.length),
): Float64Array {
  for (let k = 0; k < a.length; k++) out[k] = a[k] - b[k];
  for (let axis = 0; axis < domain.dim; axis++) {
    if (!domain.periodic[axis]) continue;
    const period = extent(domain, axis);
    for (let k = axis; k < a.length; k += domain.dim) out[k] = minimumImage(out[k], period);
  }
  return out;
}

/** Σ ‖a - b‖² over the particles, by minimum image. */
export function squaredDistance(domain: Domain, a: Float32Array, b: Float32Array): number {
  const { dim } = domain;
  let sum = 0;
  for (const [axis, period] of periods(domain).entries()) {
    for (let k = axis; k < a.length; k += dim) {
      const gap = minimumImage(a[k] - b[k], period);
      sum += gap * gap;
    }
  }
  return sum;
}

/** out = positions + by, wrapped into [lower, upper) on the periodic axes. */
export function shift<T extends Float32Array | Float64Array>(
  domain: Domain,
  positions: ArrayLike<number>,
  by: ArrayLike<number>,
  out: T,
): T {
  if (!domain.periodic.includes(true)) {
    for (let k = 0; k < out.length; k++) out[k] = positions[k] + by[k];
    return out;
  }
  for (const [axis, period] of periods(domain).entries()) {
    const lower = domain.lower[axis];
    const upper = out instanceof Float32Array ? Math.fround(domain.upper[axis]) : domain.upper[axis];
    for (let k = axis; k < out.length; k += domain.dim) {
      const x = positions[k] + by[k];
      out[k] = period > 0 ? x - period * Math.floor((x - lower) / period) : x;
      // A point just below the lower edge rounds onto the upper one.
      if (period > 0 && out[k] >= upper) out[k] = lower;
    }
  }
  return out;
}

/** The length of each of the flat `vectors`. */
export function lengths(vectors: ArrayLike<number>, dim: number): Float32Array {
  const out = new Float32Array(vectors.length / dim);
  for (let i = 0; i < out.length; i++) {
    let squares = 0;
    for (let k = i * dim; k < (i + 1) * dim; k++) squares += vectors[k] * vectors[k];
    out[i] = Math.sqrt(squares);
  }
  return out;
}

/** The smallest open box around a frame. */
export function boundingBox(dim: 2 | 3, positions: ArrayLike<number>): Domain {
  const lower = new Array<number>(dim).fill(Infinity);
  const upper = new Array<number>(dim).fill(-Infinity);
  for (let k = 0; k < positions.length; k++) {
    lower[k % dim] = Math.min(lower[k % dim], positions[k]);
    upper[k % dim] = Math.max(upper[k % dim], positions[k]);
  }
  return { dim, lower, upper, periodic: lower.map(() => false) };
}

/** The index of the first value that is NaN or infinite, or -1. */
export function firstNonFinite(values: ArrayLike<number>): number {
  for (let k = 0; k < values.length; k++) if (!Number.isFinite(values[k])) return k;
  return -1;
}
