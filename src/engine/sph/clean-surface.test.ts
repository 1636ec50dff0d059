import { expect, test } from "vitest";
import { Ticker } from "../base/job.ts";
import { parseCase } from "../formats/case/case-file.ts";
import { LeakTracker } from "../metrics/leaks.ts";
import { keptTypes, setUp, startRun } from "../simulation/setup.ts";
import { framesOfRun } from "../simulation/trajectory.ts";

const tank = (fields) =>
  setUp(
    parseCase(
      "tank",
      JSON.stringify({
        ...{ size: [1, 0.8], walls: ["x", "y"], dx: 0.05, frameTime: 0.05, speed: 1.5, viscosity: 5e-5, duration: 1 },
        ...{ artificialViscosity: 0.06, cleanSurface: true, force: "0,-1", ...fields },
      }),
    ),
    undefined,
    { keepsCoordinates: true },
  );
const fluidOf = (setup, frame) =>
  [...keptTypes(setup).keys()].filter((i) => keptTypes(setup)[i] === 0).map((i) => frame.subarray(2 * i, 2 * i + 2));

test("still water keeps its hydrostatic density, which diffusion leaves alone", async () => {
  const setup = tank({ fluid: [{ from: [0, 0], to: [1, 0.6] }] });
  using solver = await startRun(setup, "still", new Ticker({}));
  solver.advance(30 * setup.stepsPerFrame);
  let [pressures, depths] = [0, 0];
  // Sound waves still ring, so the pressure is taken over many frames.
  for (let frame = 0; frame < 30; frame++) {
    solver.advance(setup.stepsPerFrame);
    const [positions, densities] = [solver.read("positions"), solver.densities()];
    for (const [i, type] of setup.particles.types.entries()) {
      if (type !== 0 || positions[2 * i + 1] > 0.3) continue;
      pressures += 15 ** 2 * (densities[i] - 1);
      depths += 0.6 - positions[2 * i + 1];
    }
  }
  // p = c² (ρ - 1) = g (H - y)
  expect(pressures / depths).toBeCloseTo(1, 1);
});

test("a drop under the ceiling falls freely, where the published solver holds it there", async () => {
  const lowest = async (cleanSurface) => {
    const setup = tank({ fluid: [{ from: [0.3, 0.7], to: [0.7, 0.8] }], cleanSurface });
    const frames = await framesOfRun(setup, "drop", 17, new Ticker({}));
    const heights = fluidOf(setup, frames[16]).map(([, y]) => y);
    return heights.reduce((a, b) => a + b) / heights.length;
  };
  expect(Math.abs((await lowest(true)) - (0.75 - 0.8 ** 2 / 2))).toBeLessThan(0.08);
  expect(await lowest(false)).toBeGreaterThan(0.6);
});

test("a jet through a slot of one or two spacings is not taken for a leak", async () => {
  for (const gap of [0.05, 0.1]) {
    const setup = tank({
      fluid: [{ from: [0, 0], to: [0.4, 0.7] }],
      obstacles: [{ from: [0.4, gap], to: [0.6, 0.8] }],
    });
    using solver = await startRun(setup, "slot", new Ticker({}));
    using leaks = new LeakTracker(setup.particles, solver.read("positions"));
    for (let frame = 1; frame <= 60; frame++) {
      solver.advance(setup.stepsPerFrame);
      expect(leaks.follow(solver.read("positions"), frame)).toBe(0);
    }
    const positions = solver.read("positions");
    expect(setup.particles.types.filter((type, i) => type === 0 && positions[2 * i] > 0.6).length).toBeGreaterThan(5);
  }
});
