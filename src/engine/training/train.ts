import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { type HostedJob, type Job, Ticker } from "../base/job.ts";
import { mention } from "../base/mentions.ts";
import { parseSettings } from "../base/parsing.ts";
import { figure } from "../base/text.ts";
import { activateDevice } from "../compute/device.ts";
import { type Dataset, type DatasetOptions, datasetFrom, openSplit } from "../formats/dataset/dataset.ts";
import { formatForce } from "../formats/force/force-text.ts";
import { type ModelInfo, modelInfo } from "../formats/model/info.ts";
import { modelFrom } from "../formats/model/open.ts";
import { readSavedSetting } from "../formats/model/saved-setting.ts";
import { ARCHITECTURES } from "../models/architectures.ts";
import type { Model } from "../models/model.ts";
import type { TrainingRecord } from "../models/training-record.ts";
import { withEarlierDefaults } from "../storage/migrations.ts";
import { learnRange } from "../trust/learn.ts";
import { type Checkpoint, TrainingFolder } from "./folder.ts";
import { planTraining, type TrainingPlan } from "./plan.ts";
import { shareOf } from "./progress.ts";
import { differences, type TrainSettings } from "./recipe.ts";
import { isValidationDue } from "./schedule.ts";
import { trainSettings } from "./settings.ts";
import { Trainer } from "./trainer.ts";

export interface TrainOptions extends DatasetOptions, z.input<typeof trainSettings> {
  dataset: Dataset | string;
  /** The folder of the model. An unfinished training with the same data and settings in it goes on. */
  out: string;
  /** A model to fine-tune, ours or LagrangeBench's. */
  from?: Model | string;
}

export interface TrainJob extends Job {
  /** Called once, when the first checkpoint is in place. `record` goes on changing as the training does. */
  onStart?: (record: TrainingRecord, warnings: string[]) => void;
  onValidation?: (record: TrainingRecord) => void;
}

export interface Training extends ModelInfo {
  training: TrainingRecord;
  steps: number;
  /**
   * The validation MSE of the saved weights, which are the best that were validated. Null if every validation blew up.
   */
  validationMse: number | null;
  warnings: string[];
}

const SAVE_EVERY_MS = 20_000;
/** The progress of a training is a share of its budget, in this many parts. */
const PROGRESS_UNITS = 1e6;

/** The saved settings under the given ones. A budget that is given replaces the saved one whole. */
function settingsToResume({ record }: Checkpoint, given: TrainSettings): TrainSettings {
  const stated = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const { steps, minutes, ...recipe } = record.settings;
  return { ...recipe, ...(given.steps === undefined && given.minutes === undefined && { steps, minutes }), ...stated };
}

function refuseOther(folder: string, { record }: Checkpoint, plan: TrainingPlan, resume: boolean): void {
  const refuse = (what: string, more = "") =>
    new InputError(
      folder,
      `This folder holds a training ${what}.`,
      `${more}Choose another output folder, or use \`overwrite\`.`,
    );
  if (record.dataFingerprint !== plan.dataFingerprint) throw refuse(`on other data (${record.dataset})`);
  if ((plan.base || !resume) && plan.base?.fingerprint !== record.from?.fingerprint)
    throw refuse("that started from other weights");
  const key = differences(plan.recipe, record.settings).find(
    (name) => !resume || (name !== "steps" && name !== "minutes"),
  );
  if (!key) return;
  const [saved, wanted] = [record.settings[key], plan.recipe[key]].map((value) => value ?? "unset");
  throw refuse(
    `with ${mention(key)} ${saved}, not ${wanted}`,
    resume ? "" : "With `resume` it goes on, with its own settings. ",
  );
}

