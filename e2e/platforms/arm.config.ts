// Runs the kernels' tests in the Node that ARM_NODE starts. Vitest itself stays on this processor, and forks that one.
import { defineConfig } from "vitest/config";

process.execPath = process.env.ARM_NODE;

export default defineConfig({
  oxc: { target: "es2022" },
  test: {
    include: [
      "src/engine/compute/ops/ops.test.ts",
      "src/engine/training/soap.test.ts",
      "src/engine/models/guided/twins.test.ts",
    ],
    setupFiles: ["test/setup.ts"],
    env: { PROPERTY_RUNS: "15" },
    maxWorkers: 1,
    isolate: false,
    testTimeout: 600_000,
  },
});
