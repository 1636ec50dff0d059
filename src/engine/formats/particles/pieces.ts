// Frames that come in pieces: from the ranks of a parallel run, or as bodies with names.
import { InputError } from "../../base/errors.ts";
import { type Cloud, checkCount, countOf, type FrameSet, NO_ARRAYS } from "./cloud.ts";

/** The array that names each particle's body, in a frame that was joined from bodies. */
export const BODY_ARRAY = "body";
/** Pieces within pieces are numbered as digits of this base. */
const INNER_PIECES = 1024;

function joined(parts: ArrayLike<number>[]): Float64Array {
  const whole = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

const repeated = (cloud: Cloud, value: number) => new Float64Array(countOf(cloud)).fill(value);

/** The pieces of one frame, end to end. An array counts only if every piece with particles has it. */
export function joinClouds(path: string, pieces: Cloud[]): Cloud {
  if (pieces.length === 1) return pieces[0];
  const clouds = pieces.filter((cloud) => countOf(cloud) > 0);
  const [first] = clouds;
  if (!first) return pieces[0] ?? { positions: [], components: 3, arrays: NO_ARRAYS };
  if (clouds.some(({ components, unit }) => components !== first.components || unit !== first.unit))
    throw new InputError(path, "The pieces of this frame differ in their axes or units.", "Save them in the same way.");
  checkCount(
    path,
    clouds.reduce((sum, cloud) => sum + countOf(cloud), 0),
  );
  const all = clouds.map(({ arrays }) => arrays);
  return {
    ...first,
    positions: joined(clouds.map(({ positions }) => positions)),
    pieces: joined(
      pieces.map((cloud, k) => repeated(cloud, k).map((_, i) => k + INNER_PIECES * (cloud.pieces?.[i] ?? 0))),
    ),
    isMesh: () => clouds.every((cloud) => cloud.isMesh?.()),
    arrays: {
      names: first.arrays.names.filter((name) => all.every(({ names }) => names.includes(name))),
      read: (name) => joined(all.map((arrays) => arrays.read(name))),
      labels: (name) => all.flatMap((arrays) => Array.from(arrays.labels?.(name) ?? arrays.read(name))),
      mayBeWhole: first.arrays.mayBeWhole,
    },
  };
}

/** Each body's name becomes a type, in `BODY_ARRAY`. */
export function joinBodies(path: string, bodies: [name: string, cloud: Cloud][]): Cloud {
  const labelled = bodies.map(([body, cloud], k): Cloud => {
    const { arrays } = cloud;
    return {
      ...cloud,
      arrays: {
        names: [...arrays.names, BODY_ARRAY],
        read: (name) => (name === BODY_ARRAY ? repeated(cloud, k) : arrays.read(name)),
        labels: (name) =>
          name === BODY_ARRAY ? new Array(countOf(cloud)).fill(body.toLowerCase()) : arrays.read(name),
      },
    };
  });
  return joinClouds(path, labelled);
}

/** The same for sets of frames, which are named after their bodies. A body with one frame stands in all. */
export function joinBodiesOverTime(path: string, bodies: FrameSet[]): FrameSet {
  const length = Math.max(...bodies.map((body) => body.length));
  if (bodies.some((body) => body.length !== length && body.length > 1))
    throw new InputError(path, "Its bodies have different numbers of steps.", "Save each body in a file of its own.");
  const lead = bodies.findIndex((body) => body.length === length);
  const frame = (index: number) => {
    const clouds = bodies.map((body): [string, Cloud] => [body.name, body.frame(body.length > 1 ? index : 0)]);
    const { time, step, stated } = clouds[lead][1];
    return { ...joinBodies(path, clouds), time, step, stated };
  };
  return { name: "", length, frame };
}

/** The cloud without the particles that `isDropped` marks. */
export function without(cloud: Cloud, isDropped: ArrayLike<number>): Cloud {
  const rows = new Int32Array(countOf(cloud)).map((_, i) => i).filter((i) => !isDropped[i]);
  if (rows.length === countOf(cloud)) return cloud;
  const { positions, components, arrays, pieces } = cloud;
  const pick = <T>(values: ArrayLike<T>) => Array.from(rows, (row) => values[row]);
  return {
    ...cloud,
    positions: new Float64Array(rows.length * components).map(
      (_, k) => positions[rows[Math.floor(k / components)] * components + (k % components)],
    ),
    pieces: pieces && pick(pieces),
    arrays: {
      ...arrays,
      read: (name) => pick(arrays.read(name)),
      labels: (name) => pick(arrays.labels?.(name) ?? arrays.read(name)),
    },
  };
}