async function runToEnd(
  trainer: Trainer,
  folder: TrainingFolder,
  ticker: Ticker,
  job: TrainJob,
  startedAt: number,
): Promise<void> {
  const { record } = trainer;
  const earlier = record.seconds;
  let savedAt = performance.now();
  const save = () => {
    folder.save(trainer.checkpoint());
    savedAt = performance.now();
  };
  try {
    for (;;) {
      if (isValidationDue(record)) {
        ticker.stage = `Validating step ${record.steps.toLocaleString("en")}`;
        await trainer.validate(ticker);
        job.onValidation?.(record);
      } else if (record.steps > 0 && shareOf(record) === 1) break;
      else ticker.during(() => trainer.step());
      record.seconds = earlier + (performance.now() - startedAt) / 1000;
      if (performance.now() - savedAt > SAVE_EVERY_MS || record.best?.step === record.steps) save();
      const loss = record.loss.means.at(-1);
      ticker.stage = `Step ${record.steps.toLocaleString("en")}${loss === undefined ? "" : `, loss ${figure(loss)}`}`;
      ticker.done = Math.floor(shareOf(record) * PROGRESS_UNITS);
      await ticker.report();
    }
  } catch (error) {
    if (job.signal?.aborted) save();
    throw error;
  }
  // A budget in minutes may run out during a validation, which is then the final one.
  const last = record.validations.at(-1);
  if (last) last.share = 1;
  record.finished = true;
  save();
}

/** Trains a network, and saves the weights with the lowest validation error. */
export async function train(options: TrainOptions, job: TrainJob & HostedJob = {}): Promise<Training> {
  const startedAt = performance.now();
  const { dataset: _dataset, externalForce, from, out, ...rest } = options;
  const { resume, overwrite, ...given } = parseSettings(trainSettings, rest);
  if (resume && overwrite)
    throw new InputError(undefined, "`resume` and `overwrite` contradict each other.", "Give one of them.");
  const ticker = new Ticker(job);
  const base = from === undefined ? undefined : await modelFrom(from);
  using folder = new TrainingFolder(out);
  if (base?.path === folder.path) {
    throw new InputError(
      folder.path,
      "A fine-tuning cannot replace the model that it starts from.",
      "Choose another output folder.",
    );
  }
  const saved = overwrite ? undefined : folder.load();
  let dataset = await datasetFrom(options.dataset, externalForce);
  if (
    saved &&
    resume &&
    externalForce === undefined &&
    formatForce(dataset.flow.force) !== saved.record.externalForce
  ) {
    dataset = await datasetFrom(dataset, saved.record.externalForce);
  }
  const plan = await (saved && resume
    ? planTraining(dataset, settingsToResume(saved, given), base, saved.spec)
    : planTraining(dataset, saved ? withEarlierDefaults(given, saved.record.settings, dataset.flow.dx) : given, base));
  if (saved) refuseOther(folder.path, saved, plan, resume);

  await activateDevice(ARCHITECTURES[plan.spec.architecture]);
  using file = await openSplit(dataset, "train");
  using trainer = new Trainer(plan, file, saved);
  const { record } = trainer;
  ticker.stage = "Reading the frames";
  ticker.total = PROGRESS_UNITS;
  ticker.done = Math.floor(shareOf(record) * PROGRESS_UNITS);
  if (plan.holdsFrames && shareOf(record) < 1) await trainer.samples.hold(ticker);
  record.range ??= await learnRange(dataset, file, plan.spec, ticker, base?.training?.range);
  if (!saved) {
    const inherited = base && readSavedSetting(base);
    folder.clear();
    // It keeps the fingerprint that it was tuned with, so whatever uses it warns that the weights have changed.
    if (inherited) folder.inherit({ fingerprint: base.fingerprint, ...inherited });
    folder.save(trainer.checkpoint());
  }
  job.onStart?.(record, plan.warnings);
  await runToEnd(trainer, folder, ticker, job, startedAt);

  const made = await modelInfo(folder.path);
  const warnings = [...plan.warnings, ...(made.warnings ?? [])];
  if (!record.best)
    warnings.push(
      "Every validation rollout blew up, so the last weights are saved. Train for longer, or with more `noise`.",
    );
  if (record.best?.step === 0)
    warnings.push(
      "No step improved on the model that this started from, so its weights are kept. Try a lower `rate`, or more steps.",
    );
  return {
    ...made,
    training: record,
    steps: record.steps,
    validationMse: record.best?.mse ?? null,
    warnings,
  };
}
