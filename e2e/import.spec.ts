import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { lattice } from "../test/synthetic.ts";
import { expect, needsBrowser, pairOf, reference, test } from "./support/app.ts";

needsBrowser();

/** A block that drifts over a floor, in the xz plane, as a German spreadsheet would save it. */
function writeFrames(folder, count) {
  mkdirSync(folder);
  const table = (rows) =>
    `x;y;z\n${rows.map(([x, z]) => `${x.toFixed(4)};0;${z.toFixed(4)}`.replaceAll(".", ",")).join("\n")}\n`;
  const start = lattice([10, 10], 0.1);
  for (let k = 0; k < count; k++) {
    const rows = Array.from({ length: 100 }, (_, i) => [start[2 * i] + 0.002 * k, start[2 * i + 1]]);
    writeFileSync(join(folder, `<b>water ${k}.csv`), table(rows));
  }
  writeFileSync(join(folder, "floor.csv"), table(Array.from({ length: 12 }, (_, i) => [0.1 * i + 0.05, -0.05])));
  return folder;
}

test("a dropped folder of frames is previewed, corrected, imported and viewed", async ({ app, page, folder }) => {
  const preview = page.getByRole("region", { name: "Preview" });
  await expect(app.button("Open…")).toBeVisible();
  await app.drop(writeFrames(join(folder, "Essai n°1"), 22));
  await expect(preview).toContainText(/floor.csv is taken as a wall: its particles never move/);
  await app.field("floor.csv: 1 file").selectOption("none");
  await page.getByText("What became of each of the 23 files").click();
  await expect(preview.getByRole("row", { name: /floor.csv/ })).toContainText("Left out");
  await page.getByText("Arrays of ids, types and time").click();
  await app.field("Id array").selectOption("none");
  await app.field("floor.csv: 1 file").selectOption("wall");
  await expect(preview).toContainText(/x runs across and z up.*Particles112, in 2D.*Training1 × 8 frames/);
  await expect(page.getByText("Guessed: the files do not say")).toHaveCount(4);
  await expect(preview.getByRole("img", { name: "The last frame, at t = 21" })).toBeVisible();
  await expect(app.field("floor: 12 particles")).toHaveValue("wall");
  await app.accessible();

  await app.field("Spacing dx").fill("0.2");
  await expect(preview).toContainText(/rest density is .* Try dx = 0\.1/);
  await app.field("Spacing dx").fill("");
  await expect(app.field("z from")).toHaveAttribute("placeholder", "-0.1");
  for (const [name, value] of Object.entries({
    "Frame time": "0.5",
    "External force": "0,-9.81",
    "z to": "2",
  }))
    await app.field(name).fill(value);
  await app.submit("Import");
  await expect(page.getByRole("article", { name: "Essai n°1" })).toContainText(
    /Spacing dx0.1Frame time0.5External force0,-9.81/,
  );
  const made = join(app.workspace, "datasets", readdirSync(join(app.workspace, "datasets"))[0]);
  expect(JSON.parse(readFileSync(join(made, "metadata.json"), "utf8")).bounds[1]).toEqual([-0.1, 2]);
  expect(readdirSync(join(app.workspace, ".uploads"))).toEqual([]);

  await app.button("View Essai n°1").click();
  await app.field("Split").selectOption("test");
  await app.field("Step").fill("6");
  await app.shows(/^Frame 6. Essai n°1/);
  await app.restart();
  await app.shows(/^Frame 0. Essai n°1/);
});

test("a single frame opens for viewing, and a zip of a checkpoint becomes a model", async ({ app, page, folder }) => {
  await app.button("Open…").click();
  await app.field("Folder").fill(reference("particles/raw-zlib.vtu"));
  await app.button("Open frames").click();
  await expect(page.getByText(/too short to split/)).toBeVisible();
  await app.submit("Import");
  await app.button("View raw-zlib").click();
  await app.shows(/^Frame 0. raw-zlib/);

  const best = reference("checkpoints/gns-rpf2d/best");
  writeFileSync(
    join(folder, "ckp.zip"),
    zipSync(Object.fromEntries(readdirSync(best).map((name) => [`gns/best/${name}`, readFileSync(join(best, name))]))),
  );
  await app.drop(join(folder, "ckp.zip"));
  await expect(page.getByText("This is a finished model")).toBeVisible();
  await app.submit("Import");
  await expect(page.getByRole("article", { name: "ckp" })).toContainText("GNS-2-24");
});

test("a rollout can go past the end of the data", async ({ app }) => {
  await app.open(...pairOf("dam2d"));
  await app.button("New rollout…").click();
  await app.page.getByLabel(/^Extrapolate/).check();
  await app.field("Steps").fill("9");
  await app.submit("Start");
  await app.idle();
  await app.field("Step").fill("8");
  await app.shows(/^Step 8. Reference: The data ends at step 5. Plain: \d/);
});
