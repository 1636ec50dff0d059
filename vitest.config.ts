import { defineConfig } from "vitest/config";

/** These install the package four times over, which takes minutes. */
const INSTALLS = "e2e/release/install.test.ts";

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
          exclude: [INSTALLS],
        },
      },
      { extends: true, test: { name: "release", include: [INSTALLS] } },
    ],
  },
});
