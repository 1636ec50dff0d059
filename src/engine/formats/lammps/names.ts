// It runs in a browser.

/** LAMMPS's examples call their output dump.NAME or dump.STEP, so there the kind comes first. `path` may be a bare name. */
export function isNamedAsDump(path: string): boolean {
  return /(^|[\\/])dump\d*\.[^\\/]*$/i.test(path) && !/\.(gz|bin|png|jpg|mp4|json|ya?ml|py|log)$/i.test(path);
}
