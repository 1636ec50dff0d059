// The built command and library, as their users meet them.
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { copyOf, editJson, ROOT, reference, scratch } from "../test/files.ts";
import { STOPS, spawnStoppable } from "./support/stoppable.ts";

const MAIN = join(ROOT, "dist/cli/main.js");
const pair = [reference("cases/rpf2d"), reference("checkpoints/gns-rpf2d")];
const SIX = ["chamfer", "densityMae", "dirichlet", "kineticEnergyMse", "mse", "sinkhorn"];

const run = (args, cwd = scratch()) => spawnSync(process.execPath, [MAIN, ...args], { cwd, encoding: "utf8" });

function json(...args) {
  const { status, stdout, stderr } = run([...args, "--json", "--threads", "2", "--device", "simd"]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

test("--version is the package's", () => {
  expect(run(["--version"]).stdout.trim()).toBe(JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).version);
});

test("info describes a dataset and a model", () => {
  expect(json("info", pair[0])).toMatchObject({
    kind: "dataset",
    dim: 2,
    particles: 512,
    dx: 0.0625,
    splits: { test: { trajectories: 1, frames: 11 } },
  });
  expect(json("info", pair[1])).toMatchObject({ kind: "model", architecture: "gns", layers: 2, width: 24 });
  expect(run(["info", pair[0]]).stdout).toMatch(/External force +y>1 \? -1,0 : 1,0/);
  expect(run(["info", pair[1]]).stdout).toMatch(/GNS-2-24/);
});

test("a printed case can be simulated, and a model rolls out on the result", () => {
  const folder = scratch();
  writeFileSync(join(folder, "mine.yaml"), run(["case", "rpf2d"]).stdout.replace("spinUp: 50", "spinUp: 1"));
  const { status, stdout, stderr } = run(["simulate", "mine.yaml", "--dx", "0.0625", "--frames", "9"], folder);
  expect([status, stdout], stderr).toEqual([0, expect.stringMatching(/Particles +512/)]);
  const dataset = join(folder, "datasets/mine");
  expect(json("info", dataset).splits.valid).toEqual({ trajectories: 1, frames: 9 });
  expect(json("rollout", dataset, pair[1], "--out", scratch()).steps).toBe(3);
});

test("rollout does not relax unless asked, and export reads its run", () => {
  const out = scratch();
  const plain = json("rollout", ...pair, "--out", out);
  expect(plain).toMatchObject({ split: "test", steps: 5, relaxation: { loops: 0 } });
  expect(Object.keys(plain.metrics).sort()).toEqual(SIX);
  const relaxed = json(
    "rollout",
    ...pair,
    "--alpha",
    "0.02",
    "--loops",
    "3",
    "--beta",
    "0.2",
    "--split",
    "valid",
    "--trajectories",
    "1",
  );
  expect(relaxed.metrics.densityMae).toBeLessThan(plain.metrics.densityMae);
  const { files } = json("export", out, "--format", "vtk", "--out", scratch());
  expect(files.filter(existsSync)).toHaveLength(12);
});

test("tune reports its choice, and every verb has a default folder", () => {
  const cwd = scratch();
  const { stdout, stderr } = run(["tune", ...pair, "--alphas", "0.01,0.02"], cwd);
  expect(stdout).toMatch(/Step 1: α[\s\S]*none[\s\S]*→[\s\S]*Best: α = [\s\S]*Sinkhorn divergence/);
  expect(stderr).toMatch(/Trying no relaxation/);
  const folder = join(cwd, "runs/tune-rpf2d-gns-rpf2d");
  const { best, trials, test: figures } = json("info", folder);
  expect(trials).toContainEqual(expect.objectContaining(best));
  for (const metrics of [figures.baseline, figures.tuned]) expect(Object.keys(metrics).sort()).toEqual(SIX);
  expect(run(["export", folder], cwd).stdout).toMatch(/In ParaView, open .*rollout_0\.pvd/);
  expect(run(["rollout", ...pair], cwd).stdout).toMatch(/The run is in runs.rollout-1/);
});

test.each([
  [["rollout", ...pair, "--alpha", "0,03"], /--alpha must be a number, but is "0,03"/],
  [["rollout", ...pair, "--loops", "5"], /without alpha/],
  [["rollout", ...pair, "--steps", "2.5"], /--steps must be a whole number/],
  [["rollout", ...pair, "--split", "all"], /--split must be one of train, valid, test/],
  [["rollout", ...pair, "--out", MAIN], /cannot be written/],
  [["rollout", pair[1], pair[0]], /order of the arguments/],
  [["rollout", pair[0]], /missing required argument/],
  [["export", pair[0]], /not a run/],
  [["info", "nowhere"], /nowhere: There is no such file/],
  [["info", pair[0], "--threads", "0"], /--threads must be at least 1/],
  [["train", pair[0], "--model", "mlp"], /--model must be one of gns, segnn/],
  [["train", pair[0], "--layers", "900", "--width", "2000"], /GB of memory/],
  [["explode"], /unknown command/],
])("bad usage exits with 2 and leaves nothing: %#", (args, message) => {
  const cwd = scratch();
  const { status, stdout, stderr } = run([...args, "--json"], cwd);
  expect([status, stdout, readdirSync(cwd)]).toEqual([2, "", []]);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test("text from a file cannot steer the terminal", () => {
  const dataset = copyOf("cases/tgv2d");
  editJson(join(dataset, "metadata.json"), { case: "\u001b[2J" });
  expect(run(["info", dataset]).stdout).toContain("\ufffd[2J");
});

test.each(STOPS)("a tuning stopped by %s resumes", async (way) => {
  const out = scratch();
  const args = ["tune", ...pair, "--out", out, "--alphas", "0.01,0.02,0.03", "--loop-counts", "900,1000"];
  const child = spawnStoppable(process.execPath, [MAIN, ...args]);
  child.stderr.on("data", (text) => /^α = 0.01/m.test(text) && child.stop(way));
  expect((await once(child, "exit"))[0]).toBe(way === "SIGKILL" ? null : 1);
  expect(existsSync(join(out, "tuning.json"))).toBe(false);
  const { status, stderr } = run(args.slice(0, -2));
  expect([status, stderr]).toEqual([0, expect.stringMatching(/α = 0.01.*saved earlier/)]);
  expect(readdirSync(out, { recursive: true }).filter((name) => name.includes("partial"))).toEqual([]);
});

test.each(["message", "SIGKILL"])("a training stopped by %s is whole, and resumes to the same weights", async (way) => {
  const args = [
    "train",
    pair[0],
    "--model",
    "segnn",
    "--layers",
    "1",
    "--width",
    "8",
    "--steps",
    "250",
    "--force",
    "raw",
  ];
  const out = scratch();
  const child = spawnStoppable(process.execPath, [MAIN, ...args, "--out", out]);
  child.stderr.on("data", (text) => /validation MSE/.test(text) && setTimeout(() => child.stop(way), 3));
  expect((await once(child, "exit"))[0]).toBe(way === "SIGKILL" ? null : 1);
  expect(json("info", out).training.finished).toBe(false);
  const [resumed, whole] = [json("train", pair[0], "--resume", "--out", out), json(...args)];
  expect([resumed.steps, resumed.validationMse]).toEqual([250, whole.validationMse]);
  expect(whole.path).toMatch(/models.rpf2d-segnn$/);
  const [ours, theirs] = [out, whole.path].map((folder) => readFileSync(join(folder, "model.safetensors")));
  expect([ours.equals(theirs), readdirSync(out).length]).toEqual([true, 3]);
});

test("the linter keeps the engine from importing a host", () => {
  const probe = join(ROOT, "src/engine/probe.ts");
  writeFileSync(probe, 'export * as layout from "../cli/layout.ts";\n');
  const { status, stderr } = spawnSync(
    process.execPath,
    [join(ROOT, "node_modules/@biomejs/biome/bin/biome"), "lint", probe],
    { cwd: ROOT, encoding: "utf8" },
  );
  rmSync(probe);
  expect([status, stderr]).toEqual([1, expect.stringContaining("Imports point inward")]);
});

test("predict needs no model, prints the case's gauges with their units, and measure reads them again", () => {
  const out = scratch();
  const { stdout } = run(["predict", "flume", "--duration", "0.4", "--out", out]);
  expect(stdout).toMatch(/behind +0 mm +0 s +never +0 mm\n +load +\d+(\.\d)? N\/m +0.\d+ s/);
  expect(json("measure", out).gauges.map(({ name, unit }) => `${name} ${unit}`)).toEqual([
    "behind m",
    "load N/m",
    "tipping N·m/m",
  ]);
  expect(run(["measure", pair[0]])).toMatchObject({ status: 2, stderr: expect.stringMatching(/No gauge is given/) });
});

test("work that never looks up is ended by Ctrl-C all the same", async () => {
  const folder = scratch();
  // Reading the case never returns.
  const hang = `import fs from "node:fs"; import { syncBuiltinESMExports } from "node:module";
    const real = fs.statSync;
    fs.statSync = (path, ...rest) => { if (path === "hangs.yaml") { fs.writeSync(2, "hanging\\n"); for (;;); } return real(path, ...rest); };
    syncBuiltinESMExports();`;
  const child = spawnStoppable(process.execPath, [
    "--import",
    `data:text/javascript,${encodeURIComponent(hang)}`,
    MAIN,
    "predict",
    "hangs.yaml",
    "--out",
    folder,
  ]);
  await once(child.stderr, "data");
  child.stop("message");
  const [[said], [code]] = await Promise.all([once(child.stderr, "data"), once(child, "exit")]);
  expect([String(said), code]).toEqual(["Stopped.\n", 1]);
});
