// The constants of the quintic spline, whose shape is in compute/assembly/quintic.ts. Here h = dx.

/** In units of h. */
export const SUPPORT = 3;

/** σ, by dimension. */
export const NORMALISATION = { 2: 7 / (478 * Math.PI), 3: 3 / (359 * Math.PI) } as const;

/** The paper counts a fluid as physical while its density stays in this band. */
export const DENSITY_BAND = { lower: 0.98, upper: 1.02 } as const;
