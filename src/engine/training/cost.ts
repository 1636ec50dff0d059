import type { Ticker } from "../base/job.ts";
import { activateDevice } from "../compute/device.ts";
import { openSplit } from "../formats/dataset/dataset.ts";
import { ARCHITECTURES } from "../models/architectures.ts";
import { fastestOfRounds, fastestSeconds } from "../rollout/cost.ts";
import type { TrainingPlan } from "./plan.ts";
import { Trainer } from "./trainer.ts";

/** Blocks cost the same each, so a deep network is timed on a few, which also takes little memory. */
const TIMED_LAYERS = 2;
/** The encoder, the decoder and the features, in blocks. */
const OTHER_WORK = 1;
/** Validation and checkpoints. */
const OVERHEAD = 1.15;

/** About the seconds that a step of the training takes on this machine. */
export async function measureTrainingStep(plan: TrainingPlan, ticker: Ticker): Promise<number> {
  await activateDevice(ARCHITECTURES[plan.spec.architecture]);
  const { spec, recipe } = plan;
  const layers = Math.min(spec.layers, TIMED_LAYERS);
  using file = await openSplit(plan.dataset, "train");
  const shallow = {
    ...plan,
    base: undefined,
    spec: { ...spec, layers },
    recipe: { ...recipe, rate: 0 },
    mostUnrolled: 0,
  };
  using trainer = new Trainer(shallow, file);
  const seconds = fastestOfRounds(() => fastestSeconds(() => trainer.step(), ticker));
  return (OVERHEAD * seconds * (spec.layers + OTHER_WORK)) / (layers + OTHER_WORK);
}
