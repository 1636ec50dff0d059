import { readdirSync } from "node:fs";
import { join } from "node:path";
import { openRun } from "../dist/engine/index.js";
import { expect, needsBrowser, test } from "./support/app.ts";

needsBrowser();

const predictButton = (page) => page.getByRole("region", { name: "Settings" }).getByRole("button", { name: "Predict" });

async function drag(page, target, [right, down]) {
  const { x, y, width, height } = await target.boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + right, y + height / 2 + down, { steps: 3 });
  await page.mouse.up();
}

test("from the first launch, three actions show water passing a block that was dragged", async ({ app, page }) => {
  await page
    .getByRole("button", { name: /^Show the example/ })
    .first()
    .click();
  const block = app.button("weir, a box");
  // It is 160 mm wide, so this takes it from 960 to 800.
  await drag(page, block, [-(await block.boundingBox()).width, 0]);
  await predictButton(page).click();

  await app.shows(/Prediction: /);
  // The water is coloured and the walls are grey. The block stands in the middle of the picture.
  const waterBeyond = async () => (await app.pixels("Math.max(r, g, b) - Math.min(r, g, b) > 50", 10))[7];
  await expect.poll(waterBeyond).toBeGreaterThan(500);
  const about = page.getByRole("region", { name: "About this run" });
  await expect(about).toContainText(/has not been checked.*Inside the training range.*not a bound on the error/);
  const run = await openRun(join(app.workspace, "runs", readdirSync(join(app.workspace, "runs"))[0]));
  expect(run.prediction.scene.obstacles).toEqual([{ name: "weir", from: [0.8, 0], to: [0.96, 0.16] }]);

  await app.button("Gauges").click();
  const panel = page.getByRole("region", { name: "Gauges" });
  await expect(panel.getByRole("figure", { name: "load: Force on weir" })).toContainText(/Force \(N\/m\).*\d N\/m/s);
  await app.button("Moment").click();
  const { width, height } = await app.picture.boundingBox();
  for (const x of [0.55, 0.3]) await app.picture.click({ position: { x: x * width, y: 0.55 * height } });
  await expect(panel.getByRole("figure", { name: /^Moment on weir about .* mm/ })).toContainText("N·m/m");
});

test("a scene is edited in both views, survives a reload, and is checked and learned from @long", async ({
  app,
  page,
}) => {
  await app.button("Show the example: Tank").click();
  await app.field("Case").selectOption("tank");
  const [text, scene] = [app.field("Case file"), page.getByRole("region", { name: "Scene" })];
  await app.button("Water 1, a box").focus();
  await page.keyboard.press("Shift+ArrowDown");
  await app.field("Width").fill("0,5");
  await expect(text).toHaveValue(/to: \[0.5, 1.05\]/);
  await app.button("Add disc").click();
  await app.field("Radius").fill("0.03");
  await expect(scene.getByRole("alert")).toContainText(/Obstacle 2 \(a disc\).*too thin/);
  await expect(predictButton(page)).toBeDisabled();
  await app.button("Undo").click();
  await drag(page, page.locator('[data-handle="radius"]'), [-15, 0]);
  await expect(text).toHaveValue(/radius: 0.1 /);
  await text.fill((await text.inputValue()).replace("0.00005", "0.1").replace("duration: 8", "duration: 0.6"));
  await expect(scene).toContainText(/Outside the training range.*viscosity is 2,000 times/);
  await app.accessible();

  const edited = await text.inputValue();
  await app.restart();
  await expect(text).toHaveValue(edited);
  await predictButton(page).click();
  await app.button("Check with the solver").click();
  await app.shows(/Solver: .*Prediction: /);
  await expect(page.getByRole("region", { name: "About this run" })).toContainText(
    /took .* s, and the solver .* s\. On average .*% of the fluid/,
  );
  expect(readdirSync(join(app.workspace, "runs"))).toHaveLength(1);

  await app.button("Fine-tune on it…").click();
  await app.field("Minutes").fill("0.01");
  await app.submit("Add and fine-tune");
  await expect(page.getByRole("status").last()).toContainText(/Trained for/);
  await app.button("Edit the scene").click();
  await expect(text).toHaveValue(edited);
  await app.field("Model").selectOption({ index: 4 });
  await expect(scene).toContainText("Inside the training range");

  await app.button("Workspace").click();
  await app.button("Open the case of Tank").click();
  await expect(text).toHaveValue(/size: \[3\.\.6, 2\.\.2\.5\]/);
});

test("an example is predicted as a draft with no model in the workspace, and again finer", async ({ app, page }) => {
  await app.button("Show the example: Standing wave").click();
  await app.field("Quality").selectOption("draft");
  await app.field("Duration (s)").fill("0.5");
  await expect(page.getByRole("region", { name: "Scene" })).toContainText(/mm apart.*It should take/);
  await predictButton(page).click();
  await app.button("Rerun finer").click();
  await expect(page.getByRole("figure", { name: "load: Force on the left wall" })).toContainText(/N\/m.*N\/m.*N\/m/s);
  const folders = readdirSync(join(app.workspace, "runs"));
  const runs = await Promise.all(folders.map((folder) => openRun(join(app.workspace, "runs", folder))));
  const [finer, draft] = runs.map(({ dx }) => dx).sort();
  expect(draft / finer).toBeCloseTo(1.5);
});

test("the solver alone runs a 3D tank with z up, which is drawn upright", async ({ app, page }) => {
  await app.button("Predict").click();
  await app.field("Model").selectOption("solver");
  await app
    .field("Case file")
    .fill(
      "units: mm\nup: z\nsize: [400, 200, 800]\nfluid: [{ from: [0, 0, 0], to: [400, 200, 200] }]\ndx: 50\nduration: 0.05",
    );
  await expect(page.getByRole("application", { name: "The scene in 3D" })).toContainText("z: 0 to 800 mm");
  await predictButton(page).click();
  await expect(page.getByRole("region", { name: "About this run" })).toContainText(/The solver took/);
  await app.shows(/Solver: /);
  // Upright, the tank is narrow. On its side it would reach into the outer strips.
  const strips = await app.pixels("Math.min(r, g, b) < 200", 7);
  expect(strips.map((count) => count > 0)).toEqual([
    false,
    false,
    expect.any(Boolean),
    true,
    expect.any(Boolean),
    false,
    false,
  ]);
});
