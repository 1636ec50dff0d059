// The quintic spline. The kernels have their own copy of its shape, in compute/assembly/quintic.ts.

/** The kernel's radius, in units of h. */
export const SUPPORT = 3;

/** W without σ/h^D, at q = r/h. */
export function quintic(q: number): number {
  const fifth = (x: number) => (x > 0 ? x * x * x * x * x : 0);
  return fifth(3 - q) - 6 * fifth(2 - q) + 15 * fifth(1 - q);
}

/** σ, by dimension. */
export const NORMALISATION = { 2: 7 / (478 * Math.PI), 3: 3 / (359 * Math.PI) } as const;

/** The paper counts a fluid as physical while its density stays in this band. */
export const DENSITY_BAND = { lower: 0.98, upper: 1.02 } as const;

/** m W at a distance of `q` spacings.  */
export function kernelWeight(q: number, dim: 2 | 3): number {
  return NORMALISATION[dim] * quintic(q);
}
