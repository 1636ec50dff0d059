import { cpSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { predict } from "../dist/engine/index.js";
import { binaryStl, boxMesh, bucketMesh, cylinderMesh, saved, textStl } from "../test/meshes.ts";
import { expect, needsBrowser, test } from "./support/app.ts";

needsBrowser();

const predictButton = (page) => page.getByRole("region", { name: "Settings" }).getByRole("button", { name: "Predict" });
const space = (page) => page.getByRole("application", { name: "The scene in 3D" });
const COLOURED = "Math.max(r, g, b) - Math.min(r, g, b) > 50";
const sum = (counts) => counts.reduce((a, b) => a + b);

async function drag(page, element, x, y) {
  const box = await element.boundingBox();
  const start = [box.x + box.width / 2, box.y + box.height / 2];
  await page.mouse.move(...start);
  await page.mouse.down();
  await page.mouse.move(start[0] + x, start[1] + y, { steps: 2 });
  await page.mouse.up();
}

test("a dropped STL is a playing 3D prediction in four actions, seen as a surface, cut, and in an image", async ({
  app,
  page,
  folder,
}) => {
  await app.button("Open…").waitFor();
  await app.drop(
    saved(join(folder, "my tank.stl"), textStl(bucketMesh([3000, 350, 150], [3500, 850, 750], 50), "<img src=x>")),
  );
  await expect(page.getByRole("dialog")).toContainText(/500 × 500 × 600 mm.*<img src=x>.*Its size suggests mm/);
  await app.submit("Add");
  await app.field("Quality").selectOption("draft");
  await expect(space(page)).toContainText("x: 3050 to 3450 mm");
  await expect(page.getByText(/^The liquid is 4(4|3\.9)[.\d]* L/)).toBeVisible();
  await predictButton(page).click();
  await app.shows(/Step ([2-9]|\d\d+)\. Prediction/);

  await app.button("Pause").click();
  await app.field("Colour").selectOption("pressure");
  await app.button("Front").click();
  await app.field("Cut").selectOption({ label: "Across x" });
  await expect.poll(async () => (await app.pixels(COLOURED, 2)).map((count) => count > 3000)).toEqual([true, false]);
  const onScreen = sum(await app.pixels(COLOURED));
  await app.field("Surface").uncheck();
  await expect.poll(async () => sum(await app.pixels(COLOURED))).not.toBe(onScreen);
  await app.field("Surface").check();
  await app.button("Export…").click();
  await page.getByRole("radio", { name: "Image" }).check();
  expect((await app.download(() => app.submit("Export"))).name).toMatch(/\.png$/);
});

test("in the 3D editor a body is moved and sized, the level dragged, a gauge placed, and a hole shown @long", async ({
  app,
  page,
  folder,
}) => {
  const text = () => app.field("Case file").inputValue();
  await app.button("Predict").click();
  await app.button("Make 3D").click();
  await expect(space(page)).toContainText(/z: 0 to \d+ mm/);
  await expect(page.getByText(/The liquid is [.\d]+ L\./)).toBeVisible();

  const holed = cylinderMesh({ radius: 400, height: 1000, isHole: (side, ring) => side < 3 && ring === 7 });
  await app.drop(saved(join(folder, "drum.stl"), binaryStl(holed)));
  await app.submit("Add");
  await expect(space(page)).toContainText("Hole");
  await app.drop(saved(join(folder, "pier.stl"), binaryStl(boxMesh([5, 5, 5], [5.2, 5.2, 5.4]))));
  await app.submit("Add");
  await expect.poll(text).toContain("{ name: pier, mesh: geometry/pier.stl, units: m, at: [-5100");

  await app.button("Front").click();
  await drag(page, app.button("pier, a mesh"), 40, 0);
  await expect.poll(async () => Number(await app.field("x").inputValue())).toBeGreaterThan(-50);
  await drag(page, page.locator('[data-handle="upper z"]'), 0, -50);
  await expect.poll(async () => Number(await app.field("Height").inputValue())).toBeGreaterThan(450);
  expect([await app.field("z").inputValue(), await text()]).toEqual([
    "0",
    expect.stringMatching(/scale: \[1, 1, 1\.\d+\]/),
  ]);

  await app.field("New gauge").selectOption("pressure");
  const { width, height } = await space(page).boundingBox();
  await space(page).click({ position: { x: width / 2 - 60, y: height / 2 + 60 } });
  await expect.poll(text).toMatch(/pressure1: pressure:-\d+,3\d\d,\d+/);
  await app.accessible();

  await drag(page, page.locator('[data-handle="level"]'), 0, -110);
  await expect(page.getByText(/drum\.stl has a hole .* through which the liquid would drain/)).toBeVisible();
  await expect(predictButton(page)).toBeDisabled();
  await app.drop(saved(join(folder, "broken.stl"), binaryStl(holed).subarray(0, 999)));
  await expect(page.getByText(/^broken\.stl: Its header counts/)).toBeVisible();
  expect(readdirSync(join(app.workspace, "geometry"))).toEqual(["drum.stl", "pier.stl"]);
});

test("a run from another machine shows its tank, and its scene can be edited", async ({ app, page, folder }) => {
  const files = [
    saved(join(folder, "t.stl"), binaryStl(boxMesh([0, 0, 0], [400, 300, 350]))),
    saved(
      join(folder, "t.yaml"),
      "units: mm\nup: z\ncontainer: { mesh: t.stl }\nfluid: [{ share: 0.5 }]\ndx: 50\nduration: 0.05",
    ),
  ];
  await predict({ case: files[1], out: join(folder, "made") });
  cpSync(join(folder, "made"), join(folder, "sent"), { recursive: true });
  for (const path of [...files, join(folder, "made")]) rmSync(path, { recursive: true });
  await app.button("Open…").waitFor();
  await app.drop(join(folder, "sent"));
  await app.button("View selected").click();
  await app.shows(/Prediction: /);
  await app.button("Edit the scene").click();
  await expect(space(page)).toContainText("z: 0 to 350 mm");
  expect(await app.field("Case file").inputValue()).toContain("mesh: geometry/t.stl");
});
