// What every reader of particle files gives.
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";

/** The arrays that have one value for each particle. They are decoded on request. */
export interface Arrays {
  names: string[];
  read(name: string): ArrayLike<number>;
  /** As `read`, but words stay words. */
  labels?(name: string): ArrayLike<number | string>;
  /** False if a glance shows that the array is not of whole numbers. */
  mayBeWhole?(name: string): boolean;
}

export const NO_ARRAYS: Arrays = { names: [], read: () => [] };

/** What a file says of one axis of its domain. It may give the length alone. */
export interface StatedAxis {
  lower?: number;
  length: number;
  isPeriodic: boolean;
}

/** What a file says of its flow, besides the particles. */
export interface Statements {
  /** An axis is undefined where the box only follows the particles. */
  box?: (StatedAxis | undefined)[];
  /** Whether the box is slanted, so that a particle comes back beside the place where it left. */
  isTilted?: boolean;
  gravity?: number[];
  density?: number;
  /** Sentences on what its reader has left out. */
  remarks?: string[];
}

/** One frame as a file has it. */
export interface Cloud {
  /** [particles × components] */
  positions: ArrayLike<number>;
  components: 2 | 3;
  arrays: Arrays;
  /** The names under which the time was looked for. */
  fields?: string[];
  time?: number;
  /** The solver's step, or another number that rises evenly with the time. */
  step?: number;
  stated?: Statements;
  /** The unit of length, if the file names one. */
  unit?: string;
  /** The file's title, or the name of its layout, by which its solver may be known. */
  signature?: string;
  /** Whether its points are the corners of lines, faces or cells. */
  isMesh?(): boolean;
  /** For a frame that was joined from pieces, the piece of each particle. */
  pieces?: ArrayLike<number>;
}

export const countOf = ({ positions, components }: Pick<Cloud, "positions" | "components">) =>
  positions.length / components;

export const rowsById = (ids: ArrayLike<number>) => new Map(Array.from(ids, (id, row) => [id, row]));

/** Frames in one file. It can be read until the reader that gave it moves on. */
export interface FrameSet {
  /** Its name within its file. It is empty if the file holds no other frames. */
  name: string;
  length: number;

  frame(index: number): Cloud;
}

/** The arrays that the user has named, in place of those that their names suggest. */
export interface ChosenArrays {
  idArray?: string;
  typeArray?: string;
  timeArray?: string;
}

export interface ReadContext {
  chosen: ChosenArrays;
  /** A new path in a folder that is removed when the job ends. */
  scratchPath(): string;
  /** Call often in long work. It throws if the job is cancelled. */
  report(): Promise<void>;
}

export type Reader = (path: string, context: ReadContext) => AsyncGenerator<FrameSet>;

export function singleFrame(cloud: Cloud): FrameSet {
  return { name: "", length: 1, frame: () => cloud };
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

export function refuseTooManyFrames(path: string | undefined, count: number): void {
  if (count > LIMITS.frames) {
    throw new InputError(
      path,
      `There are more than ${LIMITS.frames.toLocaleString("en")} frames, which is the limit.`,
      "Import a part of them.",
    );
  }
}

/** A number as C, Fortran or Python print it, NaN and infinity included. */
export function parseNumber(text: string): number | undefined {
  if (/^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i.test(text)) return Number(text.replace(/d/i, "e"));
  if (/^[+-]?(nan(\(ind\))?|inf(inity)?)$/i.test(text)) return Number.NaN;
  return undefined;
}
