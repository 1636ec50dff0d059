// The state of a training, and the two things that advance it. Each leaves the state untouched if it is cancelled,
// and takes its random numbers from the seed and the step alone, which is what makes resuming exact.

import { BlowUpError, InputError, messageOf } from "../base/errors.ts";
import type { Ticker } from "../base/job.ts";
import { mapKeys } from "../base/lists.ts";
import { uniforms } from "../base/random.ts";
import { short } from "../base/text.ts";
import { HeapOwner } from "../compute/heap.ts";
import { flowOf } from "../formats/dataset/dataset.ts";
import type { TrajectoryFile } from "../formats/dataset/trajectories.ts";
import { formatForce } from "../formats/force/force-text.ts";
import { TRAINABLE } from "../models/architectures.ts";
import type { WeightedSpec } from "../models/model.ts";
import type { TrainingRecord } from "../models/training-record.ts";
import { firstNonFinite } from "../space/domain.ts";
import type { Checkpoint } from "./folder.ts";
import { lossGradient } from "./gradient.ts";
import { initialWeights } from "./initial.ts";
import { SMALLER } from "./memory.ts";
import { withNoise, withSpeedNoise } from "./noise.ts";
import { Optimiser, STATE_ARRAYS } from "./optimiser.ts";
import { crowded, type TrainingPlan } from "./plan.ts";
import { FIRST_LOSS_SPAN, recordStep, shareOf } from "./progress.ts";
import { Samples } from "./samples.ts";
import { rateAt, unrollAt } from "./schedule.ts";
import { validationMse } from "./validation.ts";

function newRecord({ dataset, dataFingerprint, base, recipe, validation }: TrainingPlan): TrainingRecord {
  return {
    dataset: dataset.path,
    dataFingerprint,
    externalForce: formatForce(dataset.flow.force),
    from: base ? { path: base.path, fingerprint: base.fingerprint } : null,
    settings: recipe,
    steps: 0,
    seconds: 0,
    finished: false,
    best: null,
    loss: { every: FIRST_LOSS_SPAN, means: [], sum: 0 },
    validations: [],
    validationSteps: validation.steps,
  };
}

export class Trainer extends HeapOwner {
  readonly record: TrainingRecord;
  readonly samples: Samples;
  private readonly optimiser: Optimiser;
  private readonly model: WeightedSpec;
  /** The weights that are validated, and saved if they are the best. */
  private readonly candidate: WeightedSpec;
  private readonly gradients: WeightedSpec["parameters"];
  private best: WeightedSpec["parameters"];

  /** `file` is the training split. */
  constructor(
    private readonly plan: TrainingPlan,
    private readonly file: TrajectoryFile,
    saved?: Checkpoint,
  ) {
    super();
    const { spec, recipe, base } = plan;
    this.samples = new Samples(file, spec.history + plan.mostUnrolled + 1, recipe.seed);
    this.record = saved
      ? { ...saved.record, dataset: plan.dataset.path, settings: recipe, finished: false }
      : newRecord(plan);
    this.optimiser = this.arena.own(new Optimiser(spec, recipe.optimiser));
    if (saved) {
      for (const name of STATE_ARRAYS) this.optimiser.fill(name, saved.arrays[name]);
      this.optimiser.soapState.set(saved.soapState);
    } else this.optimiser.start(base?.parameters ?? initialWeights(spec, recipe.seed));
    this.model = this.optimiser.view("weights");
    this.candidate = this.optimiser.view("settled");
    this.gradients = this.optimiser.view("gradients").parameters;
    this.best = saved?.record.best ? saved.arrays.best : this.candidate.parameters;
  }

  /** It shows the live arrays, so it must be used before the next step. */
  checkpoint(): Checkpoint {
    const { soapState } = this.optimiser;
    const state = [...STATE_ARRAYS.map((name) => this.optimiser.arrays[name]), soapState];
    if (state.some((values) => firstNonFinite(values) >= 0)) throw this.diverged("The weights");
    const arrays = mapKeys(STATE_ARRAYS, (name) => this.optimiser.view(name).parameters);
    return { spec: this.plan.spec, record: this.record, arrays: { ...arrays, best: this.best }, soapState };
  }

  step(): void {
    const { record, plan } = this;
    const { recipe, spec } = plan;
    const share = shareOf(record);
    const stream = `${recipe.seed} ${record.steps}`;
    const [unrollDraw, draw] = uniforms(`unroll ${stream}`, 2);
    const { unrolling } = TRAINABLE[spec.architecture];
    const unrolled = unrollAt(unrolling, plan.mostUnrolled, share, unrollDraw);
    const { name, types, frames, start, place } = this.samples.at(record.steps, spec.history + unrolled + 1);
    const flow = flowOf(plan.dataset, "train", name);
    const particles = { ...flow, types };
    const stirred = withSpeedNoise(particles, frames, spec.history, recipe.speedNoise, `speed ${stream}`);
    const noisy = withNoise(particles, stirred, spec.history, recipe.noise, `noise ${stream}`);
    let loss: number;
    try {
      loss = lossGradient(this.model, flow, types, noisy, this.gradients, { start, draw, target: unrolling.target });
    } catch (error) {
      if (error instanceof BlowUpError) {
        throw unrolled > 0 || spec.relaxation
          ? this.diverged("The predicted positions")
          : crowded(this.file.path, place, error);
      }
      // How much memory a GPU has, TensorFlow.js cannot say beforehand.
      if (/OOM when allocating/.test(messageOf(error)))
        throw new InputError(undefined, "The GPU has too little memory for this training.", SMALLER);
      throw error;
    }
    if (!Number.isFinite(Math.fround(loss))) throw this.diverged("The loss", place);
    this.optimiser.update(record.steps + 1, rateAt(recipe, share, record.steps));
    recordStep(record, loss);
  }

  async validate(ticker: Ticker): Promise<void> {
    const { record } = this;
    const mse = await validationMse(this.plan.validation, this.candidate, ticker);
    record.validations.push({ step: record.steps, share: shareOf(record), mse });
    if (mse === null || mse >= (record.best?.mse ?? Infinity)) return;
    record.best = { step: record.steps, mse };
    this.best = new Map([...this.candidate.parameters].map(([name, values]) => [name, values.slice()]));
  }

  private diverged(what: string, place?: string): InputError {
    const { steps, settings, best } = this.record;
    const where = `${what} turned NaN or infinite at step ${steps + 1}${place ? `, on ${place}` : ""}`;
    const data = "check that vel_std and acc_std in metadata.json are of the size of the data's moves";
    if (steps === 0) return new InputError(this.plan.dataset.path, `${where}, before any learning.`, `Please ${data}.`);
    const kept = best ? ` The model of step ${best.step} is kept.` : "";
    return new InputError(
      undefined,
      `${where}, so the training has stopped.${kept}`,
      `Start a new one with a lower \`rate\`, such as ${short(Math.min(settings.rate / 5, 5e-4), 2)}, and ${data}.`,
    );
  }
}
