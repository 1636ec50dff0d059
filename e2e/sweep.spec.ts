import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, needsBrowser, test } from "./support/app.ts";
import { stillWater } from "./support/sweeps.ts";

needsBrowser();

const rowsOf = (page) => page.getByRole("table", { name: "Comparison" }).locator("tbody tr");

test("from an open example, three baffle heights are compared and the report is saved in six actions", async ({
  app,
  page,
}) => {
  await page.getByRole("button", { name: /Shaken tank with a baffle/ }).click();
  await app.button("baffle, a box").click();
  await app.field("Height").click();
  await app.button("Vary").click();
  await page.keyboard.type("60, 120, 180");
  await app.submit("Run");
  await expect(page.getByText(/^The lowest sustained value of wall load is \d+ N\/m, with height 180 mm/)).toBeVisible({
    timeout: 120_000,
  });
  const { name, path } = await app.download(() => app.button("Save the report").click());

  await expect(rowsOf(page)).toHaveText([/height 60 mm\d+ \(\d+ to \d+\).*InsidePhysical/, /height 120/, /height 180/]);
  await app.button("Sustained (N/m)").click();
  await expect(rowsOf(page).first()).toContainText("height 180 mm");
  expect([name, readFileSync(path, "utf8")]).toEqual([
    "shaken-tank-with-a-baffle-2d-height.html",
    expect.stringMatching(/with height 180 mm.*baffle, 45 × 180 mm.*height=60, 120, 180/s),
  ]);
});

test("a sweep takes new values, more repeats and a check, and two designs play side by side @long", async ({
  app,
  page,
  folder,
}) => {
  await app.button("Predict").click();
  await app
    .field("Case file")
    .fill(readFileSync(stillWater(folder, { duration: 0.1, dx: 25, gauges: undefined }), "utf8"));
  await app.button("Compare designs…").click();
  writeFileSync(join(folder, "d.csv"), "name;depth\n<b>low</b>;100\nhigh;250,0\ndry;0");
  await page.getByRole("dialog").locator("input[type=file]").setInputFiles(join(folder, "d.csv"));
  await app.field("Repeats").fill("1");
  await expect(page.getByRole("dialog")).toContainText(/3 designs\. 2 runs are to be made.*dry cannot be run/);
  await app.submit("Run");
  await expect(rowsOf(page)).toHaveText([/<b>low<\/b>.*Physical/, /high.*Physical/, /dryFailed\. .*is flat/]);
  await app.button("Repeat each 3 times").click();
  await expect(page.getByText(/^The lowest .* It is told apart from all the others/)).toBeVisible();
  await app.button("Check the best with the solver").click();
  await expect(page.getByText(/The solver puts the same one first/)).toBeVisible();
  await app.accessible();

  await app.button("Change the values…").click();
  await app.button("Remove the table").click();
  await app.field("depth").fill("100, 250, 300");
  await expect(page.getByRole("dialog")).toContainText("3 runs are to be made, and 6 reused");
  await app.submit("Run");
  await expect(rowsOf(page).last()).toHaveText(/depth 300 mm.*\(.*Physical/);
  for (const depth of [100, 300]) await app.field(`Tick depth ${depth} mm`).check();
  await app.button("Watch the ticked").click();
  // Their frames are not equally far apart.
  await app.shows(/Step [2-9]\. depth 100 mm: \S+ compressed\. depth 300 mm: \S+ compressed/);

  const { path } = await app.download(() => app.button("Report").click());
  writeFileSync(join(folder, "report.html"), readFileSync(path));
  await page.goto(pathToFileURL(join(folder, "report.html")).href);
  await expect(page.getByRole("heading", { level: 2 })).toHaveText([
    "The scene",
    "Gauges",
    "The flow",
    /^Trust/,
    "How to repeat it",
  ]);
});
