import { basename, join } from "node:path";
import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { type Job, Ticker } from "../base/job.ts";
import { parseSettings } from "../base/parsing.ts";
import type { SplitName } from "../base/splits.ts";
import { counted } from "../base/text.ts";
import { caseText } from "../formats/case/bundled.ts";
import { type Dataset, datasetFrom, openDataset } from "../formats/dataset/dataset.ts";
import { modelFrom } from "../formats/model/open.ts";
import { refuseUnsavable, SAVED_SETTING_FILE, savedFacts, saveSetting } from "../formats/model/saved-setting.ts";
import { improvement } from "../metrics/improvement.ts";
import { STRIDE } from "../metrics/series.ts";
import type { Model } from "../models/model.ts";
import { measureStep } from "../rollout/cost.ts";
import { costOf, type Inputs, type Plan, planRollout } from "../rollout/plan.ts";
import { runFolder, stageRun } from "../rollout/rollout.ts";
import type { Run } from "../rollout/run.ts";
import { isSimulated, runSimulation } from "../simulation/simulate.ts";
import { describeRelaxation, methodField, NO_RELAXATION, type Relaxation } from "../sph/relaxation.ts";
import { relaxationFrom } from "../sph/settings.ts";
import { OutputFolder, outputPath } from "../storage/output-folder.ts";
import { evaluator } from "./evaluate.ts";
import { openTuning, TUNING_FILES, type Tuning } from "./manifest.ts";
import { planSceneRuns } from "./scene-runs.ts";
import { search } from "./search.ts";
import { FEW_STEPS, tuneSettings } from "./settings.ts";
import { isBetter } from "./standings.ts";
import type { Trial } from "./trial.ts";
import { trialDispatcher } from "./trial-task.ts";
import { costSentence, type TuningCost, trialCost } from "./tuning-cost.ts";

export interface TuneOptions extends Omit<Inputs, "dataset">, z.input<typeof tuneSettings> {
  dataset?: Inputs["dataset"];
  /** Instead of a dataset: the name of a bundled case, or the path of a case file. The solver runs it twice. */
  case?: string;
  /** The folder of the tuning. Trials and runs of the solver that it already holds are reused. */
  out: string;
}

export interface TuneJob extends Job {
  /** Called once for each setting. `resumed` is true for one that an earlier call had saved. */
  onTrial?: (trial: Trial, resumed: boolean) => void;
  /** Gets a sentence on the number of trials and their time, before any of the work. */
  onCost?: (sentence: string) => void;
}

/** A series that was too short to split has only a test split, which is enough to extrapolate from. */
export function tuningSplit({ splits }: Dataset, extrapolate = false): SplitName {
  return extrapolate && !splits.includes("valid") ? "test" : "valid";
}

export function tuningWarnings({ split, mostSteps, extrapolates }: Plan): string[] {
  if (split === "test")
    return ["There is no validation split, so the setting is chosen and tested on the same frames."];
  if (extrapolates || mostSteps >= FEW_STEPS) return [];
  return [
    `The validation split has room for only ${counted(mostSteps, "step")}, too few for a model's errors to grow. With \`extrapolate\` the trials go past its end.`,
  ];
}

type Settings = z.output<typeof tuneSettings>;

/** The solver's two runs of a case, which are made unless the tuning's folder has them. */
async function solveCase(
  name: string,
  model: Model,
  out: string,
  settings: Settings,
  ticker: Ticker,
  announce: (cost: TuningCost) => void,
) {
  const { simulation, steps, cost } = ticker.during(() => planSceneRuns(name, caseText(name), model, settings));
  const folder = join(outputPath(out), TUNING_FILES.solverRuns);
  const isMade = isSimulated(simulation, folder);
  announce({ ...cost, solver: isMade ? 0 : cost.solver });
  if (!isMade) await runSimulation(simulation, folder, settings.overwrite, ticker, {});
  ticker.done = 0;
  return { dataset: await openDataset(folder), steps, warnings: simulation.warnings };
}

function refuseMixedInputs({ dataset, case: name, externalForce }: TuneOptions, settings: Settings): void {
  if ((dataset === undefined) === (name === undefined))
    throw new InputError(undefined, "A tuning needs a dataset or a case.", "Give one of them.");
  const { duration, dx, quality, seed, extrapolate } = settings;
  const others =
    name === undefined ? { duration, dx, quality, seed } : { externalForce, extrapolate: extrapolate || undefined };
  const [stray] = Object.entries(others).filter(([, value]) => value !== undefined);
  if (stray)
    throw new InputError(
      name,
      `\`${stray[0]}\` is for a tuning on a ${name === undefined ? "case" : "dataset"}.`,
      "Leave it out.",
    );
}

