// What file names say: which files belong together, and in which order.

import { basename, dirname, relative, sep } from "node:path";
import { InputError } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { stemOf } from "../../formats/readers.ts";
import type { Member } from "../frames/read-frames.ts";

/** A way to read the numbers in a group's names: one counts the frames, and the others tell its members apart. */
export interface Numbering {
  members: Member[];
  /** Whether the frames are counted by the folders just below the root. */
  byFolder: boolean;
}

/** Files whose names differ only in their numbers. */
export interface FileGroup extends Numbering {
  /** The file name, with # for each number that varies. */
  name: string;
  /** The numberings in which an earlier number counts the frames, the latest first. */
  others: Numbering[];
}

/** A time that is printed with %g may have an exponent. */
const NUMBER = /\d+(?:\.\d+)?(?:e[+-]\d+)?/gi;

/** A file's name without its extension, after its folders below `root`. */
function stemBelow(path: string, root = dirname(path)): string {
  return [...relative(root, dirname(path)).split(sep).filter(Boolean), stemOf(path)].join("/");
}

export const withoutNumbers = (name: string) => name.replace(NUMBER, "#");

/** Equal for the files of a group, whatever their format. */
export function patternOf(path: string, root?: string): string {
  return withoutNumbers(stemBelow(path, root).toLowerCase());
}

/** The names of files that have one pattern, with # for each number that varies. */
export function shownName(paths: string[], root?: string): string {
  const tokens = paths.map((path) => stemBelow(path, root).match(NUMBER) ?? []);
  let index = -1;
  const shown = stemBelow(paths[0], root).replace(NUMBER, (token) => {
    index++;
    return tokens.some((list) => list[index] !== token) ? "#" : token;
  });
  return shown + basename(paths[0]).slice(stemOf(paths[0]).length);
}

const compare = (a: number[], b: number[]) => a.map((x, k) => x - b[k]).find(Boolean) ?? 0;

/** By names alone, the last number that varies is the frame, and those before it are the trajectory. */
export function fileGroupOf(paths: string[], root?: string): FileGroup {
  const stems = paths.map((path) => stemBelow(path, root));
  const tokens = stems.map((stem) => stem.match(NUMBER) ?? []);
  const isDistinct = (lists: number[][]) => new Set(lists.map(String)).size === lists.length;
  // t0.25 has one number. But ParaView's data0.1 and data0.10 would be equal that way, so they have two.
  const decimals = tokens.map((list) => list.map(Number));
  const numbers = isDistinct(decimals)
    ? decimals
    : tokens.map((list) => list.flatMap((token) => token.split(".").map(Number)));
  const files = paths.map((path, k) => ({ path, numbers: numbers[k] })).sort((a, b) => compare(a.numbers, b.numbers));
  const twin = files.findIndex((file, k) => k > 0 && compare(file.numbers, files[k - 1].numbers) === 0);
  if (twin > 0) {
    throw new InputError(
      files[twin].path,
      `It has the same number as ${basename(files[twin - 1].path)}, so their order is unknown.`,
      "Remove or rename one of them.",
    );
  }

  const varying = numbers[0].flatMap((first, place) => (numbers.some((list) => list[place] !== first) ? [place] : []));
  const inFolder = root === undefined ? 0 : (stems[0].split("/")[0].match(NUMBER)?.length ?? 0);
  const numberingBy = (place: number, later: number[]): Numbering => {
    const keyOf = (file: (typeof files)[number]) =>
      [...varying.filter((other) => other < place), ...later].map((other) => file.numbers[other]);
    const members = [...groupBy(files, (file) => String(keyOf(file))).values()].map((own) => ({
      files: own.map(({ path }) => path),
      numbers: own.map((file) => file.numbers[place] ?? 0),
      key: keyOf(own[0]),
    }));
    return { members, byFolder: place < inFolder };
  };
  const numberings: Numbering[] = [];
  const later: number[] = [];
  for (const place of varying.toReversed()) {
    const numbering = numberingBy(place, later);
    // In step_10_t0.1 and step_20_t0.2 both numbers count the frames.
    if (numbering.members.length === files.length) continue;
    numberings.push(numbering);
    later.unshift(place);
  }
  const [usual = numberingBy(0, []), ...others] = numberings;
  return { name: shownName(paths, root), ...usual, others };
}
