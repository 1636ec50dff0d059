/** Input past any of these is refused before work starts. docs/formats.md lists them. */
export const LIMITS = {
  particles: 2_000_000,
  /** The most frames of one import, and the most entries of one archive. */
  frames: 1_000_000,
  /** The most bytes that one archive unpacks to, and that the positions of one import take. */
  unpackedBytes: 200e9,
  /** A gzipped file unpacks to at most this many bytes, or this many times its size if that is more. Frames pack about 3 to 10 times. */
  gzipped: { bytes: 500 * 2 ** 20, ratio: 50 },
  /** One VTK file, and one table. A string cannot be much longer. */
  frameFileBytes: 500 * 2 ** 20,
  tableBytes: 250 * 2 ** 20,
  /** The table of a motion. */
  motionTableBytes: 50 * 2 ** 20,
  /** One array of Python objects, which has to be read whole. */
  pickleBytes: 2e9,
  /** metadata.json, config.yaml, force.py and params_tree.pkl. */
  smallFileBytes: 4 * 2 ** 20,
  /** The characters of a case that is edited in the app. */
  caseCharacters: 65_536,
  /** Weights, a geometry file, and the series of a run. */
  largeFileBytes: 500 * 2 ** 20,
  /** The triangles or segments of one geometry file, and the time that a STEP file may take to become those. */
  facets: 2_000_000,
  stepSeconds: 120,
  /** The runs of one sweep, which is also as many tasks as Slurm usually takes in one array. */
  sweepRuns: 1000,
  /** The connectivity radius, in dx. */
  radius: 8,
  /** The distance of the bounds from the origin, in dx. Past it, float32 cannot place a particle to 1% of dx. */
  reach: 100_000,
  /** The voxels on which the pressure solve finds the walls. Each takes 7 bytes while it does. */
  voxels: 2 ** 28,
} as const;
