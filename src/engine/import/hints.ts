// What a solver's own description of a run says, if one lies beside its frames.

import { basename, join } from "node:path";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { fieldOf, numeric, parseYaml } from "../base/fields.ts";
import { numberIn } from "../base/parsing.ts";
import { METADATA_FILE } from "../formats/dataset/dataset.ts";
import { readJson } from "../storage/documents.ts";
import { exists, readText } from "../storage/files.ts";

export interface Hints {
  /** The files that gave them. */
  files: string[];
  case?: string;
  dx?: number;
  frameTime?: number;
  radius?: number;
  bounds?: number[][];
  forcePy?: string;
  warnings: string[];
}

function positive(record: unknown, ...path: string[]): number | undefined {
  const value = numberIn(path.reduce(fieldOf, record));
  return typeof value === "number" && value > 0 && Number.isFinite(value) ? value : undefined;
}

const times = (dt: number | undefined, every = 1) =>
  dt === undefined ? undefined : Number((dt * every).toPrecision(12));

const boundsSchema = z.array(z.array(numeric(z.number())).length(2));

const DESCRIPTIONS: Record<string, (path: string) => Omit<Hints, "files" | "warnings">> = {
  // Of LagrangeBench, or of the GNS code, whose dt is the frame time.
  [METADATA_FILE](path) {
    const json = readJson(path);
    const name = fieldOf(json, "case");
    return {
      case: typeof name === "string" ? name : undefined,
      dx: positive(json, "dx"),
      frameTime: times(positive(json, "dt"), positive(json, "write_every")),
      radius: positive(json, "default_connectivity_radius"),
      bounds: boundsSchema.safeParse(fieldOf(json, "bounds")).data,
    };
  },
  // Of JAX-SPH.
  "config.yaml"(path) {
    const yaml = parseYaml(path, readText(path));
    return {
      dx: positive(yaml, "case", "dx"),
      frameTime: times(positive(yaml, "solver", "dt"), positive(yaml, "io", "write_every")),
    };
  },
};

export function hintsBeside(folders: string[]): Hints {
  const find = (names: string[]) => folders.flatMap((folder) => names.map((name) => join(folder, name))).find(exists);
  const [forcePy, path] = [find(["force.py"]), find(Object.keys(DESCRIPTIONS))];
  const files = [forcePy, path].filter((file) => file !== undefined);
  try {
    return { ...(path && DESCRIPTIONS[basename(path)](path)), files, forcePy, warnings: [] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { files, forcePy, warnings: [`${basename(path ?? "")} is not used: ${error.problem}`] };
  }
}
