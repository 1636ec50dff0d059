// A LagrangeBench dataset folder.

import { createHash } from "node:crypto";
import { closeSync, openSync, readSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { mapKeys } from "../../base/lists.ts";
import { SPLITS, type SplitName } from "../../base/splits.ts";
import { short } from "../../base/text.ts";
import type { FlowMetadata } from "../../models/common/flow-metadata.ts";
import type { ExternalForce } from "../../space/force.ts";
import { Patch } from "../../sph/packing.ts";
import { exists, requireFile } from "../../storage/files.ts";
import { folderAt, folderWith } from "../../storage/folder.ts";
import { readManifest } from "../../storage/manifest.ts";
import { readForcePy } from "../force/force-py.ts";
import { FORCE_SYNTAX, formatForce, parseForceText } from "../force/force-text.ts";
import { loadHdf5 } from "../hdf5/file.ts";
import { type ImportedScene, type Metadata, readMetadata } from "./metadata.ts";
import { TrajectoryFile } from "./trajectories.ts";

export const METADATA_FILE = "metadata.json";
/** What an import made a folder from, and what it warned of. */
export const IMPORT_FILE = "import.json";
/** Where a simulation keeps its trajectories until the dataset is whole. */
export const PARTS_FOLDER = "finished-trajectories";

/** It holds no open file, so there is nothing to close. */
export interface Dataset {
  readonly path: string;
  readonly flow: FlowMetadata;
  /** The splits whose files exist. */
  readonly splits: readonly SplitName[];
  readonly warnings: readonly string[];
  /** Only a dataset that was imported from frames has this. */
  readonly imported?: ImportedScene;
  /** The force of each trajectory, where they differ. `flow` then has that of the first. */
  readonly forces?: Partial<Record<SplitName, (ExternalForce | undefined)[]>>;
}

/** The flow of one trajectory, which is given by the name of its group. */
export function flowOf({ flow, forces }: Dataset, split: SplitName, name: string): FlowMetadata {
  const own = forces?.[split] ?? [];
  return Number(name) in own ? { ...flow, force: own[Number(name)] } : flow;
}

export interface DatasetOptions {
  /** Replaces whatever the dataset says: `none`, a vector such as `0,-9.81`, a step such as `y>1 ? -1,0 : 1,0`, or a field such as `sin(2 pi y),0`. */
  externalForce?: string;
}

/** The forces of LagrangeBench's own cases. */
function forceOfCase({ flow, forceMagnitude }: Metadata): ExternalForce | undefined {
  const magnitude = Math.abs(forceMagnitude) || 1;
  const along = (axis: number, value: number) => flow.domain.lower.map((_, other) => (other === axis ? value : 0));
  if (flow.case === "DAM") return { kind: "constant", value: along(1, -magnitude) };
  if (flow.case === "RPF")
    return { kind: "step", axis: 1, threshold: 1, below: along(0, magnitude), above: along(0, -magnitude) };
  return undefined;
}

function storedForce(path: string, text: string, dim: number): ExternalForce | undefined {
  try {
    return parseForceText(text, dim);
  } catch (error) {
    throw error instanceof InputError ? new InputError(path, `external_force: ${error.problem}`, error.remedy) : error;
  }
}

/** They describe the data, so they stay with it. A record that cannot be read costs nothing else. */
export function importWarnings(folder: string): string[] {
  try {
    return exists(join(folder, IMPORT_FILE))
      ? readManifest(join(folder, IMPORT_FILE), z.object({ warnings: z.array(z.string()) })).warnings
      : [];
  } catch {
    return [];
  }
}

export function refuseUnfinished(folder: string): void {
  if (exists(join(folder, METADATA_FILE)) || !exists(join(folder, PARTS_FOLDER))) return;
  throw new InputError(
    folder,
    "This simulation has not finished.",
    "Run the same simulate command again, and it goes on from its finished trajectories.",
  );
}

async function measuredSpacing(path: string, { domain: { dim }, dx, radius }: FlowMetadata): Promise<number> {
  using file = new TrajectoryFile(await loadHdf5(), path, dim);
  const first = file.trajectory(file.shapes()[0].name);
  return Math.max(new Patch(dim, first.frame(0), first.types).spacing() ?? dx, radius / LIMITS.radius);
}

export async function openDataset(path: string, { externalForce }: DatasetOptions = {}): Promise<Dataset> {
  refuseUnfinished(folderAt(path, [METADATA_FILE]));
  const folder = folderWith(path, METADATA_FILE, "a dataset");
  const metadata = readMetadata(join(folder, METADATA_FILE));
  const splits = SPLITS.filter((split) => exists(join(folder, `${split}.h5`)));
  if (splits.length === 0) {
    throw new InputError(
      folder,
      "This dataset has no train.h5, valid.h5 or test.h5.",
      `Put them beside ${METADATA_FILE}.`,
    );
  }

  const { dim } = metadata.flow.domain;
  const script = join(folder, "force.py");
  const warnings: string[] = [];
  let force: ExternalForce | undefined;
  if (externalForce !== undefined) force = parseForceText(externalForce, dim);
  else if (metadata.forceText !== undefined) force = storedForce(join(folder, METADATA_FILE), metadata.forceText, dim);
  else if (exists(script)) force = readForcePy(script, dim);
  else {
    force = forceOfCase(metadata);
    if (!force && metadata.forceMagnitude !== 0) {
      warnings.push(
        `g_ext_magnitude is ${metadata.forceMagnitude}, but nothing gives the force's direction, so none is used. \`externalForce\` takes ${FORCE_SYNTAX}.`,
      );
    }
  }
  const dx = metadata.hasSpacing
    ? metadata.flow.dx
    : await measuredSpacing(join(folder, `${splits[0]}.h5`), metadata.flow);
  if (!metadata.hasSpacing)
    warnings.push(`${METADATA_FILE} has no dx, so it is measured from the first frame, as ${short(dx)}.`);
  const texts = externalForce === undefined ? metadata.forceTexts : undefined;
  const forcesOf = (split: SplitName) =>
    texts?.[split]?.map((text) => storedForce(join(folder, METADATA_FILE), text, dim));
  return {
    path: folder,
    flow: { ...metadata.flow, dx, force },
    splits,
    warnings,
    ...(metadata.scene && { imported: metadata.scene }),
    ...(texts && { forces: mapKeys(SPLITS, forcesOf) }),
  };
}

/** A dataset that is open already, or its path. Another force has it opened again. */
export async function datasetFrom(dataset: Dataset | string, externalForce?: string): Promise<Dataset> {
  if (typeof dataset !== "object") return openDataset(dataset, { externalForce });
  return externalForce === undefined ? dataset : openDataset(dataset.path, { externalForce });
}

/** How another process opens the same dataset. The force is stated only if it is not the dataset's own. */
export async function addressOf({ path, flow }: Dataset): Promise<{ dataset: string; externalForce?: string }> {
  const own = await openDataset(path).then(
    (dataset) => JSON.stringify(dataset.flow.force),
    () => null,
  );
  return { dataset: path, externalForce: own === JSON.stringify(flow.force) ? undefined : formatForce(flow.force) };
}

function splitPath(dataset: Dataset, split: SplitName): string {
  const path = join(dataset.path, `${split}.h5`);
  if (dataset.splits.includes(split)) return path;
  throw new InputError(
    path,
    `This dataset has no ${split} split, only ${dataset.splits.join(" and ")}.`,
    "Add the file, or use another split.",
  );
}

export async function openSplit(dataset: Dataset, split: SplitName): Promise<TrajectoryFile> {
  return new TrajectoryFile(await loadHdf5(), splitPath(dataset, split), dataset.flow.domain.dim);
}

const SAMPLES = 256;
const SAMPLE_BYTES = 2 ** 18;

/** A hash of the metadata, the force and the split's file: all of it up to 64 MB, and evenly spread samples beyond. */
export function splitFingerprint(dataset: Dataset, split: SplitName): string {
  const path = splitPath(dataset, split);
  const size = requireFile(path);
  const hash = createHash("sha256").update(JSON.stringify([dataset.flow, size]));
  const sample = Buffer.alloc(SAMPLE_BYTES);
  const file = openSync(path, "r");
  try {
    for (let at = 0; at < size; at += Math.max(SAMPLE_BYTES, Math.floor(size / SAMPLES))) {
      hash.update(sample.subarray(0, readSync(file, sample, 0, SAMPLE_BYTES, at)));
    }
  } finally {
    closeSync(file);
  }
  return hash.digest("hex").slice(0, 16);
}
