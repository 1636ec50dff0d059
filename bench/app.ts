// Times the built interface in Chromium: scrubbing, drawing, and cancelling. Exits with 1 if a ratio misses its target.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "@playwright/test";
import { connect, startServer } from "../e2e/support/client.ts";
import { LAUNCH, ROOT } from "../e2e/support/tools.ts";
import { table } from "../src/cli/report-text.ts";
import { rollout } from "../src/engine/index.ts";
import { randomModel } from "../test/random-model.ts";
import { box, flowIn, lattice, writeDataset } from "../test/synthetic.ts";

const folder = mkdtempSync(join(tmpdir(), "neural-sph-"));
const workspace = join(folder, "workspace");

/** A drifting lattice, and a run of it in the workspace. */
async function makeRun(name, cells, steps) {
  console.error(`Making ${name}`);
  const dx = 1 / cells[0];
  const start = lattice(cells, dx, 0.1);
  const frames = Array.from({ length: 6 + steps }, (_, k) =>
    start.map((x, i) => (i % cells.length ? x : (x + 0.3 * dx * k) % 1)),
  );
  const flow = flowIn(box(cells.map((n) => n * dx)), dx);
  const dataset = await writeDataset(join(folder, name), flow, [
    { types: new Int32Array(start.length / cells.length), frames },
  ]);
  await rollout({
    dataset,
    model: randomModel({ dim: cells.length, layers: 0 }, 0),
    out: join(workspace, "runs", name),
    sinkhornEvery: 10,
  });
  return dataset;
}

/**
 * Runs in the page. Drags the timeline through `steps`, one per animation frame or, with `wait`, one per drawn
 * picture. Returns the gaps between drawn pictures, and how long the last step took to appear.
 */
const SCRUB = `async (steps, wait) => {
  const slider = document.querySelector("input[aria-label=Step]");
  const picture = document.querySelector("canvas[role=img]");
  const setValue = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set;
  const shown = async (step) => {
    while (!picture.ariaLabel.startsWith("Step " + step + ".")) await new Promise(requestAnimationFrame);
  };
  const times = [performance.now()];
  const observer = new MutationObserver(() => times.push(performance.now()));
  observer.observe(picture, { attributeFilter: ["aria-label"] });
  for (const step of steps) {
    setValue.call(slider, step);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    await (wait ? shown(step) : new Promise(requestAnimationFrame));
  }
  const released = performance.now();
  await shown(steps.at(-1));
  observer.disconnect();
  const gaps = times.slice(1).map((time, k) => time - times[k]).sort((a, b) => a - b);
  return { median: gaps[gaps.length >> 1], longest: gaps.at(-1), settled: performance.now() - released };
}`;

const dataset = await makeRun("8000-in-3d", [20, 20, 20], 400);
await makeRun("100000-in-2d", [400, 250], 30);
const server = await startServer(workspace);
const client = await connect(server.url);
const browser = await chromium.launch(LAUNCH);
const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });

async function scrub(run, ...passes) {
  await client.request("setPreferences", { runs: [run], screen: "viewer" });
  await page.goto(server.url.href);
  await page.getByRole("img", { name: /compressed/ }).waitFor();
  const results = [];
  for (const [steps, wait] of passes)
    results.push(await page.evaluate(`(${SCRUB})(${JSON.stringify(steps)}, ${wait})`));
  return results;
}

const upTo = (count, stride = 1) => Array.from({ length: count }, (_, k) => (k + 1) * stride);
const [stepped, redrawn, dragged] = await scrub(
  "8000-in-3d",
  [upTo(30), true],
  [upTo(30), true],
  [upTo(200, 2), false],
);
const [fetched, cached] = await scrub("100000-in-2d", [upTo(30), true], [upTo(30), true]);
await browser.close();

// One step of this run is 300 relaxation loops, which takes seconds.
const pair = await client.openPair(dataset, join(ROOT, "test/reference/checkpoints/gns-tgv3d"));
const startedAt = performance.now();
await client.request("startRollouts", { ...pair, relaxations: [{ alpha: 0.001, loops: 300, beta: 0 }] });
await client.next(({ event }) => event === "progress");
const stepMs = performance.now() - startedAt;
await new Promise((resolve) => setTimeout(resolve, stepMs / 4));
const cancelledAt = performance.now();
await client.request("cancelJob", { id: client.state.jobs[0].id });
const cancelMs = performance.now() - cancelledAt;
await server.stop();
rmSync(folder, { recursive: true });

const checks = [
  ["Scrubbing 8,000 in 3D: longest gap", dragged.longest, "stepping to a new frame", stepped.median, 5],
  ["Scrubbing 8,000 in 3D: lag at the end", dragged.settled, "stepping to a new frame", stepped.median, 5],
  ["8,000 in 3D: a frame seen before", redrawn.median, "a new frame", stepped.median, 1],
  ["100,000 in 2D: a frame seen before", cached.median, "a new frame", fetched.median, 1],
  ["Cancel in the middle of a step", cancelMs, "that step", stepMs, 0.1],
];
const rows = checks.map(([name, ms, baseline, theirs, most]) => [
  name,
  ms.toFixed(0),
  baseline,
  theirs.toFixed(0),
  (ms / theirs).toFixed(2),
  `${most}`,
]);
console.log(`\nTwo panels at 1280 × 800. While scrubbing, a picture is drawn every ${dragged.median.toFixed(0)} ms.\n`);
console.log(table([["", "ms", "Against", "ms", "Ratio", "At most"], ...rows], true));
if (checks.some(([, ms, , theirs, most]) => ms / theirs > most)) process.exitCode = 1;
