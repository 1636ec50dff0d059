// What every reader of particle files gives, and how it knows an array by its name.
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";

/** Whose numbering the particle types follow. */
export type Scheme = "lagrangebench" | "jax-sph" | "dualsphysics" | "gns" | "unknown";

/** One frame as a file has it. */
export interface Cloud {
  /** [particles × components] */
  positions: ArrayLike<number>;
  components: 2 | 3;
  ids?: ArrayLike<number>;
  labels?: { field: string; scheme: Scheme; values: ArrayLike<number | string> };
  time?: number;
  /** The unit of length, if the file names one. */
  unit?: string;
}

/** Frames in one file. It can be read until the reader that gave it moves on. */
export interface FrameSet {
  /** Its name within its file. It is empty if the file holds no other frames. */
  name: string;
  length: number;
  /** Whether the file is one frame by its layout, so that others like it continue it. */
  single: boolean;
  frame(index: number): Cloud;
}

export interface ReadContext {
  /** A new path in a folder that is removed when the job ends. */
  scratchPath(): string;
  /** Call often in long work. It throws if the job is cancelled. */
  report(): Promise<void>;
}

export type Reader = (path: string, context: ReadContext) => AsyncGenerator<FrameSet>;

export function singleFrame(cloud: Cloud): FrameSet {
  return { name: "", length: 1, single: true, frame: () => cloud };
}

/** The file is sound, but holds something else. A folder may have such files beside its frames. */
export class NoParticlesError extends InputError {}

export function checkCount(path: string, count: number): void {
  if (count > LIMITS.particles) {
    throw new InputError(
      path,
      `It has ${count.toLocaleString("en")} particles, over the limit of ${LIMITS.particles.toLocaleString("en")}.`,
      "Use a coarser resolution, or a part of the domain.",
    );
  }
}

/** The name in lower case, with only letters and digits. */
export function plainName(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9]/g, "");
}

/** Each list is in the order of preference. */
const NAMES = {
  positions: ["position", "positions", "pos", "r", "points", "coordinates", "coords", "xyz", "x"],
  ids: ["idp", "id", "ids", "particleid", "particleids", "pid", "gid", "globalid", "globalids", "index"],
  labels: ["particletype", "particletypes", "tag", "tags", "type", "types"],
  time: ["timevalue", "time", "times", "t"],
};

export function isWanted(name: string): boolean {
  return Object.values(NAMES).some((names) => names.includes(plainName(name)));
}

/** The one of `names` that plays `role`. */
export function nameFor(role: keyof typeof NAMES, names: string[]): string | undefined {
  return NAMES[role].flatMap((known) => names.filter((name) => plainName(name) === known))[0];
}

function schemeOf(field: string, names: string[]): Scheme {
  const plain = plainName(field);
  if (plain.startsWith("tag")) return "jax-sph";
  if (plain.startsWith("particletype")) return "lagrangebench";
  return names.some((name) => ["idp", "mk", "rhop"].includes(plainName(name))) ? "dualsphysics" : "unknown";
}

/** The ids and the types among a file's per-particle arrays. `read` gives one by its name. */
export function knownArrays<L extends ArrayLike<number | string>>(
  names: string[],
  readIds: (name: string) => ArrayLike<number>,
  readLabels: (name: string) => L = readIds as (name: string) => ArrayLike<number> as (name: string) => L,
): Pick<Cloud, "ids" | "labels"> {
  const [ids, field] = [nameFor("ids", names), nameFor("labels", names)];
  return {
    ids: ids === undefined ? undefined : readIds(ids),
    labels: field === undefined ? undefined : { field, scheme: schemeOf(field, names), values: readLabels(field) },
  };
}

function joined<T>(parts: ArrayLike<T>[]): T[] {
  return parts.flatMap((part) => Array.from(part));
}

/** The pieces of one frame, end to end. An array counts only if every piece has it. */
export function joinClouds(path: string, pieces: Cloud[]): Cloud {
  const clouds = pieces.filter(({ positions }) => positions.length > 0);
  if (clouds.length < 2) return clouds[0] ?? { positions: [], components: 3 };
  const [first] = clouds;
  const length = clouds.reduce((sum, cloud) => sum + cloud.positions.length, 0);
  checkCount(path, length / 3);
  const positions = new Float64Array(length);
  clouds.reduce((at, cloud) => {
    positions.set(cloud.positions, at);
    return at + cloud.positions.length;
  }, 0);
  const labels = clouds.flatMap((cloud) => cloud.labels ?? []);
  return {
    ...first,
    positions,
    ids: clouds.every(({ ids }) => ids) ? joined(clouds.map(({ ids }) => ids ?? [])) : undefined,
    labels:
      labels.length === clouds.length
        ? { ...labels[0], values: joined(labels.map(({ values }) => values)) }
        : undefined,
  };
}

/** A number as C, Fortran or Python print it, NaN and infinity included. */
export function parseNumber(text: string): number | undefined {
  if (/^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i.test(text)) return Number(text.replace(/d/i, "e"));
  if (/^[+-]?(nan(\(ind\))?|inf(inity)?)$/i.test(text)) return Number.NaN;
  return undefined;
}
