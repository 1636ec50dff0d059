import { defineConfig } from "vitest/config";

export default defineConfig({
  // Node 20 has no `using`.
  oxc: { target: "es2022" },
  test: {
    include: ["src/**/*.test.ts", "e2e/**/*.test.ts", "validation/*.test.ts"],
    setupFiles: ["test/setup.ts"],
    // Many tests wait for a child process or for Slurm, so even two cores are better shared.
    maxWorkers: 2,
    testTimeout: 240_000,
    hookTimeout: 120_000,
  },
});
