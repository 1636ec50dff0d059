// Haiku parameters as LagrangeBench saves them: a pickled tree of names, and the arrays in the order of its keys.
import { join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { firstNonFinite } from "../../space/domain.ts";
import { readBytes } from "../../storage/files.ts";
import { type NpyArray, readNpyRecords } from "../numpy/npy.ts";
import { readPickle } from "../pickle/pickle.ts";

export const WEIGHTS_FILE = "params_array.npy";
export const TREE_FILE = "params_tree.pkl";

/** `module/parameter` for each leaf, with keys sorted as strings, so that MLP_10 precedes MLP_2. */
function readNames(path: string): string[] {
  const refuse = (problem: string) => new InputError(path, problem, "Use the file as LagrangeBench saved it.");
  const tree = readPickle(readBytes(path), {}, "plain dictionaries", refuse);

  // A pickle can list one dictionary many times over, which would multiply the leaves.
  const seen = new Set<unknown>();
  const entries = (node: unknown): [string, unknown][] => {
    if (!(node instanceof Map) || seen.has(node) || ![...node.keys()].every((key) => typeof key === "string")) {
      throw refuse("It does not hold a dictionary of modules, each a dictionary of parameters.");
    }
    seen.add(node);
    return [...node.keys()].sort().map((key) => [key, node.get(key)]);
  };
  return entries(tree).flatMap(([module, leaves]) => entries(leaves).map(([leaf]) => `${module}/${leaf}`));
}

export function readHaikuParameters(folder: string): Map<string, NpyArray> {
  const names = readNames(join(folder, TREE_FILE));
  const path = join(folder, WEIGHTS_FILE);
  const arrays = readNpyRecords(path, readBytes(path, LIMITS.largeFileBytes));
  if (arrays.length !== names.length) {
    throw new InputError(
      path,
      `It holds ${arrays.length} arrays, but ${TREE_FILE} names ${names.length}.`,
      "Copy both files again, from the same checkpoint.",
    );
  }
  const broken = arrays.findIndex(({ values }) => firstNonFinite(values) >= 0);
  if (broken >= 0) {
    throw new InputError(
      path,
      `The weights ${names[broken]} hold NaN or infinity, so the training had diverged.`,
      "Use an earlier checkpoint.",
    );
  }
  return new Map(names.map((name, index) => [name, arrays[index]]));
}
