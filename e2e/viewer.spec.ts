import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { percent } from "../dist/api/contract.js";
import { exportRun, readSeries, rollout } from "../dist/engine/index.js";
import { expect, longPair, needsBrowser, pairOf, test } from "./support/app.ts";
import { FFPROBE } from "./support/tools.ts";

needsBrowser();

const RED = "r > 120 && g < 90 && b < 90";
const ESCAPED = "r > 200 && g < 40 && b > 170";
const DRAWN = "r + g + b < 600";

/** Rolls out in the app, and stops at the last step. Returns the same two runs, made by the library. */
async function rolled(app, name, folder) {
  const [dataset, model] = pairOf(name);
  await app.open(dataset, model);
  await app.roll();
  await app.idle();
  await expect(async () => {
    await app.page.keyboard.press("End");
    await expect(app.picture).toHaveAttribute(
      "aria-label",
      /^Step 5\.( [^:]*: [\d.]+% compressed(, \d+ through a wall)?\.){3}$/,
      { timeout: 1000 },
    );
  }).toPass();
  return [
    await rollout({ dataset, model, out: join(folder, "plain") }),
    await rollout({ dataset, model, out: join(folder, "relaxed"), alpha: 0.03, loops: 5 }),
  ];
}

const table = (path) =>
  Papa.parse(readFileSync(path, "utf8"), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;

test("the panels draw what the engine measured", async ({ app, page, folder }) => {
  const [plain] = await rolled(app, "rpf2d", folder);
  const { compressedShare } = (await readSeries(plain)).windows[0];
  await app.shows(new RegExp(`Reference: 0% compressed. Plain: ${Math.round(100 * compressedShare[4])}% compressed`));
  const [reference, unrelaxed, relaxed] = await app.pixels(RED);
  expect(reference).toBe(0);
  expect(unrelaxed).toBeGreaterThan(1000);
  expect(relaxed).toBeLessThan(unrelaxed / 3);

  // The reference has no error, so all of it has the colour at the bottom of the map.
  await app.field("Colour").selectOption("error");
  const BOTTOM = "Math.abs(r - 13) + Math.abs(g - 8) + Math.abs(b - 135) < 6";
  await expect.poll(async () => (await app.pixels(BOTTOM))[0]).toBeGreaterThan(50_000);
  expect((await app.pixels(BOTTOM))[1]).toBeLessThan(5000);
  await app.button("Range").click();
  await app.field("To").fill("1e6");
  await expect.poll(async () => (await app.pixels(BOTTOM))[1]).toBeGreaterThan(50_000);
  await app.accessible();
  await page.keyboard.press("Escape");

  // One camera: zooming out shrinks every panel alike.
  const before = await app.pixels(DRAWN);
  await page.mouse.move(200, 400);
  await page.mouse.wheel(0, 462);
  await expect
    .poll(async () => (await app.pixels(DRAWN)).map((count, k) => Math.round((4 * count) / before[k])))
    .toEqual([1, 1, 1]);
});

test("a clicked particle shows its values, and the camera follows it @long", async ({ app, page, folder }) => {
  const [plain] = await rolled(app, "rpf2d", folder);
  const rows = table((await exportRun({ run: plain, format: "csv" })).files[10]);
  await app.picture.click({ position: { x: 640, y: 200 } });
  const inspector = page.getByRole("region", { name: "Selected particle" });
  const particle = rows[Number(/\d+/.exec(await inspector.getByRole("heading").first().innerText()))];
  expect(Math.abs(particle.x - 0.5)).toBeLessThan(0.07);
  expect(particle.y).toBeGreaterThan(1.3);
  await expect(inspector).toContainText(
    `Density${particle.density.toFixed(4)}Speed${Math.hypot(particle.velocity_x, particle.velocity_y).toPrecision(3)}`,
  );
  await app.accessible();

  const title = await inspector.getByRole("heading").first().innerText();
  await app.button("Follow with the camera").click();
  await page.keyboard.press("ArrowLeft");
  await app.shows(/^Step 4/);
  const { width, height } = await app.picture.boundingBox();
  await app.picture.click({ position: { x: width / 2, y: (height - 64 + 44) / 2 } });
  await expect(app.button("Follow with the camera")).toHaveAttribute("aria-pressed", "false");
  await expect(inspector.getByRole("heading").first()).toHaveText(title);
});

test("a particle's position is counted from the case's origin, as a gauge's is", async ({ app, page, folder }) => {
  const [plain] = await rolled(app, "dam2d", folder);
  const rows = table((await exportRun({ run: plain, format: "csv" })).files[10]);
  const inspector = page.getByRole("region", { name: "Selected particle" });
  const { width, height } = await app.picture.boundingBox();
  // The inspector opens a moment after a hit, and a further click that misses closes it again.
  await expect(async () => {
    for (let y = 0.2 * height; y < height && !(await inspector.isVisible()); y += 12) {
      await app.picture.click({ position: { x: 0.04 * width, y } });
      await page.waitForTimeout(100);
    }
    const title = await inspector.getByRole("heading").first().innerText({ timeout: 1000 });
    const { x, y } = rows[Number(/\d+/.exec(title))];
    const text = await inspector.innerText({ timeout: 1000 });
    const shown = [...text.matchAll(/Position\s+(\S+), (\S+)/g)][1].slice(1).map(Number);
    // The data has three spacings of wall below the origin.
    expect(shown).toEqual([x, y].map((value) => expect.closeTo(value - 0.3, 2)));
  }).toPass({ timeout: 45_000 });
});

test("the keyboard plays, steps and loops", async ({ app, page, folder }) => {
  await rolled(app, "rpf2d", folder);
  for (const [key, shown] of [
    ["Home", /^Input frame 1 of 6/],
    ["Shift+ArrowRight", /^Step 5/],
    ["ArrowLeft", /^Step 4/],
    ["Space", /^Input frame/],
  ]) {
    await page.keyboard.press(key);
    await app.shows(shown);
  }
  await page.keyboard.press("l");
  await expect(app.button("Play")).toBeVisible();
  await app.shows(/^Step 5/);
  await page.keyboard.press("c");
  await page.keyboard.press("]");
  await expect(app.field("Colour")).toHaveValue("speed");
  await expect(app.field("Speed")).toHaveValue("30");
});

test("walls and escaped particles look like nothing else", async ({ app, folder }) => {
  const [plain] = await rolled(app, "dam2d", folder);
  await app.shows(new RegExp(`Plain: \\d+% compressed, ${plain.verdict.leakedParticles} through a wall`));
  const WALL = "r === 125 && g === 133 && b === 145";
  expect((await app.pixels(ESCAPED, 1))[0]).toBeGreaterThan(20 * plain.verdict.leakedParticles);
  expect((await app.pixels(WALL, 1))[0]).toBeGreaterThan(3000);
  await app.field("Walls").uncheck();
  await app.field("Step").fill("0");
  await app.shows(/^Input frame 6/);
  expect(await app.pixels(ESCAPED, 1)).toEqual([0]);
  expect((await app.pixels(WALL, 1))[0]).toBeLessThan(30);
});

test("a 3D view turns, and a slab clips it", async ({ app, page, folder }) => {
  await rolled(app, "tgv3d", folder);
  await app.field("Colour").selectOption("type");
  const FLUID = "b > r + 40";
  const covered = async () => (await app.pixels(FLUID))[0];
  await expect.poll(covered).toBeGreaterThan(60_000);
  const whole = await covered();
  await app.field("Slab").selectOption("0");
  await expect.poll(covered).toBeLessThan(0.6 * whole);
  const slanted = await covered();
  expect(slanted).toBeGreaterThan(0.1 * whole);
  // Turned until the slab is seen edge on.
  await page.mouse.move(200, 400);
  await page.mouse.down();
  await page.mouse.move(269, 356, { steps: 4 });
  await page.mouse.up();
  await expect.poll(covered).toBeLessThan(0.7 * slanted);
});

test("the dashboard reports the engine's numbers, exports them, and moves the viewer @long", async ({
  app,
  page,
  folder,
}) => {
  const [plain, relaxed] = await rolled(app, "rpf2d", folder);
  await app.button("Workspace").click();
  await app.button("Rename Plain · gns-rpf2d on rpf2d").click();
  await app.field("Name").fill('=1+1, "<b>"');
  await app.submit("Rename");
  await app.button("Compare selected").click();
  const summary = page.getByRole("table", { name: "Summary" });
  const [before, after] = [plain, relaxed].map(({ metrics }) => metrics.densityMae);
  await expect(summary).toContainText(`${after.toExponential(2)}${(before / after).toFixed(2)}× lower`);
  await expect(summary).toContainText(plain.metrics.sinkhorn.toExponential(2));
  await expect(page.getByRole("list", { name: "Verdicts" })).toContainText(plain.verdict.text);
  await expect(page.getByRole("figure").first()).toHaveAccessibleName("Fluid compressed beyond 2%");
  await expect(page.getByRole("figure").nth(2)).toBeInViewport({ ratio: 1 });
  await expect(page.getByRole("figure")).toHaveCount(16);
  await app.accessible();

  const csv = table((await app.download(() => app.button("Save Sinkhorn divergence as CSV").click())).path);
  expect(csv.map((row) => row['\'=1+1, "<b>"'])).toEqual((await readSeries(plain)).bands.sinkhorn.mean);
  const counts = table((await app.download(() => app.button("Save Neighbour count as CSV").click())).path);
  expect(counts.reduce((sum, row) => sum + (row.Reference ?? 0), 0)).toBeCloseTo(1, 2);
  const svg = readFileSync((await app.download(() => app.button("Save Kinetic energy as SVG").click())).path, "utf8");
  const parsed = await page.evaluate((text) => {
    const root = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
    return [root.tagName, root.querySelectorAll(".recharts-line-curve").length, root.textContent];
  }, svg);
  expect(parsed).toEqual(["svg", 3, expect.stringMatching(/^Kinetic energy.*Step.*=1\+1, "<b>".*Reference$/)]);

  const chart = page.getByRole("figure", { name: "Density MAE" });
  await expect(chart.getByText("0", { exact: true })).toHaveCount(1);
  await app.field("Linear").check();
  await expect(chart.getByText("0", { exact: true })).toHaveCount(2);
  await chart.locator(".recharts-line-dots circle").nth(1).click({ force: true });
  await app.shows(/^Step 2\./);
});

test("bands span the quartiles of several windows @long", async ({ app, page, folder }) => {
  const [dataset, model] = await longPair(folder, 40);
  const run = await rollout({ dataset, model, out: join(folder, "run"), steps: 4, alpha: 0.05 });
  await app.open(run.path);
  await app.button("Compare selected").click();
  await expect(page.getByRole("figure", { name: "Position MSE" }).locator(".recharts-area-area")).toHaveCount(1);
  const csv = table((await app.download(() => app.button("Save Position MSE as CSV").click())).path);
  const { lower, upper } = (await readSeries(run)).bands.mse;
  expect([csv.map((row) => row["run q25"]), csv.map((row) => row["run q75"])]).toEqual([lower, upper]);

  await app.button("Viewer").click();
  await app.shows(/^Input frame/);
  await page.keyboard.press("End");
  await app.shows(/^Step 4/);
  await app.field("Window").selectOption("3");
  await app.shows(
    new RegExp(`^Step 4.*run: ${percent((await readSeries(run)).windows[3].compressedShare[3])} compressed`),
  );
});

test("an image and a VTK series are exported @long", async ({ app, page, folder }) => {
  await rolled(app, "rpf2d", folder);
  await app.button("Export…").click();
  await app.accessible();
  await app.field("Image").check();
  await app.field("Width").fill("901");
  await app.field("Height").fill("500");
  const image = readFileSync((await app.download(() => app.submit("Export"))).path);
  expect([image.readUInt32BE(16), image.readUInt32BE(20)]).toEqual([901, 500]);

  await page.keyboard.press("e");
  await app.field("VTK series").check();
  await app.field("Folder").fill(join(folder, "for ParaView"));
  await app.submit("Export");
  await expect(page.getByRole("status")).toContainText("Wrote 12 files");
  expect(readdirSync(join(folder, "for ParaView"))).toEqual(
    expect.arrayContaining(["rollout_0.pvd", "rollout_0_0010.vtp"]),
  );
});

for (const [format, width, height] of [
  ["mp4", 640, 360],
  ["mp4", 641, 363],
  ["webm", 801, 451],
]) {
  test(`a ${width} × ${height} ${format} has every frame, at that size${height === 360 ? "" : " @long"}`, async ({
    app,
    folder,
  }) => {
    test.skip(!FFPROBE, "ffprobe is not installed.");
    await rolled(app, "rpf2d", folder);
    await app.button("Export…").click();
    for (const [name, value] of Object.entries({
      Width: width,
      Height: height,
      "From step": -3,
      "Frames per second": 12,
    }))
      await app.field(name).fill(String(value));
    await app.field("Format").selectOption(format);
    const { name, path } = await app.download(() => app.submit("Export"));
    expect(name).toBe(`rpf2d-density.${format}`);
    const [stream] = JSON.parse(
      execFileSync(FFPROBE, ["-v", "error", "-count_frames", "-show_streams", "-of", "json", path]),
    ).streams;
    expect(stream).toMatchObject({ width, height, nb_read_frames: "9", r_frame_rate: "12/1" });

    // The plain panel reddens from the first frame to the last.
    const decode = ["-v", "error", "-i", path, "-f", "rawvideo", "-pix_fmt", "rgb24", "-"];
    const pixels = execFileSync(FFPROBE.replace(/ffprobe(\.exe)?$/, "ffmpeg$1"), decode, { maxBuffer: 1e8 });
    const size = 3 * width * height;
    const reds = (frame) =>
      pixels.subarray(frame * size, (frame + 1) * size).filter((r, k, all) => k % 3 === 0 && r > 110 && all[k + 1] < 90)
        .length;
    expect(reds(8)).toBeGreaterThan(reds(0) + 200);
  });
}
