import { readdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import type { z } from "zod";
import { InputError, TaskError } from "../base/errors.ts";
import { type HostedJob, type Job, Ticker } from "../base/job.ts";
import { parseSettings } from "../base/parsing.ts";
import { bundledCases, caseText } from "../formats/case/bundled.ts";
import { readCaseFields } from "../formats/case/keys.ts";
import { readSavedSetting } from "../formats/model/saved-setting.ts";
import type { Model } from "../models/model.ts";
import { modelOrSolver } from "../prediction/predict.ts";
import { settingWarnings } from "../prediction/predict-case.ts";
import { SOLVER } from "../prediction/settings.ts";
import { exists, readText } from "../storage/files.ts";
import { OutputFolder } from "../storage/output-folder.ts";
import { notToldApartFrom, rankingOf } from "./comparison.ts";
import { designsIn } from "./design-table.ts";
import { type Design, openSweep, RUN_NAME, SWEEP_FILES, type Sweep, type SweepContent } from "./manifest.ts";
import { parametersOf } from "./parameters.ts";
import { planRuns, planSweep, type SweepPlan, type SweepRequest } from "./plan.ts";
import { DesignRunner } from "./runner.ts";
import { sweepSettings, variationSchema } from "./settings.ts";
import { sweepCsv } from "./table.ts";

export interface SweepOptions extends z.input<typeof sweepSettings> {
  /** The name of a bundled case, or the path of a case file. */
  case: string;
  /** A model, or `solver` for the solver alone. Default: the bundled `liquid`. */
  model?: Model | string;
  /** For each parameter, such as `height=100,150,200` or `height=100..300 by 50`. Every combination is a design. */
  vary?: string[];
  /** The path of a CSV file with a design in each row. */
  designs?: string;
  /** The folder of the sweep. The runs that it already holds are reused. */
  out: string;
}

export interface SweepJob extends Job {
  /** These two are called before any work: with the warnings, and with a sentence on the runs and their time. */
  onPlan?: (warnings: string[]) => void;
  onCost?: (sentence: string) => void;
  /** Called whenever the folder's results have grown. */
  onResults?: () => void;
}

/** A large sweep's manifest is written for at most this share of the time. */
const WRITING_SHARE = 0.02;

/** The values of the parameters may differ between two sweeps in one folder, and nothing else that decides a run. */
function claimFolder({ path, text, model, saved, settings }: SweepRequest, out: string): OutputFolder {
  const { parameters: _, ...fields } = readCaseFields(path, text);
  const { duration, dx, quality, overwrite } = settings;
  const request = { fields, model: model?.fingerprint ?? SOLVER, relaxation: saved?.relaxation, duration, dx, quality };
  const folder = new OutputFolder({
    path: out,
    manifestName: SWEEP_FILES.manifest,
    kind: "sweep",
    request,
    files: [SWEEP_FILES.table],
    overwrite,
  });
  const runs = join(folder.path, SWEEP_FILES.runs);
  for (const name of folder.holdsAnother() && exists(runs) ? readdirSync(runs) : [])
    if (RUN_NAME.test(name)) rmSync(join(runs, name), { recursive: true, force: true });
  return folder;
}

/** The solver runs each of these designs once. */
function checkerOf(request: SweepRequest, plan: SweepPlan, places: number[], out: string): DesignRunner {
  const solving = { ...request, model: undefined, saved: undefined, settings: { ...request.settings, repeats: 1 } };
  const designs = places.map((place) => ({
    ...plan.designs[place],
    runs: planRuns(solving, plan.designs[place].text),
  }));
  return new DesignRunner(solving, designs, plan, out);
}

/** The places of the designs whose run of the solver the folder has already. */
async function earlierChecks(request: SweepRequest, plan: SweepPlan, folder: OutputFolder): Promise<number[]> {
  const earlier = await openSweep(folder.path).catch(() => undefined);
  const known = new Set(
    earlier?.designs.flatMap(({ solver, parameters }) => (solver ? JSON.stringify(parameters) : [])),
  );
  const places = [...plan.designs.keys()].filter((place) => known.has(JSON.stringify(plan.designs[place].parameters)));
  const checker = checkerOf(request, plan, places, folder.path);
  return places.filter((_, k) => checker.outcomeOf(k).runs.length > 0);
}

export async function runSweep(request: SweepRequest, out: string, job: SweepJob & HostedJob): Promise<Sweep> {
  const { path, model, vary, table } = request;
  const { executor: _, overwrite: __, ...settings } = request.settings;
  if (!model && settings.checkBest > 0)
    throw new InputError(undefined, "The solver makes every run of this sweep already.", "Leave out `checkBest`.");
  const ticker = new Ticker(job);
  const plan = await planSweep(request, ticker);
  const warnings = [...plan.warnings, ...settingWarnings(request)];
  using folder = claimFolder(request, out);
  const runner = new DesignRunner(request, plan.designs, plan, folder.path);
  let checked = await earlierChecks(request, plan, folder);
  let checker = checkerOf(request, plan, checked, folder.path);

  let nextWriteAt = 0;
  function publish(isFinished = false): SweepContent {
    const startedAt = performance.now();
    const designs = plan.designs.map(
      ({ name, parameters, written, runs }, place): Design => ({
        ...{ name, parameters, written, dx: runs instanceof InputError ? null : runs.dx },
        ...runner.outcomeOf(place),
        frames: runner.framesOf(place),
        solver: checked.includes(place) ? checker.outcomeOf(checked.indexOf(place)) : null,
      }),
    );
    const choice = { gauge: plan.rankedBy, figure: "sustained", highest: settings.highest } as const;
    const ranking = rankingOf(designs, choice);
    const content: SweepContent = {
      ...{
        ...plan,
        case: path,
        model: model?.path ?? SOLVER,
        settings,
        vary,
        table,
        designs,
        ranking,
        isFinished,
        warnings,
      },
      notToldApart: ranking.length > 0 ? notToldApartFrom(designs, ranking[0], choice) : [],
    };
    folder.publish(content, { [SWEEP_FILES.table]: sweepCsv(content) });
    nextWriteAt = performance.now() + (performance.now() - startedAt) / WRITING_SHARE;
    job.onResults?.();
    return content;
  }
  const onChange = () => performance.now() > nextWriteAt && publish();

  job.onPlan?.(warnings);
  job.onCost?.(runner.estimate);
  publish();
  try {
    await runner.run(settings.keep, model ? "Predicting" : "Simulating", ticker, onChange);
    const { ranking, designs } = publish();
    if (ranking.length === 0) throw new TaskError(`Every design has failed. ${designs[0].name}: ${designs[0].failure}`);
    checked = [...new Set([...ranking.slice(0, settings.checkBest), ...checked])];
    checker = checkerOf(request, plan, checked, folder.path);
    if (settings.checkBest > 0) job.onCost?.(`With the solver, ${checker.estimate}`);
    await checker.run(0, "Checking with the solver", ticker, onChange);
  } catch (error) {
    if (job.signal?.aborted) publish();
    throw error;
  }
  publish(true);
  return openSweep(folder.path);
}

/** Predicts a case for each design several times, and compares what its gauges read. A design that fails is a result. */
export async function sweep(options: SweepOptions, job: SweepJob = {}): Promise<Sweep> {
  const { case: name, model: given, vary, designs, out, ...rest } = options;
  const settings = parseSettings(sweepSettings, rest);
  const text = caseText(name);
  const table =
    designs === undefined
      ? undefined
      : designsIn(designs, readText(designs), parametersOf(name, readCaseFields(name, text)));
  const model = await modelOrSolver(given);
  // The runs are made in other processes, which may have another working folder.
  const path = bundledCases().includes(name.toLowerCase()) ? name : resolve(name);
  const variation = parseSettings(variationSchema, { vary, table });
  return runSweep({ path, text, model, saved: model && readSavedSetting(model), settings, ...variation }, out, job);
}
