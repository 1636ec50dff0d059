import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { CONFIG_FILE, checkpointFolder } from "../formats/checkpoint/checkpoint.ts";
import { METADATA_FILE, refuseUnfinished } from "../formats/dataset/dataset.ts";
import { MODEL_FILES } from "../formats/model/folder.ts";
import { isOwnModel } from "../formats/model/open.ts";
import { openRun, RUN_FILES, type Run } from "../rollout/run.ts";
import { exists } from "../storage/files.ts";
import { folderAt } from "../storage/folder.ts";
import { STUDY_FILES } from "../study/manifest.ts";
import { SWEEP_FILES } from "../sweep/manifest.ts";
import { TUNING_FILES } from "../tuning/manifest.ts";

export type FolderKind = "dataset" | "model" | "run" | "tuning" | "study" | "sweep";

const MARKERS = [
  METADATA_FILE,
  MODEL_FILES.manifest,
  CONFIG_FILE,
  RUN_FILES.manifest,
  TUNING_FILES.manifest,
  STUDY_FILES.manifest,
  SWEEP_FILES.manifest,
];

/** What a folder holds, judged by the names of its files alone. */
export function kindOf(folder: string): FolderKind | undefined {
  if (exists(join(folder, METADATA_FILE))) return "dataset";
  if (exists(join(folder, RUN_FILES.manifest))) return "run";
  if (exists(join(folder, TUNING_FILES.manifest))) return "tuning";
  if (exists(join(folder, STUDY_FILES.manifest))) return "study";
  if (exists(join(folder, SWEEP_FILES.manifest))) return "sweep";
  return isOwnModel(folder) || checkpointFolder(folder) ? "model" : undefined;
}

export function identify(path: string): { folder: string; kind: FolderKind } {
  const folder = folderAt(path, [...MARKERS, MODEL_FILES.weights]);
  const kind = kindOf(folder);
  if (kind) return { folder, kind };
  refuseUnfinished(folder);
  if (exists(join(folder, STUDY_FILES.request)))
    throw new InputError(path, "This study has not finished.", "Run the same study command again, and it resumes.");
  if ([TUNING_FILES.trials, TUNING_FILES.solverRuns].some((name) => exists(join(folder, name)))) {
    throw new InputError(path, "This tuning has not finished.", "Run the same tune command again, and it resumes.");
  }
  throw new InputError(
    path,
    `This is not a dataset, a model, a run, a tuning, a study or a sweep: it has none of ${MARKERS.join(", ")}.`,
    "Check the path.",
  );
}

/** The run at `path`, or the tuned run of the tuning there. */
export function runAt(path: string): Promise<Run> {
  const folder = folderAt(path, [...Object.values(RUN_FILES), TUNING_FILES.manifest]);
  return openRun(kindOf(folder) === "tuning" ? join(folder, TUNING_FILES.tuned) : folder);
}
