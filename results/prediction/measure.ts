// One scene, predicted and checked, beside a second run of the solver and the guide alone.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ticker } from "../../src/engine/base/job.ts";
import { storedCase } from "../../src/engine/formats/case/case-file.ts";
import { openModel } from "../../src/engine/formats/model/open.ts";
import { predict, type Relaxation, type Run, type Trust } from "../../src/engine/index.ts";
import { predictCase } from "../../src/engine/prediction/predict-case.ts";
import { RUN_FILES } from "../../src/engine/rollout/run.ts";
import { setUp } from "../../src/engine/simulation/setup.ts";
import { makeTrajectory } from "../../src/engine/simulation/trajectory.ts";
import { meanDepthError } from "../guided/depth.ts";
import { measuredOnce } from "../jobs.ts";

export interface Measurement {
  /** The depth errors of the model, of the guide alone and of the second solver run. */
  model: number;
  guide: number;
  floor: number;
  leaks: number;
  isPhysical: boolean;
  trust: Trust;
}

/** Of five settings, it gave the guide alone its lowest depth error on validation scenes. */
const GUIDE_RELAXATION: Relaxation = { alpha: 0.02, loops: 5, beta: 0 };

const errorOf = (run: Run, path: string) => meanDepthError(run, path, join(run.path, RUN_FILES.reference));

/** `text` is the case, and `seed` chooses the scene of a family. A measurement that `folder` holds is not made again. */
export function measureScene(text: string, seed: number, model: string, folder: string): Promise<Measurement> {
  return measuredOnce({ work: folder }, "measurement", () => measure(text, seed, model, folder));
}

async function measure(text: string, seed: number, model: string, folder: string): Promise<Measurement> {
  const [casePath, second] = ["case.yaml", "second.h5"].map((name) => join(folder, name));
  mkdirSync(folder, { recursive: true });
  writeFileSync(casePath, text);
  const run = await predict({ case: casePath, model, seed, check: true, out: join(folder, "model"), overwrite: true });
  const { scene } = run.prediction;

  const ticker = new Ticker({});
  const setup = setUp(storedCase(casePath, scene), run.dx, { keepsCoordinates: true });
  const part = { split: "test", index: 1, frames: run.inputFrames + run.steps } as const;
  await makeTrajectory({ setup, seed, part, path: second, stage: "", ticker });
  const guide = await predictCase(casePath, JSON.stringify(scene), {
    model: await openModel("guide"),
    saved: { relaxation: GUIDE_RELAXATION, dataset: "tanks" },
    settings: { seed, check: false },
    out: join(folder, "guide"),
    overwrite: true,
    ticker,
  });

  return {
    model: await errorOf(run, join(run.path, RUN_FILES.predicted)),
    guide: await errorOf(run, join(guide.path, RUN_FILES.predicted)),
    floor: await errorOf(run, second),
    leaks: run.verdict.leakedParticles,
    isPhysical: run.verdict.unphysicalFromStep === null,
    trust: run.trust,
  };
}
