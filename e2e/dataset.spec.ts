import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { simulate } from "../dist/engine/index.js";
import { expect, needsBrowser, test } from "./support/app.ts";

needsBrowser();

const drawing = (app) => app.picture.evaluate((canvas) => canvas.toDataURL());

test("a case is previewed, edited and simulated, and gives what the library does", async ({ app, page, folder }) => {
  const preview = page.getByRole("region", { name: "Preview" });
  await app.button("Simulate a dataset").click();
  await expect(preview).toContainText(/Particles2,708.*1 × 10,000 frames.*TimeAbout \d.*DiskAbout 390 MB/);
  await app.accessible();

  await app.field("Case").selectOption("tgv2d");
  await app.field("Case file").press("Control+End");
  // These are shortcuts everywhere else.
  await app.field("Case file").pressSequentially("spinUp: 1,2");
  await expect(preview).toContainText('spinUp must be a number, but is "1,2"');
  await expect(app.button("Simulate")).toBeDisabled();
  await app.button("docs/cases.md").click();
  await expect(page.getByRole("dialog", { name: "Cases" })).toContainText("Makes the flow stationary");
  await page.keyboard.press("Escape");
  await app.button("Manual").click();
  await app.button("the trust level").click();
  await expect(page.getByRole("heading", { name: "Trust", exact: true })).toBeInViewport();
  await app.field("Page").selectOption("Glossary");
  await expect(page.getByRole("dialog", { name: "Glossary" })).toContainText("Smoothed particle hydrodynamics");
  await page.keyboard.press("Escape");
  await app.button("Discard edits").click();
  const fields = { "Spacing dx": "0.1", "Frames per trajectory": "8", "Training trajectories": "2", Name: "<b>Mine" };
  for (const [name, value] of Object.entries(fields)) await app.field(name).fill(value);
  await expect(preview).toContainText(/Particles100.*Training2 × 8 frames/);
  await app.button("Simulate").click();
  await expect(page.getByRole("heading", { name: "<b>Mine is ready" })).toBeVisible();
  await app.button("Show in the workspace").click();
  await expect(page.getByRole("article", { name: "<b>Mine" })).toContainText("2 × 8 frames");

  const { path } = await simulate({ case: "tgv2d", dx: 0.1, frames: 8, trajectories: 2, out: join(folder, "direct") });
  const made = join(app.workspace, "datasets", readdirSync(join(app.workspace, "datasets"))[0]);
  expect(readFileSync(join(made, "metadata.json"), "utf8")).toBe(readFileSync(join(path, "metadata.json"), "utf8"));
});

test("a running simulation is shown live, and can be stopped, resumed after a restart, and deleted @long", async ({
  app,
  page,
}) => {
  await app.button("New dataset").click();
  await app.field("Case").selectOption("dam2d");
  await app.field("Spacing dx").fill("0.05");
  await app.button("Simulate").click();
  await app.shows("The solver's latest frame");
  const first = await drawing(app);
  await expect.poll(async () => (await drawing(app)) !== first).toBe(true);
  await page.getByRole("button", { name: /^Stop/ }).click();
  await expect(app.button("Resume")).toBeVisible();
  await app.accessible();

  await app.restart();
  await app.button("Workspace").click();
  await app.button("Resume").click();
  await expect(page.getByRole("article")).toContainText(/Simulating trajectory \d+ of 100/);
  await app.button("Delete Dam break, 2D").click();
  await app.submit("Delete");
  await app.idle();
  expect(readdirSync(join(app.workspace, "datasets"))).toEqual([]);
});
