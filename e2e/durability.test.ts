// Kills, full disks and rival processes, against the built command.
import { execFile, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { exportRun, importData, info, rollout, simulate, train, tune } from "../dist/engine/index.js";
import { ROOT, reference, scratch } from "../test/files.ts";

const MAIN = join(ROOT, "dist/cli/main.js");
const pair = { dataset: reference("cases/dam2d"), model: reference("checkpoints/gns-dam2d") };
const run = await rollout({ ...pair, out: scratch() });
const other = await rollout({ ...pair, alpha: 0.02, out: scratch() });
const frames = (await exportRun({ run, format: "vtk" })).path;

/** For each verb: an earlier result, and the command that replaces it. */
const JOBS = {
  simulate: [
    (out) => simulate({ case: "tgv2d", dx: 0.125, frames: 3, trajectories: 1, out }),
    "simulate",
    "tgv2d",
    "--dx",
    "0.1",
    "--frames",
    "12",
    "--trajectories",
    "1",
  ],
  import: [(out) => importData({ paths: pair.dataset, out }), "import", frames],
  tune: [
    (out) => tune({ ...pair, steps: 2, alphas: [0.01], out }),
    "tune",
    pair.dataset,
    pair.model,
    "--alphas",
    "0.02",
    "--loop-counts",
    "1",
    "--betas",
    "0",
    "--steps",
    "1",
  ],
  export: [(out) => exportRun({ run, out }), "export", other.path],
};

/** What a user would see of a result, without the work that a job saves on its way. */
function contents(folder) {
  const names = readdirSync(folder, { recursive: true }).filter(
    (name) => !/(^|[\\/])\.|^(trials|finished-trajectories)/.test(name) && statSync(join(folder, name)).isFile(),
  );
  // HDF5 stamps the time on what it writes.
  const digest = (name) =>
    name.endsWith(".h5")
      ? statSync(join(folder, name)).size
      : createHash("sha256")
          .update(readFileSync(join(folder, name)))
          .digest("hex");
  return Object.fromEntries(names.sort().map((name) => [name, digest(name)]));
}

function copyOfFolder(folder) {
  const copy = scratch();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

describe.skipIf(process.platform === "win32").each(Object.keys(JOBS))("%s", async (verb) => {
  const [makeEarlier, ...args] = JOBS[verb];
  const earlier = scratch();
  await makeEarlier(earlier);
  writeFileSync(join(earlier, "notes.md"), "Mine");
  const command = (out) => [MAIN, ...args, "--out", out, "--overwrite", "--threads", "1"];

  test("on a full disk says so, and leaves the earlier result as it was", () => {
    const out = copyOfFolder(earlier);
    // A limit on the size of a file makes writes fail as a full disk does.
    const { status, stderr } = spawnSync(
      "sh",
      ["-c", 'ulimit -f 16; exec "$@"', "sh", process.execPath, ...command(out)],
      { encoding: "utf8" },
    );
    expect([status, stderr]).toEqual([2, expect.stringMatching(/Error: .*It cannot be written/)]);
    expect(stderr).not.toMatch(/\.partial-|\n\s+at /);
    expect(contents(out)).toEqual(contents(earlier));
    expect(readdirSync(out, { recursive: true }).filter((name) => /(^|\/)\./.test(name))).toEqual([]);
  });

  // All verbs replace a result in the same way, so the short run tries one.
  test.runIf(verb === "import" || process.env.LONG_TESTS)(
    "killed while it replaces a result leaves the earlier one, the new one, or a message",
    async () => {
      const whole = copyOfFolder(earlier);
      spawnSync(process.execPath, command(whole));
      const preload = ["--import", pathToFileURL(join(ROOT, "e2e/support/die-at.js")).href];
      const outcomes = new Set();
      for (let at = 1, status = null; status === null; at += Math.ceil(at / 2)) {
        const out = copyOfFolder(earlier);
        ({ status } = spawnSync(process.execPath, [...preload, ...command(out)], {
          env: { ...process.env, DIE_AT: String(at) },
        }));
        const message = await info(out).then(
          () => "",
          (error) => error.message,
        );
        const found = JSON.stringify(contents(out));
        const outcome = [earlier, whole].findIndex((folder) => JSON.stringify(contents(folder)) === found);
        // A tuning has three parts. Between them it says that it is unfinished, and its trials are all saved.
        if (outcome < 0) expect([verb, message]).toEqual(["tune", expect.stringMatching(/has not finished/)]);
        outcomes.add(outcome);
      }
      expect([outcomes.has(0), outcomes.has(1)]).toEqual([true, true]);
    },
  );
});

test.skipIf(process.platform === "win32")("a training on a full disk keeps its last checkpoint", async () => {
  const { path: out } = await train({ dataset: pair.dataset, layers: 1, width: 32, steps: 2, out: scratch() });
  const before = contents(out);
  const { status } = spawnSync("sh", [
    "-c",
    'ulimit -f 16; exec "$@"',
    "sh",
    process.execPath,
    MAIN,
    "train",
    pair.dataset,
    "--out",
    out,
    "--resume",
    "--steps",
    "4",
  ]);
  expect([status, contents(out)]).toEqual([2, before]);
});

test("of processes that race for a dead one's lock, exactly one gets it", async () => {
  const folder = scratch();
  writeFileSync(join(folder, ".lock"), String(spawnSync(process.execPath, ["--version"]).pid));
  const rival = `
    const { lockWorkspace } = await import(${JSON.stringify(pathToFileURL(join(ROOT, "dist/engine/workspace/location.js")).href)});
    const { readdirSync, writeFileSync } = await import("node:fs");
    const [, folder] = process.argv;
    const meet = (name) => {
      writeFileSync(folder + "/" + name + process.pid, "");
      while (readdirSync(folder).filter((other) => other.startsWith(name)).length < 4);
    };
    meet("ready");
    try { lockWorkspace(folder); console.log("mine"); } catch (error) { console.log(error.name); }
    meet("done");`;
  const outputs = await Promise.all(
    [1, 2, 3, 4].map(() => promisify(execFile)(process.execPath, ["--input-type=module", "--eval", rival, folder])),
  );
  expect(outputs.map(({ stdout }) => stdout.trim()).sort()).toEqual(["InputError", "InputError", "InputError", "mine"]);
});

test("a second process is kept out of a folder that is being written", async () => {
  const out = scratch();
  let rival;
  const onProgress = () => {
    rival ??= spawnSync(process.execPath, [MAIN, "import", frames, "--out", out, "--overwrite"], { encoding: "utf8" });
  };
  const made = await importData({ paths: frames, dt: 2, out }, { onProgress });
  expect([rival.status, rival.stderr, made.frameTime]).toEqual([
    2,
    expect.stringMatching(/Another Neural SPH is writing/),
    2,
  ]);
});
