import type { Ticker } from "../base/job.ts";
import { loadHdf5 } from "../formats/hdf5/file.ts";
import { judge } from "../metrics/verdict.ts";
import { costOf, type Plan } from "../rollout/plan.ts";
import { rollWindows, type WindowResult } from "../rollout/windows.ts";
import { describeRelaxation, type Relaxation } from "../sph/relaxation.ts";
import { exists } from "../storage/files.ts";
import { FilmWriter } from "./film.ts";
import { TrialStore } from "./manifest.ts";
import type { Evaluate } from "./sweep.ts";
import { type Trial, trialFrom } from "./trial.ts";

/** With `filmPath`, the particles of its first window are kept there. */
export async function runTrial(plan: Plan, relaxation: Relaxation, ticker: Ticker, filmPath?: string): Promise<Trial> {
  using recording = filmPath ? new FilmWriter(await loadHdf5(), plan, filmPath) : undefined;
  const results: WindowResult[] = [];
  for await (const result of rollWindows(plan, { relaxation, detail: "trial", recording }, ticker)) {
    results.push(result);
    if (result.blowUp) break;
  }
  return trialFrom(
    relaxation,
    judge(results, plan.steps),
    results.map(({ series }) => series),
  );
}

export interface Evaluation {
  plan: Plan;
  /** The tuning's folder, where trials are saved and found again. */
  folder: string;
  ticker: Ticker;
  /** Steps that the job still has to do after its last trial. */
  afterwards: number;
  /** Runs trials elsewhere, into `folder`. Without it they run here. */
  dispatch?: (relaxations: Relaxation[]) => Promise<void>;
  /** Whether each trial's particles are kept. A saved trial without them is run again. */
  keepsFilms?: boolean;
  /** Called once for each setting. `resumed` is true for one that was saved before. */
  onTrial(trial: Trial, resumed: boolean): void;
}

/** Runs each setting at most once. */
export function evaluator({ plan, folder, ticker, afterwards, dispatch, keepsFilms, onTrial }: Evaluation): Evaluate {
  const store = new TrialStore(folder, plan.identity);
  const trials = new Map<string, Trial>();
  const dispatched = new Set<string>();
  const prepare = async (relaxations: Relaxation[]) => {
    const missing = dispatch ? relaxations.filter((relaxation) => !store.load(relaxation)) : [];
    if (missing.length > 0) await dispatch?.(missing);
    for (const relaxation of missing) dispatched.add(describeRelaxation(relaxation));
  };
  const evaluate = async (relaxation: Relaxation, ahead: number) => {
    const name = describeRelaxation(relaxation);
    const known = trials.get(name);
    if (known) return known;
    await prepare([relaxation]);
    const film = keepsFilms ? store.filmPath(relaxation) : undefined;
    const saved = film && !exists(film) ? undefined : store.load(relaxation);
    ticker.stage = `Trying ${name}`;
    ticker.total = ticker.done + (1 + ahead) * costOf(plan) + afterwards;
    const trial = saved ?? (await runTrial(plan, relaxation, ticker, film));
    if (!saved) store.save(trial);
    if (dispatched.has(name)) ticker.done += costOf(plan);
    trials.set(name, trial);
    onTrial(trial, saved !== undefined && !dispatched.has(name));
    return trial;
  };
  return Object.assign(evaluate, { prepare });
}
