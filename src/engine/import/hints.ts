// What a solver's own description of a run says, if one lies beside its frames.

import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { fieldOf, flag, isRecord, numeric, parseYaml } from "../base/fields.ts";
import { numberIn } from "../base/parsing.ts";
import type { SplitName } from "../base/splits.ts";
import { bytesOnDisk } from "../formats/binary/binary.ts";
import { METADATA_FILE } from "../formats/dataset/dataset.ts";
import { readJson } from "../storage/documents.ts";
import { exists, readText, statOf } from "../storage/files.ts";
import type { Solver } from "./conventions/solvers.ts";

interface Description {
  case?: string;
  dx?: number;
  frameTime?: number;
  radius?: number;
  bounds?: number[][];
  periodic?: boolean[];
  gravity?: number[];
  unit?: string;
  viscosity?: number;
}

export interface Hints extends Description {
  /** The files that gave them, and the name of the one that describes the run. */
  files: string[];
  name: string;
  forcePy?: string;
  solver?: Solver;
  warnings: string[];
}

function positive(record: unknown, ...path: string[]): number | undefined {
  const value = numberIn(path.reduce(fieldOf, record));
  return typeof value === "number" && value > 0 && Number.isFinite(value) ? value : undefined;
}

const times = (dt: number | undefined, every = 1) =>
  dt === undefined ? undefined : Number((dt * every).toPrecision(12));

const boundsSchema = z.array(z.array(numeric(z.number())).length(2));

function describedBy(json: unknown): Description {
  const text = (name: string) => z.string().safeParse(fieldOf(json, name)).data;
  const bounds = boundsSchema.safeParse(fieldOf(json, "bounds")).data;
  const flags = z.array(flag).safeParse(fieldOf(json, "periodic_boundary_conditions")).data;
  return {
    case: text("case"),
    dx: positive(json, "dx"),
    frameTime: times(positive(json, "dt"), positive(json, "write_every")),
    radius: positive(json, "default_connectivity_radius"),
    bounds,
    periodic: flags && bounds?.map((_, axis) => flags[axis] ?? false),
    unit: text("length_unit"),
    viscosity: positive(json, "viscosity"),
  };
}

/** The names of the section for each split. The GNS code describes all but the training split under `rollout`. */
const SECTIONS: Record<SplitName, string[]> = {
  train: ["train"],
  valid: ["valid", "rollout", "test"],
  test: ["test", "rollout"],
};

/** Of LagrangeBench, or of the GNS code, whose dt is the frame time. A dataset has one box, which holds that of each section. */
function readMetadata(path: string, splits: (SplitName | undefined)[]): Description {
  const json = readJson(path);
  const sections = splits.flatMap((split) => {
    const names = split ? [...SECTIONS[split], "train"] : ["train", "rollout"];
    return names
      .map((name) => fieldOf(json, name))
      .filter(isRecord)
      .slice(0, split ? 1 : 2);
  });
  const all = (sections.length > 0 ? sections : [{}]).map((section) =>
    describedBy({ ...(isRecord(json) && json), ...section }),
  );
  if (new Set(all.map(({ frameTime }) => frameTime)).size > 1)
    throw new InputError(
      path,
      "Its sections differ in dt, and a dataset has one frame time.",
      "Import each split by itself.",
    );
  const edges = (axis: number) => all.flatMap(({ bounds }) => bounds?.[axis] ?? []);
  return { ...all[0], bounds: all[0].bounds?.map((_, axis) => [Math.min(...edges(axis)), Math.max(...edges(axis))]) };
}

/** Of JAX-SPH. */
function readConfig(path: string): Description {
  const yaml = parseYaml(path, readText(path));
  return {
    dx: positive(yaml, "case", "dx"),
    frameTime: times(positive(yaml, "solver", "dt"), positive(yaml, "io", "write_every")),
    viscosity: positive(yaml, "case", "viscosity"),
  };
}

const LOG_BYTES = 2 ** 20;

const headOf = (path: string) =>
  bytesOnDisk(path, statOf(path)?.size ?? 0)
    .read(0, LOG_BYTES)
    .toString("latin1");
const isPysphLog = (path: string) =>
  path.endsWith(".log") && Boolean(statOf(path)?.isFile()) && headOf(path).includes("|pysph.");

/** PySPH's log lists the equations with their parameters. It grows with each run into the folder, so the last list counts. */
function readPysphLog(path: string): Description {
  const equations = headOf(path).split("Using equations:").at(-1) ?? "";
  const valuesOf = (name: string) => [
    ...new Set(
      Array.from(equations.matchAll(new RegExp(`\\b${name}=([-+.\\de]+)`, "g")), ([, value]) => Number(value)),
    ),
  ];
  // An equation that takes no part in the force has zeros for it.
  const sole = (name: string) => {
    const values = valuesOf(name).filter(Boolean);
    return values.length > 1 || valuesOf(name).length === 0 ? undefined : (values[0] ?? 0);
  };
  const gravity = ["gx", "gy", "gz"].flatMap((name) => sole(name) ?? []);
  return { gravity: gravity.length === 3 ? gravity : undefined, viscosity: sole("nu") || undefined };
}

const DESCRIPTIONS = new Map<string, (path: string, splits: (SplitName | undefined)[]) => Description>([
  [METADATA_FILE, readMetadata],
  ["config.yaml", readConfig],
]);

export const mayDescribeRun = (name: string) => DESCRIPTIONS.has(name) || name === "force.py" || name.endsWith(".log");

/** `splits` has the split that each trajectory's file is named after. */
export function hintsBeside(folders: string[], splits: (SplitName | undefined)[]): Hints {
  const find = (names: string[]) => folders.flatMap((folder) => names.map((name) => join(folder, name))).find(exists);
  const log = () =>
    readdirSync(folders[0])
      .map((name) => join(folders[0], name))
      .find(isPysphLog);
  const [forcePy, path] = [find(["force.py"]), find([...DESCRIPTIONS.keys()]) ?? log()];
  const found = { files: [forcePy, path].filter((file) => file !== undefined), name: basename(path ?? ""), forcePy };
  try {
    return {
      ...(path && (DESCRIPTIONS.get(found.name) ?? readPysphLog)(path, [...new Set(splits)])),
      ...found,
      warnings: [],
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...found, warnings: [`${found.name} is not used: ${error.problem}`] };
  }
}
