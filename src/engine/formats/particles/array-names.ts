// The names that files commonly give to positions, ids, types and times.
import type { ReadContext } from "./cloud.ts";

/** The name in lower case, with only letters and digits. */
export function plainName(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9]/g, "");
}

/** Each list is in the order of preference. */
const NAMES = {
  positions: ["position", "positions", "pos", "r", "points", "coordinates", "coords", "xyz", "x"],
  ids: ["idp", "id", "ids", "particleid", "particleids", "pid", "gid", "globalid", "globalids", "uid", "index"],
  labels: ["particletype", "particletypes", "tag", "tags", "type", "types"],
  time: ["timevalue", "time", "times", "t"],
  velocity: ["velocity", "velocities", "vel", "v", "u"],
  density: ["rho", "rhop", "density", "dens"],
};

export function isWanted(name: string): boolean {
  const { positions, ids, labels, time } = NAMES;
  return [positions, ids, labels, time].some((names) => names.includes(plainName(name)));
}

/** Those of `names` that are among the plain names `known`, in the order of `known`. */
export function namesAmong(known: readonly string[], names: string[]): string[] {
  return known.flatMap((plain) => names.filter((name) => plainName(name) === plain));
}

export function namesFor(role: keyof typeof NAMES, names: string[]): string[] {
  return namesAmong(NAMES[role], names);
}

export function nameFor(role: keyof typeof NAMES, names: string[]): string | undefined {
  return namesFor(role, names)[0];
}

/** The name that a user means by `stated`, whatever its letter case. */
export function nameStated(stated: string, names: string[]): string | undefined {
  return names.includes(stated) ? stated : namesAmong([plainName(stated) || stated], names)[0];
}

export function timeName(names: string[], { chosen: { timeArray } }: ReadContext): string | undefined {
  if (timeArray !== undefined) return nameStated(timeArray, names);
  // A capital T alone is a temperature.
  return namesFor("time", names).find((name) => name !== "T");
}
