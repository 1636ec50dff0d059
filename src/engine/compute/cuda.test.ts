// The cuda device through its real binding, which also runs on a processor. Without one, only the fallback is tested.
import * as tf from "@tensorflow/tfjs-core";
import { describe, expect, test } from "vitest";
import { loadCase, readGroup, reference, scratch } from "../../../test/files.ts";
import { largestGap } from "../../../test/oracles.ts";
import { computeInfo, configure, openModel, rollout, train } from "../index.ts";
import { LearnedSimulator } from "../models/simulator.ts";
import { lossGradient } from "../training/gradient.ts";
import { loadCuda, obstacleOf } from "./cuda.ts";
import { activateDevice } from "./device.ts";

const loads = "gpu" in loadCuda();
/** A GPU may multiply with TF32's 10 bits, and adds in an order that changes from run to run. */
const slack = loadCuda().gpu ? 50 : 1;
const pair = { dataset: reference("cases/rpf2d"), model: reference("checkpoints/gns-rpf2d") };

async function on(device, work) {
  configure({ device });
  await activateDevice();
  return work();
}

test.skipIf(loads)("without the package, cuda says why and the work goes on", async () => {
  const run = await on("cuda", () => rollout({ ...pair, out: scratch() }));
  expect(run.warnings.join()).toMatch(/The cuda device cannot be used, so simd is: @tensorflow\/tfjs-node-gpu/);
  expect([computeInfo().device, run.windows[0].completedSteps]).toEqual(["simd", 5]);
});

test("a second thread's failure to load it is explained", () => {
  expect(obstacleOf(new Error("Module did not self-register: 'tfjs_binding.node'."))).toMatch(/start Neural SPH again/);
});

test("the matrix product in use is reported, and can be held to WebAssembly", async () => {
  configure({ device: "simd", matrixProduct: "wasm" });
  expect(computeInfo()).toMatchObject({ matrixProduct: "wasm", summary: expect.stringContaining("WebAssembly") });
  const plain = await rollout({ ...pair, out: scratch() });
  configure({ matrixProduct: "auto" });
  expect((await rollout({ ...pair, out: scratch() })).metrics.mse / plain.metrics.mse).toBeCloseTo(1, 4);
});

describe.skipIf(!loads)("on cuda", () => {
  test.each(["gns-dam2d", "gns-rpf2d", "gns-tgv3d", "segnn-dam2d", "segnn-tgv3d"])(
    "%s gives the authors' output, and simd's gradient",
    async (name) => {
      const model = await openModel(reference("checkpoints", name));
      const { flow, frames, particles } = await loadCase(name.split("-")[1]);
      const { network_output: expected } = await readGroup(reference("checkpoints", name, "expected.h5"));
      const output = await on("cuda", () => {
        using simulator = new LearnedSimulator(model, flow, particles.types);
        return simulator.networkOutput(frames.slice(0, 6));
      });
      expect(tf.getBackend()).toBe("tensorflow");
      expect(largestGap(output, expected)).toBeLessThan(slack * 1e-4 * Math.max(...expected.map(Math.abs)));

      const gradient = () => {
        const found = new Map([...model.parameters].map(([key, values]) => [key, values.slice()]));
        lossGradient(model, flow, particles.types, frames.slice(0, 8), found);
        return [...found.values()].flatMap((values) => [...values]);
      };
      const [theirs, ours] = [await on("cuda", gradient), await on("simd", gradient)];
      expect(largestGap(theirs, ours)).toBeLessThan(
        slack *
          1e-3 *
          largestGap(
            ours,
            ours.map(() => 0),
          ),
      );
    },
  );

  test.each(["gns", "segnn", "guided"])(
    "%s trains as on simd, and leaks no tensor even when it is stopped",
    async (model) => {
      const options = { dataset: pair.dataset, model, layers: 2, width: 8, steps: 8 };
      const expected = await on("simd", () => train({ ...options, out: scratch() }));
      const before = tf.memory().numTensors;
      const [out, stop] = [scratch(), new AbortController()];
      let pauses = 0;
      const job = { signal: stop.signal, onPause: () => ++pauses === 30 && stop.abort() };
      await expect(on("cuda", () => train({ ...options, out }, job))).rejects.toMatchObject({ name: "AbortError" });
      const { validationMse } = await train({ ...options, out });
      expect(Math.abs(validationMse / expected.validationMse - 1)).toBeLessThan(slack * 5e-3);
      expect(tf.memory().numTensors).toBe(before);
    },
  );
});
