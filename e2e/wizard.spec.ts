import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { info, rollout, tune } from "../dist/engine/index.js";
import { expect, needsBrowser, pairOf, test } from "./support/app.ts";

needsBrowser();
// The particles then wait to be played, which leaves the processor to the trials.
test.use({ contextOptions: { reducedMotion: "reduce" }, viewport: { width: 1280, height: 800 } });

const [dataset, model] = pairOf("rpf2d");
const SLOW = { timeout: 240_000 };

/** Opens a copy of the model, because saving a setting writes to its folder. */
async function setUp(app, folder, relaxation) {
  const copy = join(folder, "gns-rpf2d");
  cpSync(model, copy, { recursive: true });
  if (relaxation)
    writeFileSync(join(copy, "best/relaxation.json"), JSON.stringify({ formatVersion: 3, relaxation, dataset: "old" }));
  await app.open(dataset, copy);
  await app.button("New tuning").click();
  await expect(app.page.getByText(/1 window of 5 steps\. 6 to 37 trials and the test take/)).toBeVisible();
  return copy;
}

/** Counts a person's actions, and fails if one needs scrolling or if the wizard could be scrolled. */
function actionsOn(page) {
  const actions = {
    count: 0,
    async on(target, act = () => target.click()) {
      await expect(target).toBeEnabled(SLOW);
      await expect(target).toBeInViewport({ ratio: 1 });
      const overflows = (all) => all.filter((part) => part.scrollHeight > part.clientHeight).length;
      expect(await page.locator(".wizard, .wizard .scroller").evaluateAll(overflows)).toBe(0);
      actions.count++;
      await act();
    },
  };
  return actions;
}

async function saveAndFilm(app, actions) {
  const { page } = app;
  await expect(app.button("Video")).toBeEnabled(SLOW);
  if (await app.button("Save with the model").isVisible()) {
    const isOldBetter = await page.getByText("Keep the old setting").isVisible();
    await actions.on(app.button("Save with the model"));
    if (isOldBetter) await actions.on(app.button("Replace"));
  }
  await expect(app.button("Saved with the model")).toBeVisible();
  await app.shows(/Solver: .*No relaxation: .*compressed/);
  const { name, path } = await app.download(() => actions.on(app.button("Video")));
  expect([name, statSync(path).size > 20_000]).toEqual([expect.stringMatching(/^before-and-after.*\.mp4$/), true]);
  expect(actions.count).toBeLessThanOrEqual(8);
}

test("from the home screen, the cavity has a saved setting and its video in 8 actions", async ({ app, page }) => {
  const actions = actionsOn(app.page);
  await actions.on(app.button("Tuning"));
  await actions.on(app.button("Try it on the cavity"));
  await actions.on(app.field("Steps"), () => app.field("Steps").fill("8"));
  await actions.on(app.field("Windows"), () => app.field("Windows").fill("1"));
  await actions.on(app.button("Run all three steps unattended"));
  const advice = await page.getByText(/^(Keep the old|The new) setting/).textContent(SLOW);
  await saveAndFilm(app, actions);
  const { path } = await app.download(() => app.button("Report").click());
  expect(readFileSync(path, "utf8")).toMatch(/The tuning has chosen.*On the test split.*Step 1: α/s);
  expect(readFileSync(path, "utf8").replaceAll("&#39;", "'")).toContain(advice);
});

test("so has the cavity at its full length, page by page @long", async ({ app, page }) => {
  test.setTimeout(600_000);
  const actions = actionsOn(page);
  await actions.on(app.button("Tuning"));
  await actions.on(app.button("Try it on the cavity"));
  await actions.on(app.button("Begin"));
  for (const name of ["Strength", "Loops", "Viscosity"]) {
    await expect(page.getByRole("heading", { name })).toBeVisible();
    await actions.on(page.getByRole("button", { name: /^Continue/ }));
  }
  await saveAndFilm(app, actions);
});

