// Has the solver make a scene's first frames, or all of them for a check, as a small dataset to roll out on.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Ticker } from "../base/job.ts";
import { type Dataset, METADATA_FILE, openDataset } from "../formats/dataset/dataset.ts";
import { flowFields } from "../formats/dataset/metadata.ts";
import { formatForce } from "../formats/force/force-text.ts";
import { makeTrajectory } from "../simulation/trajectory.ts";
import { jsonText } from "../storage/documents.ts";
import { writing } from "../storage/files.ts";
import type { ScenePlan } from "./plan.ts";

export interface SolverFrames {
  dataset: Dataset;
  /** The solver's time up to the frames that the model starts from, and for all its frames. */
  startSeconds: number;
  seconds: number;
  /** A sentence for each run that blew up and was replaced. */
  replaced: string[];
}

/** Writes the dataset into `folder`. */
export async function solveScene(
  { setup, flow, model }: ScenePlan,
  frames: number,
  seed: number,
  folder: string,
  ticker: Ticker,
): Promise<SolverFrames> {
  const metadata = {
    ...flowFields(flow),
    dt: flow.frameTime,
    write_every: 1,
    periodic_boundary_conditions: flow.domain.periodic,
    external_force: formatForce(flow.force),
  };
  writing(folder, () => {
    mkdirSync(folder);
    writeFileSync(join(folder, METADATA_FILE), jsonText(metadata));
  });
  let startedAt = ticker.seconds;
  let times: number[] = [];
  const { replaced } = await makeTrajectory({
    setup,
    seed,
    part: { split: "test", index: 0, frames },
    stage: frames > model.spec.history ? "Simulating the scene with the solver" : "Making the first frames",
    path: join(folder, "test.h5"),
    ticker,
    onFrame: () => times.push(ticker.seconds - startedAt),
    onBlowUp() {
      [startedAt, times] = [ticker.seconds, []];
    },
  });
  const [startSeconds, seconds] = [times[times.length - 1 - frames + model.spec.history], times[times.length - 1]];
  return { dataset: await openDataset(folder), startSeconds, seconds, replaced };
}
