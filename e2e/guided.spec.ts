import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { openModel } from "../dist/engine/index.js";
import { expect, needsBrowser, pairOf, test } from "./support/app.ts";

needsBrowser();

test("the guide alone rolls out with no training, and says what its guard did @long", async ({ app, page }) => {
  await app.open(pairOf("dam2d")[0]);
  await app.button("Add the guide alone").click();
  await expect(page.getByRole("article", { name: "Guide alone" })).toContainText("it needs no training");
  await app.accessible();
  await app.button("New rollout…").click();
  await expect(page.getByLabel(/^Guard the walls/)).toBeChecked();
  await app.submit("Start");
  await app.idle();
  await app.button("Dashboard").click();
  await expect(page.getByRole("list", { name: "Verdicts" })).toContainText(/The guard (stopped|did not have to stop)/);

  await app.button("Workspace").click();
  await app.button("New rollout…").click();
  await page.getByLabel(/^Guard the walls/).uncheck();
  await app.submit("Start");
  await app.shows(/Plain, no guard/);
});

test("a model goes into a zip with its saved setting, and that opens as the same model", async ({
  app,
  page,
  folder,
}) => {
  const [dataset, checkpoint] = pairOf("rpf2d");
  const model = join(folder, "mine");
  cpSync(checkpoint, model, { recursive: true });
  await app.open(dataset, model);
  await app.button("New tuning").click();
  await page.emulateMedia({ reducedMotion: "reduce" });
  await app.button("Run all three steps unattended").click();
  await app.button("Save with the model").click();
  await expect(app.button("Saved with the model")).toBeVisible();
  const setting = await page.getByRole("heading", { name: /^α = / }).innerText();
  expect(existsSync(join((await openModel(model)).path, "relaxation.json"))).toBe(true);

  await app.button("Workspace").click();
  const { name, path } = await app.download(() => app.button("Export mine as a zip").click());
  expect(name).toBe("mine.zip");
  cpSync(path, join(folder, "from a colleague.zip"));
  await app.drop(join(folder, "from a colleague.zip"));
  await app.submit("Import");
  await expect(page.getByRole("article", { name: "from a colleague" })).toContainText(setting);
});
