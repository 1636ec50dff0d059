// One run of a design, as a task that needs nothing but a shared folder.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { type Job, Ticker } from "../base/job.ts";
import type { ClusterTask } from "../cluster/batch.ts";
import { setLooseFolder } from "../formats/case/beside-case.ts";
import { openModel } from "../formats/model/open.ts";
import type { SavedSetting } from "../formats/model/saved-setting.ts";
import { planScene } from "../prediction/plan.ts";
import { predictCase } from "../prediction/predict-case.ts";
import type { PredictSettings } from "../prediction/settings.ts";
import { FORMAT_VERSION } from "../storage/manifest.ts";
import { writeAtomically } from "../storage/staging.ts";
import { type RunResult, SWEEP_FILES } from "./manifest.ts";
import { keyOf } from "./plan.ts";

interface DesignOptions {
  path: string;
  text: string;
  /** Where the files of a case that has no file itself lie. */
  looseFolder: string;
  /** Absent for the solver. */
  model?: string;
  saved?: SavedSetting;
  settings: PredictSettings;
  key: string;
  keepsFrames: boolean;
  /** The run's own folder. */
  out: string;
}

export type DesignTask = ClusterTask<"design", DesignOptions>;

export async function runDesignTask({ options }: DesignTask, job: Job): Promise<void> {
  const { path, text, saved, settings, out } = options;
  setLooseFolder(options.looseFolder);
  const model = options.model === undefined ? undefined : await openModel(options.model);
  const plan = planScene(path, text, model, settings);
  if (keyOf(plan, { model, saved }) !== options.key)
    throw new InputError(
      path,
      "The model, or a file that the case names, has changed since the sweep began.",
      "Run the sweep again.",
    );
  const frames = join(out, SWEEP_FILES.frames);
  const task = { model, saved, settings, out: frames, overwrite: true, ticker: new Ticker(job) };
  const { trust, verdict, gauges } = await predictCase(path, text, task, plan);
  if (!options.keepsFrames) rmSync(frames, { recursive: true, force: true });
  const result: RunResult = { formatVersion: FORMAT_VERSION, trust, verdict, gauges };
  writeAtomically(out, SWEEP_FILES.result, JSON.stringify(result));
}
