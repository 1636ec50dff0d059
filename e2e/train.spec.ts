import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { train } from "../dist/engine/index.js";
import { expect, needsBrowser, pairOf, test } from "./support/app.ts";

needsBrowser();

test("a training shows its curves, survives a stop and a restart, and gives what the library does @long", async ({
  app,
  page,
  folder,
}) => {
  const [dataset] = pairOf("dam2d");
  const [plan, view] = ["Plan", "Training"].map((name) => page.getByRole("region", { name, exact: true }));
  await app.button("Train").click();
  await expect(page.getByText("Training needs a dataset")).toBeVisible();
  await app.open(dataset);
  await app.button("Train").click();
  await expect(plan).toContainText("Guided-3-32");
  await app.field("Start from").selectOption("gns");
  await expect(plan).toContainText(/GNS-5-64.*20,000 steps.*TimeAbout \d.*Runs on simd/);
  await expect(app.field("External force")).toHaveValue("smooth");
  await app.accessible();

  for (const [name, value] of Object.entries({ Layers: "900", Width: "2000" })) await app.field(name).fill(value);
  await expect(plan).toContainText(/needs about \d+ GB of memory.*smaller “Width”/);
  await expect(app.button("Start training")).toBeDisabled();
  for (const [name, value] of Object.entries({ Layers: "2", Width: "16", Steps: "1000", Name: "<i>Mine" }))
    await app.field(name).fill(value);
  await app.button("Start training").click();
  await expect(view.getByRole("figure", { name: "Validation" })).toBeVisible();
  await app.button("Stop Train: <i>Mine").click();
  await expect(view).toContainText(/Stopped at step [1-9]/);
  await app.accessible();

  await app.restart();
  await app.button("Workspace").click();
  await app.button("Resume").click();
  await app.button("Curves of <i>Mine").click();
  await page.reload();
  await expect(page.getByRole("heading", { name: "<i>Mine is trained" })).toBeVisible();
  const { path } = await train({ dataset, layers: 2, width: 16, steps: 1000, out: join(folder, "direct") });
  const made = join(app.workspace, "models", readdirSync(join(app.workspace, "models"))[0]);
  expect(readFileSync(join(made, "model.safetensors")).equals(readFileSync(join(path, "model.safetensors")))).toBe(
    true,
  );

  await app.button("Roll it out…").click();
  await app.submit("Start");
  await app.shows(/Plain/);
});

test("a checkpoint is fine-tuned, and a training that diverges says what to do", async ({ app, page }) => {
  await app.open(...pairOf("rpf2d"));
  await app.button("Train").click();
  await app.field("Start from").selectOption({ label: "Fine-tune gns-rpf2d" });
  await page.getByText("More settings").click();
  await app.field("Learning rate").fill("1e30");
  await app.button("Start training").click();
  await expect(page.getByRole("region", { name: "Training" })).toContainText(
    /turned NaN.*The model of step 0 is kept.*lower “Learning rate”/,
  );
});

test("on first launch, one click shows plain against relaxed against the reference", async ({ app, page }) => {
  await app.button("Show the example: Lid-driven cavity").click();
  await app.shows(/Reference.*Plain.*α = /);
  await app.button("Workspace").click();
  await app.button("Show the example: Lid-driven cavity").click();
  await app.shows(/Reference.*Plain.*α = /);
  await app.button("Workspace").click();
  await expect(page.getByRole("article")).toHaveCount(2);
  expect(readdirSync(join(app.workspace, "runs"))).toHaveLength(2);
});
