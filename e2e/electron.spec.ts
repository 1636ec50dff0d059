import { join } from "node:path";
import { _electron } from "@playwright/test";
import { Driver, expect, pairOf, test } from "./support/app.ts";
import { ELECTRON, ROOT } from "./support/tools.ts";

test("the real desktop app opens a dataset and a model, draws a rollout, simulates and trains", async ({ folder }) => {
  test.skip(!ELECTRON, "The Electron binary is not installed. Run: npx install-electron");
  test.skip(
    process.platform === "linux" && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY,
    "There is no display. Use xvfb-run.",
  );
  const { ELECTRON_RUN_AS_NODE: _, ...inherited } = process.env;
  const electron = await _electron.launch({
    executablePath: ELECTRON,
    args: [ROOT, `--user-data-dir=${join(folder, "user data")}`, "--enable-unsafe-swiftshader"],
    env: { ...inherited, NEURAL_SPH_WORKSPACE: join(folder, "workspace") },
  });
  const page = await electron.firstWindow();
  const app = new Driver(page);
  expect(await page.evaluate(() => [typeof require, typeof process])).toEqual(["undefined", "undefined"]);
  for (const [index, path] of pairOf("rpf2d").entries()) {
    await electron.evaluate(
      ({ dialog }, chosen) => Object.assign(dialog, { showOpenDialog: async () => ({ filePaths: [chosen] }) }) && null,
      path,
    );
    await app.button("Open…").click();
    await expect(page.getByRole("article")).toHaveCount(index + 1);
  }
  await app.roll();
  await app.shows(/^Step 5.*Plain: \d+% compressed/);
  expect(Math.min(...(await app.pixels("Math.max(r, g, b) > 100 && Math.min(r, g, b) < 200")))).toBeGreaterThan(2000);

  // Simulating and training need random numbers, threads and the addon, each of which Electron's Node could refuse.
  const ask = async (method, params = {}) => {
    const reply = await page.evaluate((call) => window.desktop.request(...call), [method, params]);
    expect(reply.error).toBeUndefined();
    return reply.result;
  };
  const finished = () =>
    expect.poll(async () => [...new Set((await ask("workspace")).jobs.map(({ state }) => state))]).toEqual(["done"]);
  const caseText = (await ask("cases")).find(({ name }) => name === "tgv2d").text;
  const datasetId = await ask("startSimulation", {
    name: "Vortex",
    caseText,
    settings: { dx: 0.1, frames: 9, trajectories: 1 },
  });
  await finished();
  await ask("startTraining", { name: "Model", datasetId, settings: { layers: 1, width: 16, steps: 10 } });
  await finished();
  await electron.close();
});
