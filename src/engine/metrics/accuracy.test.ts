import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { reference, scratch } from "../../../test/files.ts";
import { box, lattice } from "../../../test/synthetic.ts";
import { predict, rollout } from "../index.ts";
import { AccuracyMeter } from "./accuracy.ts";

const before = lattice([10, 10], 0.05, 0.2);
const moved = (frame, by) => frame.map((x, k) => (k % 2 ? x : x + by));
const meter = () => new AccuracyMeter({ domain: box([4, 1], false), dx: 0.05, types: new Int32Array(100) });
const solver = [before, moved(before, 0.02)];

test("which particle is which does not matter, and speed and place do", () => {
  const reversed = (frame) => frame.map((_, k) => frame[frame.length - 2 - (k & ~1) + (k & 1)]);
  expect(meter().compare(solver.map(reversed), solver)).toEqual({
    misplacedShare: expect.closeTo(0, 9),
    velocityError: expect.closeTo(0, 9),
  });
  expect(meter().compare([moved(solver[1], -0.03), solver[1]], solver).velocityError).toBeCloseTo(0.5, 4);
  expect(
    meter().compare(
      solver.map((frame) => moved(frame, 2)),
      solver,
    ).misplacedShare,
  ).toBeCloseTo(1, 9);
});

test("the water model follows the solver on water, and not on a fluid 2,000 times as viscous, though it stays physical", async () => {
  const verdictWith = async (viscosity, check = true) => {
    const path = join(scratch(), "case.yaml");
    writeFileSync(
      path,
      JSON.stringify({
        size: [2, 1],
        walls: ["x", "y"],
        fluid: [{ from: [0, 0], to: [0.6, 0.6] }],
        force: "0,-1",
        duration: 1,
        viscosity,
      }),
    );
    return (await predict({ case: path, model: "tank", check, out: scratch() })).verdict;
  };
  expect(await verdictWith(5e-5)).toMatchObject({
    isCompared: true,
    inaccurateFromStep: null,
    text: expect.stringMatching(/follows the solver's flow to the end/),
  });
  const thick = await verdictWith(0.1);
  expect([thick.unphysicalFromStep, thick.inaccurateFromStep > 0 && thick.inaccurateFromStep < 10]).toEqual([
    null,
    true,
  ]);
  expect(await verdictWith(0.1, false)).toMatchObject({
    isCompared: false,
    inaccurateFromStep: null,
    text: expect.stringMatching(/nothing here says that the flow is right/),
  });
});

test("a rollout warns of a relaxation that is far too strong before it starts", async () => {
  const early = [];
  const options = {
    dataset: reference("cases/rpf2d"),
    model: reference("checkpoints/gns-rpf2d"),
    steps: 1,
    out: scratch(),
  };
  await rollout({ ...options, alpha: 1000 }, { onPlan: (warnings) => early.push(...warnings) });
  expect(early).toEqual([expect.stringMatching(/α = 1000 is far above the usual/)]);
});
