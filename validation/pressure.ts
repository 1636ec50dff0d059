// The pressure that is recovered from positions, beside the one that the solver computed them with.

import { Ticker } from "../src/engine/base/job.ts";
import { parseCase } from "../src/engine/formats/case/case-file.ts";
import { keptTypes, setUp, startRun } from "../src/engine/simulation/setup.ts";
import { selectRows } from "../src/engine/space/particles.ts";
import { PressureRecovery } from "../src/engine/sph/pressure/recovery.ts";
import { SOUND_OVER_SPEED } from "../src/engine/sph/solver.ts";
import { mean } from "./curves.ts";

/** The solver's own pressure rings with sound, so both are averaged over this many frames on each side. */
const AROUND = 2;
const SAMPLES_A_FRAME = 5;

/** For a 2D case: the mean pressure of the fluid over time, and the error by particle as a share of the root mean square. */
export async function recoveredPressure(text, frameCount) {
  const setup = setUp(parseCase("case", text));
  const { particles, kept, physics, stepsPerFrame, frameTime } = setup;
  const types = keptTypes(setup);
  const fluid = [...types.keys()].filter((i) => types[i] === 0);
  using solver = await startRun(setup, "pressure", new Ticker({}));
  const [frames, own] = [[], []];
  for (let frame = 0; frame < frameCount; frame++) {
    frames.push(selectRows(solver.read("positions"), 2, kept));
    own.push(fluid.map(() => 0));
    for (let sample = 0; sample < SAMPLES_A_FRAME; sample++) {
      const stepsBy = (samples) => Math.round((samples * stepsPerFrame) / SAMPLES_A_FRAME);
      solver.advance(stepsBy(sample + 1) - stepsBy(sample));
      const densities = solver.densities();
      for (const [k, i] of fluid.entries())
        own[frame][k] += ((SOUND_OVER_SPEED * physics.speed) ** 2 * (densities[kept[i]] - 1)) / SAMPLES_A_FRAME;
    }
  }
  using recovery = new PressureRecovery({ ...particles, types }, setup.scene, frames[0]);
  const recovered = frames.map((frame, index) => {
    const field = recovery.of([frames[index - 1], frame, frames[index + 1]], frameTime);
    return fluid.map((i) => field.at(frame.subarray(2 * i, 2 * i + 2)));
  });

  const [ours, theirs] = [recovered, own].map((rows) =>
    rows
      .slice(2 * AROUND)
      .map((_, first) => fluid.map((_, k) => mean(rows.slice(first, first + 2 * AROUND + 1).map((row) => row[k])))),
  );
  const squares = (value) => mean(theirs.map((row, index) => mean(row.map((p, k) => value(p, ours[index][k]) ** 2))));
  return {
    samples: theirs.map((row, index) => ({
      t: (index + AROUND) * frameTime,
      solver: mean(row),
      recovered: mean(ours[index]),
    })),
    error: Math.sqrt(squares((p, other) => other - p) / squares((p) => p)),
  };
}