/**
 * Tunes α, l and β on the validation split, where the model's saved setting contends with the recipe's choice. Then it
 * compares the winner with no relaxation, and with that setting, on the test split.
 */
export async function tune(options: TuneOptions, job: TuneJob = {}): Promise<Tuning> {
  const { dataset: data = "", case: name, model: given, externalForce, out, ...rest } = options;
  const settings = parseSettings(tuneSettings, rest);
  const { overwrite, alphas, loopCounts, betas, method, executor, save } = settings;
  const candidates = { alphas, loopCounts, betas, ...methodField(method) };
  refuseMixedInputs(options, settings);
  const ticker = new Ticker(job);
  const own = name === undefined ? await datasetFrom(data, externalForce) : undefined;
  const model = await modelFrom(given);
  if (save) refuseUnsavable(model);
  const facts = savedFacts(model);
  const saved = facts.saved && relaxationFrom(facts.saved.relaxation);
  const announce = (cost: TuningCost) => job.onCost?.(costSentence(candidates, cost, Number(saved !== undefined)));
  const { dataset, steps, warnings } = own
    ? { dataset: own, steps: settings.steps, warnings: [] }
    : await solveCase(name ?? "", model, out, settings, ticker, announce);
  const valid = await planRollout(dataset, model, tuningSplit(dataset, settings.extrapolate), { ...settings, steps });
  const test = await planRollout(dataset, model, "test", { ...settings, steps });
  const request = { valid: valid.identity, test: test.identity, ...candidates };
  using folder = new OutputFolder({
    path: out,
    manifestName: TUNING_FILES.manifest,
    kind: "tuning",
    request,
    files: [],
    overwrite,
  });
  const testFolder = (run: "baseline" | "tuned" | "saved") =>
    runFolder(test, { tuning: request }, join(folder.path, TUNING_FILES[run]), overwrite);
  using baselineFolder = testFolder("baseline");
  using tunedFolder = testFolder("tuned");
  using savedFolder = saved && testFolder("saved");
  if (own && job.onCost && executor === "local") announce(trialCost(await measureStep(valid, ticker), costOf(valid)));

  const trials: Trial[] = [];
  const evaluate = evaluator({
    plan: valid,
    folder: folder.path,
    ticker,
    afterwards: 2 * costOf(test),
    dispatch: trialDispatcher(executor, valid, folder.path, ticker),
    onTrial(trial, resumed) {
      trials.push(trial);
      job.onTrial?.(trial, resumed);
    },
  });
  const { best: chosen, settled } = await search(candidates, evaluate);
  const best = saved && isBetter(await evaluate(saved, 0), await evaluate(chosen, 0)) ? saved : chosen;

  const isSaved = (relaxation: Relaxation) => saved && describeRelaxation(saved) === describeRelaxation(relaxation);
  const third =
    saved && savedFolder && !isSaved(best) && !isSaved(NO_RELAXATION) ? [[saved, savedFolder] as const] : [];
  const runs = [[NO_RELAXATION, baselineFolder] as const, [best, tunedFolder] as const, ...third];
  ticker.total = ticker.done + runs.length * costOf(test);
  const commits: (() => Promise<Run>)[] = [];
  for (const [relaxation, into] of runs) {
    ticker.stage = `Testing ${describeRelaxation(relaxation)}`;
    commits.push(await stageRun(test, { relaxation, detail: { sinkhornEvery: STRIDE } }, into, ticker));
  }
  // An earlier tuning stays whole until here, and is never left standing beside runs that are not its own.
  folder.withdraw();
  const made = await Promise.all(commits.map((commit) => commit()));
  const [baseline, tuned] = made;
  const old = made.find(({ relaxation }) => isSaved(relaxation));
  const damage = facts.isDamaged ? (facts.warnings ?? []) : [];
  folder.commit({
    dataset: dataset.path,
    case: name,
    model: model.path,
    best,
    saved,
    stages: settled.map(({ result }) => result),
    trials,
    validation: { steps: valid.steps, windows: valid.windows.length },
    test: {
      steps: test.steps,
      windows: test.windows.length,
      baseline: baseline.metrics,
      tuned: tuned.metrics,
      saved: old?.metrics,
      improvement: improvement(baseline, tuned),
      verdicts: { baseline: baseline.verdict, tuned: tuned.verdict, saved: old?.verdict },
    },
    savedTo: save ? join(model.path, SAVED_SETTING_FILE) : undefined,
    warnings: [
      ...new Set([...warnings, ...valid.warnings, ...test.warnings, ...(own ? tuningWarnings(valid) : []), ...damage]),
    ],
  });
  if (save)
    saveSetting(model, { relaxation: best, dataset: basename(name ?? dataset.path), guard: valid.identity.guard });
  return openTuning(folder.path);
}
