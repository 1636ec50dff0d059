// What a perfect simulator of a chaotic flow would score: another run of the solver, taken as the prediction.
import type { Ticker } from "../base/job.ts";
import type { SplitName } from "../base/splits.ts";
import type { Case } from "../formats/case/schema.ts";
import { openSplit } from "../formats/dataset/dataset.ts";
import { readSimulationRecord } from "../formats/dataset/simulation-record.ts";
import type { Trajectory } from "../formats/dataset/trajectories.ts";
import type { Metrics } from "../metrics/names.ts";
import { Recorder } from "../metrics/recorder.ts";
import { summarise, windowMetrics } from "../metrics/series.ts";
import { type Plan, planRollout, type Window } from "../rollout/plan.ts";
import { keptTypes, setUp } from "../simulation/setup.ts";
import { framesOfRun } from "../simulation/trajectory.ts";

/** The frames that stand in for a window's prediction. Step 0 is the last input frame. */
interface StandIn {
  types: Int32Array;
  frame(step: number): Float32Array;
}

function windowOf({ model }: Plan, trajectory: Pick<Trajectory, "types" | "frame">, { firstFrame }: Window): StandIn {
  return { types: trajectory.types, frame: (step) => trajectory.frame(firstFrame + model.spec.history - 1 + step) };
}

/** Its particles are other ones, so it has no position error. */
async function scoreWindow(
  { dataset, steps }: Plan,
  stand: StandIn,
  reference: StandIn,
  ticker: Ticker,
): Promise<Metrics> {
  const { domain, dx, frameTime } = dataset.flow;
  const paired = (step: number) => (stand.types.length === reference.types.length ? reference.frame(step) : undefined);
  using recorder = new Recorder({ domain, dx, types: stand.types }, frameTime, "summary", stand.frame(0), paired(0));
  for (let step = 1; step <= steps; step++) {
    recorder.record(stand.frame(step), paired(step));
    await ticker.tick();
  }
  return { ...windowMetrics(recorder.series), mse: null };
}

/** In a family each trajectory has its own given, so the solver runs that scene again. */
async function secondRun(test: Plan, given: Case, window: Window, ticker: Ticker): Promise<StandIn> {
  const { dx, frameTime } = test.dataset.flow;
  const setup = setUp(given, dx, { frameTime });
  const length = window.firstFrame + test.model.spec.history + test.steps;
  const frames = await framesOfRun(setup, `floor ${window.trajectory}`, length, ticker);
  return windowOf(test, { types: keptTypes(setup), frame: (index) => frames[index] }, window);
}

/** The windows of `otherSplit` stand in for predictions of the test windows. */
export async function measureFloor(test: Plan, ticker: Ticker, otherSplit: SplitName = "valid"): Promise<Metrics> {
  const { dataset, model, steps } = test;
  const record = readSimulationRecord(dataset.path);
  const { windows: others } = await planRollout(dataset, model, otherSplit, { steps });
  using testFile = await openSplit(dataset, "test");
  using otherFile = await openSplit(dataset, otherSplit);
  const windows: Metrics[] = [];
  for (const [index, own] of test.windows.entries()) {
    const given = record?.varies ? record.caseOf("test", Number(own.trajectory)) : undefined;
    // In a flow that develops, only a window at the same time of another run is comparable.
    const alike = others.filter(({ firstFrame }) => firstFrame === own.firstFrame);
    const other = alike.length > 0 ? alike[index % alike.length] : others[index % others.length];
    const stand = given
      ? await secondRun(test, given, own, ticker)
      : windowOf(test, otherFile.trajectory(other.trajectory), other);
    windows.push(await scoreWindow(test, stand, windowOf(test, testFile.trajectory(own.trajectory), own), ticker));
  }
  return summarise(windows).metrics;
}
