/** Input past any of these is refused before work starts. docs/formats.md lists them. */
export const LIMITS = {
  particles: 2_000_000,
  /** metadata.json, config.yaml, force.py and params_tree.pkl. */
  smallFileBytes: 4 * 2 ** 20,
  /** Weights, and the series of a run. */
  largeFileBytes: 500 * 2 ** 20,
  /** The connectivity radius, in dx. */
  radius: 8,
  /** The distance of the bounds from the origin, in dx. Past it, float32 cannot place a particle to 1% of dx. */
  reach: 100_000,
} as const;
