// It runs in a browser.

/** LAMMPS's examples call their output dump.NAME or dump.STEP, so there the kind comes first. `path` may be a bare name. */
export function isNamedAsDump(path: string): boolean {
  return /(^|[\\/])dump\d*\.[^\\/]*$/i.test(path) && !/\.(gz|bin|png|jpg|mp4|json|ya?ml|py|log)$/i.test(path);
}

/** The name that a gzipped file has once it is unpacked. A dump that is called dump.gz gets the extension of a dump. */
export const withoutGzip = (path: string) =>
  path.replace(/(?<=(?:^|[\\/])dump\d*)\.gz$/i, ".dump").replace(/\.gz$/i, "");
