// The frames in a member's files, with its pieces joined and without copies of particles.
import { basename } from "node:path";
import { InputError } from "../../base/errors.ts";
import { namesAmong } from "../../formats/particles/array-names.ts";
import { type Cloud, NO_ARRAYS, type ReadContext } from "../../formats/particles/cloud.ts";
import { joinClouds, without } from "../../formats/particles/pieces.ts";
import { readerOf } from "../../formats/readers.ts";
import { solverOf } from "../conventions/solvers.ts";
import { copiesAmong } from "./cloud-overlap.ts";

/** The files of one part of one trajectory: a file for each frame, or one that has them all. */
export interface Member {
  files: string[];
  /** The numbers in the names of the files, or the times from an index. Either should rise evenly. */
  numbers?: number[];
  times?: number[];
  /** The other numbers in the names, which tell it from the other members of its group. */
  key?: number[];
  /** Members whose particles are joined, frame by frame. The other fields are then those of the longest. */
  pieces?: Member[];
}

export function joinedMember(pieces: Member[]): Member {
  const longest = pieces.reduce((best, piece) => (piece.files.length > best.files.length ? piece : best));
  return pieces.length === 1 ? longest : { ...longest, pieces };
}

export const filesOf = ({ files, pieces }: Member): string[] => pieces?.flatMap(filesOf) ?? files;

export interface Frames {
  /** Their name within their file. */
  name: string;
  length: number;
  /** The cloud's arrays can be read only until `use` returns. */
  visit<T>(index: number, use: (cloud: Cloud) => T | Promise<T>): Promise<T>;
}

const GHOST_ARRAYS = ["vtkghosttype", "vtkghostlevels"];

function withoutGhosts(cloud: Cloud, path: string): Cloud {
  const own = solverOf(cloud, basename(path))?.ghosts;
  const marks = namesAmong(own ? [own, ...GHOST_ARRAYS] : GHOST_ARRAYS, cloud.arrays.names);
  return marks.reduce((rest, mark) => without(rest, rest.arrays.read(mark)), cloud);
}

const withoutCopies = (cloud: Cloud) => (cloud.pieces ? without(cloud, copiesAmong(cloud, cloud.pieces)) : cloud);

async function* ownFrames({ files, times }: Member, context: ReadContext): AsyncGenerator<Frames> {
  const cleaned = (cloud: Cloud, path: string, index: number) => ({
    ...withoutCopies(withoutGhosts(cloud, path)),
    time: times?.[index] ?? cloud.time,
  });
  if (files.length === 1) {
    for await (const { name, length, frame } of readerOf(files[0])(files[0], context))
      yield { name, length, visit: async (index, use) => use(cleaned(frame(index), files[0], index)) };
    return;
  }
  yield {
    name: "",
    length: files.length,
    async visit(index, use) {
      const path = files[index];
      for await (const { length, frame } of readerOf(path)(path, context)) {
        if (length === 1) return await use(cleaned(frame(0), path, index));
        throw new InputError(
          path,
          `It has ${length} frames, and the files before it have one each.`,
          "Import it on its own.",
        );
      }
      throw new InputError(path, "It has no frames.", "Remove it.");
    },
  };
}

/** One set if the member has a file for each frame, and otherwise one for each set of frames in its file. */
export async function* framesOf(member: Member, context: ReadContext): AsyncGenerator<Frames> {
  const { pieces, numbers, files } = member;
  if (!pieces) return yield* ownFrames(member, context);
  const sources = pieces.map((piece) => framesOf(piece, context));
  try {
    const sets: Frames[] = [];
    for (const source of sources) sets.push((await source.next()).value as Frames);
    const length = Math.max(...sets.map((set) => set.length));
    /** A piece with one frame stands in all. A rank may write nothing while it has no particles. */
    const placeIn = (k: number, index: number) => {
      if (sets[k].length === length) return index;
      return sets[k].length === 1 ? 0 : (pieces[k].numbers?.indexOf(numbers?.[index] ?? Number.NaN) ?? -1);
    };
    yield {
      name: "",
      length,
      visit<T>(index: number, use: (cloud: Cloud) => T | Promise<T>) {
        const lead = sets.findIndex((set) => set.length === length);
        const next = (clouds: Cloud[]): T | Promise<T> => {
          const k = clouds.length;
          if (k === sets.length) {
            const { time, step } = clouds[lead];
            return use({ ...withoutCopies(joinClouds(files[index] ?? files[0], clouds)), time, step });
          }
          if (placeIn(k, index) < 0) return next([...clouds, { positions: [], components: 3, arrays: NO_ARRAYS }]);
          return sets[k].visit(placeIn(k, index), (cloud) => next([...clouds, cloud]));
        };
        return Promise.resolve(next([]));
      },
    };
  } finally {
    for (const source of sources) await source.return(undefined);
  }
}
