// What the words in the name of a series, a body, a type or a folder say of its particles.

import { basename, dirname, parse } from "node:path";
import type { SplitName } from "../../base/splits.ts";
import { FLUID, MOVING_WALL, RIGID_BODY, SOLID_WALL } from "../../space/particles.ts";

const KEYWORDS = /(fluid|water|liquid)|rigid|float|bound|wall|solid|fixed|obstacle|moving|piston|paddle|tank|\blid\b/g;

/** The last keyword decides, so water_dam_boundary is a wall and tank_fluid is fluid. */
export function typeInWords(text: string): number | undefined {
  const words = text.toLowerCase().replaceAll("_", " ");
  const last = [...words.matchAll(KEYWORDS)].at(-1);
  if (!last) return undefined;
  if (last[1]) return FLUID;
  if (/rigid|float/.test(words) && !/wall|bound|fixed/.test(words)) return RIGID_BODY;
  return /moving|piston|paddle|\blid\b/.test(words) ? MOVING_WALL : SOLID_WALL;
}

/** As `typeInWords`, for names that stand beside each other. A word that all of them have says nothing of any. */
export function typesInNames(names: string[]): (number | undefined)[] {
  const lists = names.map((name) => name.toLowerCase().match(/\p{L}+/gu) ?? ([] as string[]));
  const isCommon = (word: string) => lists.every((list) => list.includes(word));
  return lists.map((list) => typeInWords(list.filter((word) => !isCommon(word)).join(" ")));
}

/** The split that a file, or else its folder, is named after. */
export function splitNamedBy(path: string): SplitName | undefined {
  const words = [parse(path).name.replace(/[-_ .]*\d+$/, ""), basename(dirname(path))].map((word) =>
    word.toLowerCase(),
  );
  const word = words.find((candidate) => /^(train(ing)?|val(id(ation)?)?|test)$/.test(candidate));
  return word === undefined ? undefined : word === "test" ? "test" : word.startsWith("val") ? "valid" : "train";
}
