import { cpSync } from "node:fs";
import { join } from "node:path";
import { rollout, tune } from "../dist/engine/index.js";
import { expect, needsBrowser, pairOf, test } from "./support/app.ts";

needsBrowser();

const [dataset, model] = pairOf("rpf2d");

/** Begins a tuning on a copy of the model, because saving a setting writes to its folder. */
async function begin(app, folder) {
  cpSync(model, join(folder, "gns-rpf2d"), { recursive: true });
  await app.open(dataset, join(folder, "gns-rpf2d"));
  await app.button("New tuning").click();
  await expect(app.page.getByText(/About 14 rollouts over 1 window of 5 steps/)).toBeVisible();
  await app.accessible();
  await app.button("Begin").click();
}

test("unattended, the wizard reaches what `tune` does, and saves it with the model", async ({ app, page, folder }) => {
  const { best, stages, test: figures } = await tune({ dataset, model, out: join(folder, "tuning") });
  const setting = `α = ${best.alpha}, l = ${best.loops}, β = ${best.beta}`;
  await begin(app, folder);
  await app.button("Run all three steps unattended").click();
  await expect(page.getByRole("heading", { name: setting })).toBeVisible();
  await expect(page.getByRole("table", { name: "Summary" })).toContainText(
    `${figures.tuned.sinkhorn.toExponential(2)}${figures.improvement.sinkhorn.toFixed(2)}× lower`,
  );
  await expect(page.getByRole("figure")).toHaveCount(3);
  await app.accessible();
  await app.button("Save with the model").click();
  await expect(app.button("Saved with the model")).toBeVisible();

  await app.restart();
  for (const { reason } of stages.toReversed()) {
    await app.button("Back").click();
    await expect(page.getByText(reason)).toBeVisible();
  }
  await app.button("Workspace").click();
  await expect(page.getByRole("article", { name: "gns-rpf2d" })).toContainText(setting);
  await app.button("New rollout…").click();
  await expect(app.field("Strength α")).toHaveValue(String(best.alpha));
});

test("step by step, with other candidates, a look at a trial, and a choice overruled @long", async ({
  app,
  page,
  folder,
}) => {
  await begin(app, folder);
  await app.field("Candidates").fill("0,01; 0,02");
  await expect(app.button("Run this step")).toBeDisabled();
  await app.field("Candidates").fill("0.01, 0.02 40");
  await expect(page.getByText(/4 trials, each over 1 window of 5 steps: about \d+ s/)).toBeVisible();
  await app.button("Run this step").click();
  await expect(page.getByText("Recommended: α = 0.02.")).toBeVisible();
  const trials = page.getByRole("table", { name: "Trials" });
  const trial = await rollout({ dataset, model, out: join(folder, "trial"), split: "valid", alpha: 0.01 });
  await expect(trials.getByRole("row", { name: /^0\.01/ })).toContainText(trial.metrics.sinkhorn.toExponential(2));
  await expect(trials.getByRole("row", { name: /^40/ })).toContainText("Blew up at step");
  await app.accessible();

  await app.button("View the trial with α 0.01").click();
  await app.shows(/Plain: .*α = 0.01, l = 1: [\d.]+% compressed/);
  await app.button("Tuning").click();
  await trials.getByRole("radio", { name: "0.01" }).click();
  await app.button("Continue with 0.01").click();
  await expect(page.getByText("Tried with α = 0.01 and β = 0")).toBeVisible();
  await app.button("Run this step").click();
  await expect(page.getByText(/Recommended: l = \d+/)).toBeVisible();

  // Going back and choosing no relaxation drops the later steps.
  await app.button("Back").click();
  await trials.getByRole("radio", { name: "none" }).click();
  await expect(page.getByRole("button", { name: /Loops l/ })).toBeDisabled();
  await app.button("Continue with none").click();
  await app.button("Run the test").click();
  await expect(page.getByRole("heading", { name: "no relaxation" })).toBeVisible();
  await expect(page.getByRole("table", { name: "Summary" })).toContainText("stops being physical");
});
