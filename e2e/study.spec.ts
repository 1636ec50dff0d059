import { readFileSync } from "node:fs";
import { expect, needsBrowser, pairOf, test } from "./support/app.ts";

needsBrowser();

test("a study shows its table, saves its report, and opens a row in the viewer @long", async ({ app, page }) => {
  await app.open(pairOf("dam2d")[0]);
  await app.button("Study").click();
  for (const [name, value] of Object.entries({ Layers: "1", Width: "8", "Steps of each training": "10" }))
    await app.field(name).fill(value);
  await expect(page.getByText(/1 training, then g, g\+p, g\+p\+ν, the guide alone over/)).toBeVisible();
  await app.field("Guided").uncheck();
  await expect(page.getByText("Tick at least one network.")).toBeVisible();
  await app.field("GNS").check();
  await app.field("Relaxation method").selectOption("accelerated");
  await expect(page.getByText(/2 trainings, then plain, g, p, g\+p, g\+p\+ν over/)).toBeVisible();
  await app.accessible();
  await app.button("Start the study").click();
  const results = page.getByRole("region", { name: "Results" });
  await expect(results).toContainText(/GNS-1-8 plain.*g\+p\+ν.*Floor: the solver.*the accelerated one/s);
  await app.accessible();

  const download = page.waitForEvent("download");
  await app.button("Save the report").click();
  expect(readFileSync(await (await download).path(), "utf8")).toMatch(/^<!doctype html>.*Floor: the solver/s);
  await app.button("Watch GNS-1-8 g+p").click();
  await app.shows(/Reference.*plain.*g\+p/);
});
