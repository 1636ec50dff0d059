// simulation.json: what a dataset was simulated from.

import { join } from "node:path";
import { z } from "zod";
import { SPLITS, type SplitName } from "../../base/splits.ts";
import type { Similarity } from "../../models/common/similarity.ts";
import { exists } from "../../storage/files.ts";
import { readManifest } from "../../storage/manifest.ts";
import { storedCase } from "../case/case-file.ts";
import type { Case } from "../case/schema.ts";
import { shelveCopies } from "../geometry/geometry-file.ts";

export const SIMULATION_FILE = "simulation.json";

const schema = z.object({
  request: z.object({ case: z.unknown() }),
  files: z.array(z.string()).default([]),
  /** The fields as they were written. Format versions 1 to 3 lack them. */
  written: z.unknown().optional(),
  modelUnits: z.object({ length: z.number().positive(), time: z.number().positive() }).optional(),
  /** The case of each trajectory. Without it, they all have the request's case. */
  scenes: z.partialRecord(z.enum(SPLITS), z.array(z.unknown())).optional(),
});

export interface SimulationRecord {
  /** The fields of the case, with the ranges of a family. */
  fields: unknown;
  /** Whether the trajectories have scenes of their own. */
  varies: boolean;
  /** For the runs that a tuning made of a scene: how long the model's units are in the scene's. */
  modelUnits?: Similarity;
  /** Undefined for a trajectory that our solver did not make. */
  caseOf(split: SplitName, index: number): Case | undefined;
}

/** Undefined for a dataset that our solver did not make. */
export function readSimulationRecord(folder: string): SimulationRecord | undefined {
  const path = join(folder, SIMULATION_FILE);
  if (!exists(path)) return undefined;
  const { request, written, scenes, modelUnits, files } = readManifest(path, schema);
  shelveCopies(folder, files);
  return {
    fields: written ?? request.case,
    varies: scenes !== undefined,
    modelUnits,
    caseOf(split, index) {
      const fields = scenes ? scenes[split]?.[index] : request.case;
      return fields ? storedCase(path, fields) : undefined;
    },
  };
}
