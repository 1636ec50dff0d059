import type { Ticker } from "../base/job.ts";
import type { Stepper } from "../scene/stepper.ts";
import { selectRows } from "../space/particles.ts";
import type { Solver } from "../sph/solver.ts";
import { advance, gaugeInterval, type Setup } from "./setup.ts";

/** The solver as a stepper. It gives the particles that a dataset keeps. */
export class SolverStepper implements Stepper {
  justBefore: Stepper["justBefore"];
  private steps = 0;
  /** The steps over which a gauge takes a velocity, where a frame is much longer than that. */
  private readonly lastSteps: number;

  constructor(
    private readonly solver: Solver,
    private readonly setup: Setup,
    private readonly ticker: Ticker,
  ) {
    const interval = gaugeInterval(setup.case, setup.particles.dx);
    const isLong = setup.case.units && setup.frameTime > 2 * interval;
    this.lastSteps = isLong ? Math.ceil(interval / setup.physics.dt) : 0;
  }

  get positions(): Float32Array {
    return selectRows(this.solver.read("positions"), this.setup.particles.domain.dim, this.setup.kept);
  }

  /** @throws BlowUpError */
  async advanceTo(time: number): Promise<Float32Array> {
    const { solver, ticker, lastSteps } = this;
    const { dt } = this.setup.physics;
    const steps = Math.round(time / dt) - this.steps;
    this.steps += steps;
    await advance(solver, steps - lastSteps, ticker);
    if (lastSteps > 0 && steps >= lastSteps) {
      this.justBefore = { positions: this.positions, interval: lastSteps * dt };
      await advance(solver, lastSteps, ticker);
    }
    return this.positions;
  }
}
