import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { predict } from "../dist/engine/index.js";
import { expect, needsBrowser, test } from "./support/app.ts";
import { ROOT } from "./support/tools.ts";

needsBrowser();

test("a gauge that is placed with a click has the command line's curve, and the viewer shows a fluid and where it fails", async ({
  app,
  page,
  folder,
}) => {
  const path = join(folder, "thick.yaml");
  writeFileSync(
    path,
    JSON.stringify({
      size: [2, 0.8],
      walls: ["x", "y"],
      fluid: [{ from: [0, 0], to: [1.3, 0.6] }],
      force: "0,-1",
      viscosity: 0.1,
      duration: 1,
    }),
  );
  const run = await predict({ case: path, model: "tank", check: true, out: join(folder, "thick") });
  await app.open(run.path);
  await expect(page.getByRole("row", { name: /thick/ })).toContainText(
    /Physical.*Inaccurate from step.*Outside the training range/,
  );
  await app.button("thick").click();
  await app.shows(/Solver: .*Prediction: /);

  // Filled, the water covers the gaps between its particles.
  const water = async () => (await app.pixels("b > r + 60", 1))[0];
  const filled = await water();
  await app.field("Filled").uncheck();
  await expect.poll(water).toBeLessThan(0.9 * filled);
  await page.getByRole("button", { name: /Does not follow the solver/ }).click();
  await app.shows(new RegExp(`^Step ${run.verdict.inaccurateFromStep}\\.`));

  await app.button("Gauges").click();
  await app.button("Water height").click();
  const { width, height } = await app.picture.boundingBox();
  await app.picture.click({ position: { x: width / 4, y: height / 2 } });
  await app.field("Or type one").fill("force:left");
  await page.keyboard.press("Enter");
  await app.field("Density").fill("1000");
  const panel = page.getByRole("region", { name: "Gauges" });
  await expect(panel.getByRole("figure", { name: "Force on the left wall" })).toContainText(/Solver1\d\d/);
  await app.accessible();

  // The middle of the left panel is the middle of the tank.
  const args = ["measure", run.path, "--gauge", "height:1", "--gauge", "force:left", "--density", "1000", "--json"];
  const { gauges } = JSON.parse(
    execFileSync(process.execPath, [join(ROOT, "dist/cli/main.js"), ...args], { stdio: "pipe" }),
  );
  for (const [k, title] of ["Water height at 1", "Force on the left wall"].entries()) {
    const saved = await app.download(() => app.button(`Save ${title} as CSV`).click());
    const { data } = Papa.parse(readFileSync(saved.path, "utf8"), {
      header: true,
      dynamicTyping: true,
      skipEmptyLines: true,
    });
    const { times, values, reference } = gauges[k];
    expect(data).toEqual(
      times.map((time, at) => ({
        Time: time,
        Prediction: [values[at]].flat()[0],
        Solver: [reference.values[at]].flat()[0],
      })),
    );
  }

  await app.restart();
  await app.button("Dashboard").click();
  await expect(page.locator(".gauge-charts figure").first()).toHaveAccessibleName("Water height at 1");
});
