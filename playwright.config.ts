import { defineConfig } from "@playwright/test";
import { LAUNCH } from "./e2e/support/tools.ts";

export default defineConfig({
  testDir: "e2e",
  testMatch: "*.spec.ts",
  // The engine and a software WebGL already use every core.
  workers: 1,
  timeout: 180_000,
  expect: { timeout: 45_000 },
  reporter: "list",
  build: { external: ["**/dist/**"] },
  use: {
    launchOptions: LAUNCH,
    viewport: { width: 1280, height: 800 },
    actionTimeout: 45_000,
    screenshot: "only-on-failure",
  },
});
