import { cpSync, existsSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { rollout } from "../dist/engine/index.js";
import { expect, longPair, needsBrowser, pairOf, reference, test } from "./support/app.ts";

needsBrowser();

test("every screen says what to do when it is empty", async ({ app, page }) => {
  await expect(page.getByText("Start with an example, or with your own data")).toBeVisible();
  for (const [key, text] of [
    ["2", "There are no runs yet"],
    ["3", "There are no runs yet"],
    ["4", "It needs a scene, or a dataset and a model"],
    ["?", "Play or pause"],
  ]) {
    await page.keyboard.press(key);
    await expect(page.getByText(text).last()).toBeVisible();
    await app.accessible();
  }
});

test("items are opened, renamed and deleted, and are all there after a restart @long", async ({
  app,
  page,
  folder,
}) => {
  const dataset = join(folder, "data/dam");
  cpSync(reference("cases/dam2d"), dataset, { recursive: true });
  await app.button("Open…").click();
  await app.field("Folder").fill(join(folder, "data"));
  await app.accessible();
  await app.button("dam dataset").click();
  await app.submit("Open dataset");
  await expect(page.getByRole("article", { name: "dam" })).toContainText(
    /DAM, 2D.*352.*0\.1.*0\.15.*0,-1.*1 × 11 frames/,
  );
  await app.open(pairOf("dam2d")[1], dataset);
  await expect(page.getByRole("article")).toHaveCount(2);
  await app.roll();
  await app.idle();
  await app.button("Workspace").click();

  const name = '<img src=x> & "α"';
  await app.button("Rename Plain · gns-dam2d on dam").click();
  await app.field("Name").fill(name);
  await app.submit("Rename");
  await app.accessible();
  await app.button("Theme: system").click();
  await app.button("Theme: light").click();
  await app.button(`Delete ${name}`).click();
  await app.submit("Cancel");

  await app.restart();
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
  await expect(page.getByLabel(`Select ${name}`)).toBeChecked();
  await app.button(`Delete ${name}`).click();
  await expect(page.getByRole("dialog")).toContainText("cannot be undone");
  await app.submit("Delete");
  expect(readdirSync(join(app.workspace, "runs"))).toHaveLength(1);
  await app.button("Delete dam").click();
  await app.submit("Remove");
  expect(existsSync(join(dataset, "test.h5"))).toBe(true);
  await app.button("α = 0.03, l = 5").click();
  await app.shows(/α = 0.03, l = 5: .*compressed/);
});

test("a dropped folder is copied in, and a wrong one is explained", async ({ app, page, folder: scratch }) => {
  await expect(page.getByText("Start with")).toBeVisible();
  for (const folder of pairOf("rpf2d")) {
    await app.drop(folder);
    await expect(page.getByRole("article").filter({ hasText: app.workspace }).last()).toContainText(
      folder.includes("gns") ? "GNS-2-24" : "RPF, 2D",
    );
  }
  cpSync(reference("README.md"), join(scratch, "notes/README.md"));
  await app.drop(join(scratch, "notes"));
  await expect(page.getByRole("alert")).toHaveText(/^notes: .*not a dataset/);
  await app.drop(reference("README.md"));
  await expect(page.getByRole("alert").last()).toContainText("Files of this kind cannot be imported");
  expect(readdirSync(join(app.workspace, ".uploads"))).toEqual([]);
});

test("problems are shown where they can be mended", async ({ app, page, folder }) => {
  const dataset = join(folder, "odd");
  cpSync(reference("cases/tgv2d"), dataset, { recursive: true });
  writeFileSync(join(dataset, "force.py"), "def force_fn(r):\n    return jnp.sin(r)");
  await app.open(dataset, pairOf("tgv3d")[1]);
  await expect(page.getByRole("article", { name: "odd" })).toContainText(/never run.*“External force”/);
  await app.button("External force of odd").click();
  await app.field("External force").fill("0,-9,81");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("not an external force in 2D");
  await app.field("External force").fill("0,-9.81");
  await app.submit("Save");

  await app.button("New rollout…").click();
  await expect(page.getByRole("alert")).toContainText("it is a 3D model, and the data is 2D");
  await app.field("Strength α").fill("0,0,3");
  await expect(page.getByText('This must be a number, but is "0,0,3".')).toBeVisible();
  await expect(app.button("Start")).toBeDisabled();
  await app.accessible();
  await page.keyboard.press("Escape");

  renameSync(dataset, `${dataset} moved`);
  await rollout({ dataset: pairOf("dam2d")[0], model: pairOf("dam2d")[1], out: join(app.workspace, "runs/by-hand") });
  await app.restart();
  await expect(page.getByRole("article", { name: "odd" })).toContainText("no such file or folder");
  await expect(app.button("by-hand")).toBeVisible();
});

test("jobs queue, show their frames as they come, and can be cancelled @long", async ({ app, page, folder }) => {
  await app.open(...(await longPair(folder, 1500)));
  await app.roll({ Steps: "1400" });
  // The model coasts along with the drift, so its frames are as compressed as the reference's.
  await app.shows(/^Step \d\d\. Reference: (\S+) compressed\. Plain: \1 compressed.*Not computed yet/);
  await page.keyboard.press("j");
  const jobs = page.getByRole("complementary", { name: "Jobs" });
  await expect(jobs).toContainText(/Running.*left.*Queued/);
  await app.button("Pause").click();
  await app.button("Workspace").click();
  await app.button("Delete drift").click();
  await expect(page.getByRole("dialog")).toContainText(/in use by “Rollout: Plain”, “Rollout: α/);
  await expect(app.button("Remove")).toBeDisabled();
  await app.submit("Cancel");
  await app.field("Search").fill("plain DRIFT");
  await expect(page.getByRole("checkbox")).toHaveCount(1);
  await app.button("Viewer").click();
  await app.button("Cancel Rollout: α = 0.03, l = 5").click();
  await app.button("Cancel Rollout: Plain").click();
  await expect(jobs.getByText("Cancelled")).toHaveCount(2);
  await expect(page.getByText("There are no runs yet").last()).toBeVisible();
  expect(readdirSync(join(app.workspace, "runs"))).toEqual([]);
});

test("after a crash the app says so, and the job can be retried @long", async ({ app, page, folder }) => {
  await app.open(...(await longPair(folder, 51)));
  await app.roll();
  await app.shows(/^Step [1-9]/);
  await app.button("Pause").click();
  await app.worker.terminate();
  await expect(page.getByText(/The engine crashed.*has been restarted/)).toBeVisible();
  await page.keyboard.press("j");
  await expect(page.getByText("Interrupted", { exact: true })).toBeVisible();
  await app.button("Retry").click();
  await expect(page.getByText("Done", { exact: true })).toHaveCount(2, { timeout: 120_000 });
  await app.field("Step").fill("45");
  await app.shows(/^Step 45\. Reference: (\S+) compressed\. Plain: \1 compressed\. α.*% compressed/);
  expect(
    readdirSync(join(app.workspace, "runs"), { recursive: true }).filter((name) => name.includes("partial")),
  ).toEqual([]);
  await app.accessible();

  await app.server.close();
  await expect(page.getByText("The connection to the engine is lost")).toBeVisible();
});

test("the machine is checked, its graphics included", async ({ app, page }) => {
  await expect(app.button("Open…")).toBeVisible();
  await app.button("Jobs").click();
  await app.button("Check this machine").click();
  await expect(page.getByRole("dialog")).toContainText(
    /VersionsNeural SPH.*Threads.*Addon.*GPU.*Disk.*free.*GraphicsWebGL 2/,
  );
  await expect(page.getByRole("dialog")).toContainText(`Workspace${app.workspace}Graphics`);
});

test("the header holds a running job and a queued one on one line, at any width @long", async ({
  app,
  page,
  folder,
}) => {
  await app.open(...(await longPair(folder, 1500)));
  await app.roll({ Steps: "1400" });
  await expect(page.getByText("1 queued")).toBeVisible();
  for (const width of [700, 980, 1100, 1240, 1280, 1440]) {
    await page.setViewportSize({ width, height: 800 });
    const spill = await page
      .locator(".header")
      .evaluate((header) => [header.scrollWidth - header.clientWidth, header.scrollHeight - header.clientHeight]);
    expect(spill, `${width} pixels`).toEqual([0, 0]);
  }
});
