import { BlowUpError } from "../base/errors.ts";
import type { Ticker } from "../base/job.ts";
import { activateDevice } from "../compute/device.ts";
import { flowOf, openSplit } from "../formats/dataset/dataset.ts";
import type { Trajectory } from "../formats/dataset/trajectories.ts";
import { depthError } from "../metrics/depth.ts";
import { type Detail, Recorder } from "../metrics/recorder.ts";
import type { JudgedWindow } from "../metrics/verdict.ts";
import { displacements, shift } from "../space/domain.ts";
import { FLUID, type Particles } from "../space/particles.ts";
import type { Relaxation } from "../sph/relaxation.ts";
import { type Departure, InputWatch } from "../trust/inputs.ts";
import type { Plan, Window } from "./plan.ts";
import { ScaledStepper } from "./scaled-stepper.ts";

/** Takes a rollout's frames as they are made, input frames included. */
export interface FrameSink {
  begin(trajectory: Trajectory): void;
  /**
   * There is no `reference` past the end of the data. `leakedAt` is the step at which each particle has leaked so
   * far, or 0. It is valid only during the call.
   */
  frame(predicted: Float32Array, reference: Float32Array | undefined, leakedAt?: Int32Array): void;
  end(): void;
}

export interface RolloutSetup {
  relaxation: Relaxation;
  detail: Detail;
  sink?: FrameSink;
}

export interface WindowResult extends Window, JudgedWindow {
  particles: number;
  /** The completed steps that the data has a frame for. */
  referenceSteps: number;
  /** The time that the model's steps took, without measuring and writing them. */
  stepSeconds: number;
  /** The depth error of each step that is compared with the data. */
  depthErrors: number[];
  /** Where the model's inputs leave the range of its training. */
  departure?: Departure;
}

/** Where the walls are past the end of the data. One keeps sliding along a periodic axis, as a lid does, and otherwise stops. */
function wallsBeyond({ domain }: Particles, trajectory: Trajectory): (index: number) => Float32Array {
  const last = trajectory.frames - 1;
  const [before, frame] = [trajectory.frame(last - 1), trajectory.frame(last)];
  const slide = displacements(domain, frame, before).map((move, k) => (domain.periodic[k % domain.dim] ? move : 0));
  if (slide.every((move) => move === 0)) return () => frame;
  return (index) =>
    shift(
      domain,
      frame,
      slide.map((move) => move * (index - last)),
      new Float32Array(frame.length),
    );
}

async function rollWindow(
  plan: Plan,
  setup: RolloutSetup,
  window: Window,
  trajectory: Trajectory,
  ticker: Ticker,
): Promise<WindowResult> {
  const flow = flowOf(plan.dataset, plan.split, window.trajectory);
  const { history } = plan.model.spec;
  const { types } = trajectory;
  const particles = { domain: flow.domain, dx: flow.dx, types };
  const inputs = Array.from({ length: history }, (_, k) => trajectory.frame(window.firstFrame + k));
  for (const frame of inputs) setup.sink?.frame(frame, frame);

  using stepper = new ScaledStepper(plan, flow, types, setup.relaxation, inputs);
  using recorder = new Recorder(particles, flow.frameTime, setup.detail, inputs[history - 1]);
  let blowUp: JudgedWindow["blowUp"] = null;
  let [wallStops, stepSeconds] = [0, 0];
  const depthErrors: number[] = [];
  // A trial is judged by its figures alone.
  const range = setup.sink && history >= 3 ? plan.model.training?.range : undefined;
  const watch = range && new InputWatch(range.inputs);
  const beyond = plan.extrapolates ? wallsBeyond(particles, trajectory) : undefined;
  for (let step = 1; step <= plan.steps; step++) {
    const index = window.firstFrame + history + step - 1;
    const reference = index < trajectory.frames ? trajectory.frame(index) : undefined;
    try {
      ticker.during(() => {
        const startedAt = ticker.seconds;
        const predicted = stepper.step(reference ?? (beyond?.(index) as Float32Array));
        stepSeconds += ticker.seconds - startedAt;
        const compared = plan.extrapolates ? undefined : reference;
        recorder.record(predicted, compared);
        if (compared && setup.sink) depthErrors.push(depthError(particles, predicted, compared));
        watch?.follow(stepper.inputSizes());
        wallStops += stepper.stops;
        setup.sink?.frame(predicted, reference, recorder.leaks.leakedAt);
      });
    } catch (error) {
      if (!(error instanceof BlowUpError)) throw error;
      blowUp = { step, cause: error.message };
      ticker.skip(plan.steps - step + 1);
      break;
    }
    await ticker.tick();
  }
  setup.sink?.end();
  const fluidParticles = types.filter((type) => type === FLUID).length;
  const referenceSteps = Math.min(recorder.series.mse.length, trajectory.frames - window.firstFrame - history);
  return {
    ...window,
    particles: types.length,
    referenceSteps,
    stepSeconds,
    depthErrors,
    departure: watch?.departure,
    fluidParticles,
    series: recorder.series,
    blowUp,
    ...(plan.guarded && { wallStops }),
  };
}

/** Rolls out the plan's windows one after another, ticking once per step. */
export async function* rollWindows(plan: Plan, setup: RolloutSetup, ticker: Ticker): AsyncGenerator<WindowResult> {
  await activateDevice();
  using file = await openSplit(plan.dataset, plan.split);
  let trajectory: Trajectory | undefined;
  for (const window of plan.windows) {
    if (!trajectory || window.firstFrame === 0) trajectory = file.trajectory(window.trajectory);
    setup.sink?.begin(trajectory);
    yield await rollWindow(plan, setup, window, trajectory, ticker);
  }
}
