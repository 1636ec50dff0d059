import type { Ticker } from "../base/job.ts";
import { openSplit } from "../formats/dataset/dataset.ts";
import type { Metrics } from "../metrics/names.ts";
import { Recorder } from "../metrics/recorder.ts";
import { summarise, windowMetrics } from "../metrics/series.ts";
import { type Plan, planRollout } from "../rollout/plan.ts";

/**
 * What a perfect simulator of a chaotic flow would score: a validation window of the solver's own, taken as the
 * prediction of a test window. Its particles are other ones, so it has no position error.
 */
export async function measureFloor(test: Plan, ticker: Ticker): Promise<Metrics> {
  const { dataset, model, steps } = test;
  const { domain, dx, frameTime } = dataset.flow;
  const { windows: others } = await planRollout(dataset, model, "valid", { steps });
  using testFile = await openSplit(dataset, "test");
  using validFile = await openSplit(dataset, "valid");
  const windows: Metrics[] = [];
  for (const [index, own] of test.windows.entries()) {
    // In a flow that develops, only a window at the same time of another run is comparable.
    const alike = others.filter(({ firstFrame }) => firstFrame === own.firstFrame);
    const other = alike.length > 0 ? alike[index % alike.length] : others[index % others.length];
    const [reference, stand] = [testFile.trajectory(own.trajectory), validFile.trajectory(other.trajectory)];
    const paired = stand.types.length === reference.types.length;
    const frameOf = (trajectory: typeof stand, { firstFrame }: typeof own, step: number) =>
      trajectory.frame(firstFrame + model.spec.history - 1 + step);
    using recorder = new Recorder(
      { domain, dx, types: stand.types },
      frameTime,
      "summary",
      frameOf(stand, other, 0),
      paired ? frameOf(reference, own, 0) : undefined,
    );
    for (let step = 1; step <= steps; step++) {
      recorder.record(frameOf(stand, other, step), paired ? frameOf(reference, own, step) : undefined);
      await ticker.tick();
    }
    windows.push({ ...windowMetrics(recorder.series), mse: null });
  }
  return summarise(windows).metrics;
}
