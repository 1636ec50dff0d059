// The library's parts for a program with a loop of its own, held against the rollout job.
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { readGroup, reference, refusal, scratch } from "../../../test/files.ts";
import { largestGap } from "../../../test/oracles.ts";
import { lattice } from "../../../test/synthetic.ts";
import { heap } from "../compute/heap.ts";
import { createRelaxer, createStepper, openTrajectory, readSeries, relax, rollout, scoreFrames } from "../index.ts";

const inputs = { dataset: "cavity", model: "cavity" };
const STEPS = 4;
const setting = { alpha: 0.03, loops: 3 };

async function rolledOut(options) {
  const run = await rollout({ ...inputs, ...options, steps: STEPS, trajectories: 1, out: scratch() });
  const { position } = await readGroup(join(run.path, "rollout.h5"), "00000");
  return { run, last: position.slice(-position.length / (6 + STEPS)) };
}

async function ownLoop(options, afterStep = (positions, _before) => positions) {
  using trajectory = await openTrajectory({ dataset: "cavity" });
  using stepper = await createStepper({ ...inputs, ...options, types: trajectory.particles.types });
  const frames = Array.from({ length: stepper.inputFrames }, (_, k) => trajectory.frame(k));
  for (let step = 0; step < STEPS; step++)
    frames.push(afterStep(stepper.step(frames, trajectory.frame(frames.length)).positions, frames.at(-1)));
  return { last: frames.at(-1), reference: trajectory.frame(frames.length - 1), particles: trajectory.particles };
}

test("a trajectory gives the file's own frames and types", async () => {
  const dataset = reference("cases/dam2d");
  const { position, particle_type } = await readGroup(join(dataset, "test.h5"), "00000");
  using trajectory = await openTrajectory({ dataset });
  const frames = Array.from({ length: trajectory.frameCount }, (_, k) => [...trajectory.frame(k)]);
  expect(frames.flat()).toEqual([...position]);
  expect([...trajectory.particles.types]).toEqual(Array.from(particle_type, Number));
  expect(await refusal(() => trajectory.frame(trajectory.frameCount))).toMatch(
    /test.h5: There is no frame \d+. Give a whole/,
  );
  expect(await refusal(() => trajectory.frame(0.5))).toMatch(/no frame 0.5/);
  expect(await refusal(() => openTrajectory({ dataset, index: 7 }))).toMatch(/no trajectory 7/);
});

test.each(["cavity", "guide"])("stepping %s gives a rollout's frames, and scoring them its figures", async (model) => {
  const { run, last } = await rolledOut({ ...setting, model });
  const own = await ownLoop({ ...setting, model });
  expect(own.last).toEqual(last);
  const { bands } = await readSeries(run);
  const scores = scoreFrames({ ...own.particles, predicted: own.last, reference: own.reference });
  expect(Object.keys(scores)).toHaveLength(5);
  for (const [name, value] of Object.entries(scores))
    expect(value / bands[name].mean[STEPS - 1], name).toBeCloseTo(1, 3);
});

test.each(["paper", "conserving"])(
  "a kept %s relaxer after each plain step gives the relaxed rollout",
  async (method) => {
    using trajectory = await openTrajectory({ dataset: "cavity" });
    using relaxer = createRelaxer({ ...trajectory.particles, ...setting, method });
    const { run, last } = await rolledOut({ ...setting, method });
    const gapOf = (own) => largestGap(own.last, last, run.domain) / run.dx;
    expect(gapOf(await ownLoop({}, relaxer.relax))).toBeLessThan(1e-3);
    expect(gapOf(await ownLoop({}))).toBeGreaterThan(1e-2);
  },
);

test("frames that do not fit are refused", async () => {
  using trajectory = await openTrajectory({ dataset: "cavity" });
  const { particles } = trajectory;
  const frame = trajectory.frame(0);
  using stepper = await createStepper({ ...inputs, types: particles.types });
  using relaxer = createRelaxer({ ...particles, ...setting });
  relaxer.relax(frame);
  expect(await refusal(() => stepper.step([frame]))).toMatch(/Give the last 6/);
  expect(await refusal(() => stepper.step([...Array(6).fill(frame), frame.slice(2)]))).toMatch(/frames\[6\] has/);
  expect(await refusal(() => createStepper({ ...inputs, types: [0, -1] }))).toMatch(/padding/);
  expect(await refusal(() => relaxer.relax(frame.slice(2)))).toMatch(/positions has/);
  expect(await refusal(() => scoreFrames({ ...particles, predicted: frame, reference: frame.with(3, NaN) }))).toMatch(
    /reference\[3\] is NaN/,
  );
});

test("closing frees the memory, and what is closed refuses to work", async () => {
  await ownLoop(setting);
  const before = heap.bytesInUse;
  const trajectory = await openTrajectory({ dataset: "cavity" });
  const frames = Array.from({ length: 6 }, (_, k) => trajectory.frame(k));
  const stepper = await createStepper({ ...inputs, ...setting, types: trajectory.particles.types });
  const relaxer = createRelaxer({ ...trajectory.particles, ...setting });
  const uses = [() => trajectory.frame(0), () => stepper.step(frames), () => relaxer.relax(frames[0])];
  for (const use of uses) use();
  expect(heap.bytesInUse).toBeGreaterThan(before);
  for (const handle of [trajectory, stepper, relaxer, relaxer]) handle.close();
  expect(heap.bytesInUse).toBe(before);
  for (const use of uses) expect(use).toThrow(/has been closed/);
});

test("the conserving method warns once that it has no frame before", () => {
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  const positions = lattice([8, 8], 0.1, 0.3, 1);
  const options = { positions, dim: 2, dx: 0.1, alpha: 0.03, method: "conserving" };
  relax({ ...options, previous: positions });
  relax({ ...options, method: "paper" });
  expect(warn).not.toHaveBeenCalled();
  relax(options);
  relax(options);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/energy is not kept/), { code: "NEURAL_SPH_NO_PREVIOUS" }]]);
  warn.mockRestore();
});
