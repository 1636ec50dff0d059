import { cpus } from "node:os";
import { join } from "node:path";
import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import type { Job } from "../base/job.ts";
import { parseSettings } from "../base/parsing.ts";
import { computeInfo } from "../compute/device.ts";
import { type Dataset, type DatasetOptions, datasetFrom } from "../formats/dataset/dataset.ts";
import { modelFrom } from "../formats/model/open.ts";
import type { Model } from "../models/model.ts";
import { exists } from "../storage/files.ts";
import { FORMAT_VERSION } from "../storage/manifest.ts";
import { OutputFolder, outputPath } from "../storage/output-folder.ts";
import { writeJsonAtomically } from "../storage/staging.ts";
import { type Findings, openStudy, STUDY_FILES, type Study } from "./manifest.ts";
import { planStudy } from "./plan.ts";
import { reportCsv, reportHtml } from "./report.ts";
import { holds, StudyRunner } from "./runner.ts";
import { studySettings } from "./settings.ts";

export interface StudyOptions extends DatasetOptions, z.input<typeof studySettings> {
  dataset: Dataset | string;
  /** The folder of the study. The models, trials and runs that it already holds are reused. */
  out: string;
  /** Trained models, each for the variants with its network and its treatment of the force. */
  reuse?: (Model | string)[];
}

/** Trains or reuses the models of the paper's variants, tunes their relaxation, and compares them on the test split. */
export async function study(options: StudyOptions, job: Job = {}): Promise<Study> {
  const { dataset: _dataset, externalForce, out, reuse = [], ...rest } = options;
  const settings = parseSettings(studySettings, rest);
  const { executor: _executor, overwrite, ...decisive } = settings;
  const dataset = await datasetFrom(options.dataset, externalForce);
  const reused = await Promise.all(reuse.map(modelFrom));
  const plan = await planStudy(dataset, decisive, reused, outputPath(out));
  const request = {
    ...decisive,
    data: [plan.valid.identity.dataset, plan.test.identity.dataset],
    reuse: reused.map(({ fingerprint }) => fingerprint),
  };
  using folder = new OutputFolder({
    path: out,
    manifestName: STUDY_FILES.manifest,
    kind: "study",
    request,
    files: [STUDY_FILES.table, STUDY_FILES.report],
    overwrite,
  });
  const begun = join(folder.path, STUDY_FILES.request);
  if (!holds(begun, request)) {
    if (exists(begun) && !overwrite)
      throw new InputError(
        folder.path,
        "This folder holds a study with other data or settings.",
        "Choose another output folder, or use `overwrite`.",
      );
    // Its models and runs are about to be replaced.
    folder.withdraw();
    writeJsonAtomically(folder.path, STUDY_FILES.request, { formatVersion: FORMAT_VERSION, request });
  }

  const runner = new StudyRunner(plan, settings, folder.path, job);
  await runner.train();
  const results = await runner.evaluate();
  const runs = results.map(({ run }) => run);
  const findings: Findings = {
    dataset: dataset.path,
    particles: runs[0].windows[0].particles,
    dx: dataset.flow.dx,
    steps: plan.test.steps,
    windows: plan.test.windows.length,
    rows: results.map(({ row }) => row),
    ...(await runner.measureSolver()),
    machine: `${cpus()[0]?.model.trim() ?? "this machine"} (${computeInfo().summary})`,
    warnings: [...new Set(runs.flatMap(({ warnings }) => warnings))],
  };
  folder.write(STUDY_FILES.table, reportCsv(findings));
  folder.write(STUDY_FILES.report, await reportHtml(findings, runs));
  folder.commit(findings);
  return openStudy(folder.path);
}
