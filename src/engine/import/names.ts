// What file names say: which files belong together, and in which order.

import { basename, dirname, parse } from "node:path";
import { InputError } from "../base/errors.ts";
import { groupBy } from "../base/lists.ts";
import type { SplitName } from "../base/splits.ts";

/** The files of one part of one trajectory: a file for each frame, or one that has them all. */
export interface Member {
  files: string[];
  /** The numbers in the names of the files, or the times from an index. Either should rise evenly. */
  numbers?: number[];
  times?: number[];
}

/** Files whose names differ only in their numbers. */
export interface Family {
  /** The file name, with # for each number that varies. */
  name: string;
  /** One for each trajectory. */
  members: Member[];
}

const NUMBER = /\d+(?:\.\d+)?/g;

/** Equal for the files of a family, whatever their format. */
export function patternOf(path: string): string {
  return parse(path).name.toLowerCase().replace(NUMBER, "#");
}

const compare = (a: number[], b: number[]) => a.map((x, k) => x - b[k]).find(Boolean) ?? 0;

/** The last number that varies is the frame, and those before it are the trajectory. */
export function familyOf(paths: string[]): Family {
  const tokens = paths.map((path) => parse(path).name.match(NUMBER) ?? []);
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
  const membersBy = (place: number): Member[] =>
    [...groupBy(files, (file) => String(file.numbers.slice(0, place))).values()].map((own) => ({
      files: own.map(({ path }) => path),
      numbers: own.map((file) => file.numbers[place] ?? 0),
    }));
  // In step_10_t0.1 and step_20_t0.2 both numbers count the frames.
  const place = varying.findLast((candidate) => membersBy(candidate).length < files.length) ?? 0;
  let index = -1;
  const { name, ext } = parse(paths[0]);
  const shown = name.replace(NUMBER, (token) => {
    index++;
    return tokens.some((list) => list[index] !== token) ? "#" : token;
  });
  return { name: shown + ext, members: membersBy(place) };
}

export const isWallName = (name: string) =>
  /bound|wall|solid|fixed|rigid|obstacle|moving|piston|tank/i.test(name) && !isFluidName(name);
export const isFluidName = (name: string) => /fluid|water|liquid/i.test(name);

/** The split that a file, or else its folder, is named after. */
export function splitNamedBy(path: string): SplitName | undefined {
  const words = [parse(path).name.replace(/[-_ .]*\d+$/, ""), basename(dirname(path))].map((word) =>
    word.toLowerCase(),
  );
  const word = words.find((candidate) => /^(train(ing)?|val(id(ation)?)?|test)$/.test(candidate));
  return word === undefined ? undefined : word === "test" ? "test" : word.startsWith("val") ? "valid" : "train";
}
