import { defineConfig } from "vitest/config";

/** These take minutes: they install the package four times over, and tune a model at full length. */
const LONG = ["e2e/release/install.test.ts", "e2e/release/published-model.test.ts"];
/** Some of their tests run only with LONG_TESTS. */
const PARTLY_LONG = [
  "e2e/durability.test.ts",
  "e2e/manual.test.ts",
  "e2e/release/archive.test.ts",
  "e2e/slurm.test.ts",
  "src/engine/demo/demo.test.ts",
];

export default defineConfig({
  // Node 20 has no `using`.
  oxc: { target: "es2022" },
  test: {
    setupFiles: ["test/setup.ts"],
    // Many tests wait for a child process or for Slurm, so even two cores are better shared.
    maxWorkers: 2,
    testTimeout: 240_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: {
          name: "main",
          include: ["src/**/*.test.ts", "e2e/**/*.test.ts", "{results,validation}/*.test.ts"],
          exclude: [...LONG, "e2e/platforms/**"],
        },
      },
      {
        extends: true,
        test: { name: "release", include: [...LONG, ...PARTLY_LONG], env: { LONG_TESTS: "1" } },
      },
      {
        extends: true,
        test: { name: "platforms", include: ["e2e/platforms/*.test.ts"], testTimeout: 1_200_000, hookTimeout: 600_000 },
      },
    ],
  },
});