test("so has a drawn tank, and the next prediction uses the setting", async ({ app, page }) => {
  const actions = actionsOn(page);
  await actions.on(app.button("Predict"));
  const weir = app.button("weir, a box");
  await actions.on(weir, async () => {
    const { x, y, width, height } = await weir.boundingBox();
    await page.mouse.move(x + width / 2, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + width / 2 + 30, y + height / 2, { steps: 3 });
    await page.mouse.up();
  });
  await actions.on(app.button("Tune for this scene"));
  await expect(page.getByText(/The solver's two runs take about \d+ s\. Then 6 to 37 trials/)).toBeVisible();
  await actions.on(app.field("Steps"), () => app.field("Steps").fill("8"));
  await actions.on(app.button("Run all three steps unattended"));
  await saveAndFilm(app, actions);

  await app.button("Predict").click();
  await expect(app.field("Model").locator(":checked")).toHaveText("Liquid, own copy");
  await app.button("Tune for this scene").click();
  await app.field("Steps").fill("8");
  await expect(page.getByText(/^6 to 37 trials and the test take/)).toBeVisible();
});

test("by keyboard alone: a worse trial is picked, Save asks, and the old setting comes back @long", async ({
  app,
  page,
  folder,
}) => {
  const { best, stages } = await tune({ dataset, model, out: join(folder, "tuning") });
  const copy = await setUp(app, folder, best);
  const { keyboard } = page;
  async function reach(target) {
    await expect(target).toBeEnabled();
    for (let tabs = 0; !(await target.evaluate((element) => element === document.activeElement)); tabs++) {
      expect(tabs).toBeLessThan(50);
      await keyboard.press("Tab");
    }
  }
  const press = (target) => reach(target).then(() => keyboard.press("Enter"));
  const onward = page.getByRole("button", { name: /^Continue with/ });

  await press(app.button("Begin"));
  await expect(page.getByText(`Recommended: α = ${stages[0].chosen}.`)).toBeVisible();
  await expect(onward).toBeFocused();
  await app.accessible();
  await reach(page.getByRole("radio", { checked: true }));
  for (const _ of stages[0].tried.slice(1, stages[0].tried.indexOf(stages[0].chosen)))
    await keyboard.press("ArrowLeft");
  await app.shows(/Solver: .*No relaxation: .*α = 0\.005, l = 1, β = 0: [\d.]+% compressed/);
  await press(app.button("Continue with 0.005"));
  await expect(page.getByText(/Recommended: l = /)).toBeVisible();
  await reach(page.getByRole("radio", { checked: true }));
  while (!(await app.button("Continue with 1").isVisible())) await keyboard.press("ArrowLeft");
  await press(onward);
  await expect(page.getByText(/Recommended: β = /)).toBeVisible();
  await press(onward);

  await expect(page.getByText("Keep the old setting")).toBeVisible();
  await app.accessible();
  await press(app.button("Save with the model"));
  await expect(page.getByRole("dialog", { name: "Replace a better setting?" })).toContainText(/Old.*New/);
  expect((await info(copy)).saved.relaxation).toEqual(best);
  await press(app.button("Replace"));
  await expect(app.button("Saved with the model")).toBeVisible();
  expect((await info(copy)).saved.relaxation).toMatchObject({ alpha: 0.005, loops: 1 });
  await press(page.getByRole("button", { name: /^Restore α = / }));
  await expect(app.button("Save with the model")).toBeVisible();
  expect((await info(copy)).saved.relaxation).toEqual(best);
});

test("a tuning that is stopped, and then interrupted, goes on from its finished trials @long", async ({
  app,
  page,
}) => {
  await app.button("Tuning").click();
  await app.button("Try it on the cavity").click();
  await app.field("Steps").fill("40");
  await app.field("Windows").fill("1");
  await app.button("Begin").click();
  const trialsOnDisk = () => {
    const trials = join(app.workspace, "tunings", readdirSync(join(app.workspace, "tunings"))[0], "trials");
    const names = readdirSync(trials).filter((name) => name.endsWith(".json"));
    return names.map((name) => `${name} ${statSync(join(trials, name)).mtimeMs}`);
  };
  await expect(page.getByText(/\d trials? done\. This step has \d+ to \d+ trials left: /)).toBeVisible();
  await app.button("Stop").click();
  await expect(app.button("Go on")).toBeVisible();
  const before = trialsOnDisk();
  await app.button("Go on").click();
  await expect(app.button("Stop")).toBeVisible();
  await app.restart();
  await app.button("Go on").click();
  await expect(page.getByText(/Recommended: α = /)).toBeVisible(SLOW);
  expect(trialsOnDisk()).toEqual(expect.arrayContaining(before));
  expect(trialsOnDisk().length).toBeGreaterThan(before.length);
});

test("other candidates, every metric, no relaxation, and the last page's exports @long", async ({
  app,
  page,
  folder,
}) => {
  await setUp(app, folder);
  await app.accessible();
  await app.button("Begin").click();
  await app.button("Details").click();
  await app.field("Candidates").fill("0,01; 0,02");
  await expect(page.getByRole("dialog").getByRole("button", { name: "Run this step" })).toBeDisabled();
  await app.field("Candidates").fill("0.01, 0.02 40");
  await app.submit("Run this step");
  await page.getByRole("radio", { name: /^α = 40, blows up at step/ }).click();
  await expect(page.getByText("Recommended: α = 0.02.")).toBeVisible();
  await app.field("Step").fill("5");
  await app.shows(/α = 40, l = 1, β = 0: Blew up at step/);
  await app.button("Details").click();
  const trial = await rollout({ dataset, model, out: join(folder, "trial"), split: "valid", alpha: 0.01 });
  await expect(page.getByRole("row", { name: /^0\.01/ })).toContainText(trial.metrics.sinkhorn.toExponential(2));
  await app.accessible();
  await app.button("Cancel").click();

  await page.getByRole("radio", { name: /^α = 0.01,/ }).click();
  await app.button("Continue with 0.01").click();
  await expect(page.getByText("Tried with α = 0.01 and β = 0")).toBeVisible();
  await app.button("Run the rest unattended").click();
  await expect(page.getByText(/^--alpha 0.01 --loops \d+ --beta/)).toBeVisible();
  await app.button("VTK…").click();
  await app.submit("Export");
  await expect(page.getByText(/^Wrote \d+ files to /).first()).toBeVisible();
  await app.button("Hide jobs").click();

  // Going back and choosing no relaxation drops the later steps.
  await page.getByRole("button", { name: /Strength α/ }).click();
  await page.getByRole("radio", { name: /^no relaxation/ }).click();
  await app.button("Continue with none").click();
  await expect(page.getByRole("heading", { name: "no relaxation" })).toBeVisible();
  await expect(page.getByRole("button", { name: /Loops l/ })).toBeDisabled();
});
