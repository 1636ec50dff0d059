// Job arrays on a real Slurm, against the same commands run locally.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { ROOT, reference, scratch } from "../test/files.ts";
import { startSlurm } from "./support/slurm.ts";
import { finishedRuns, stillWater } from "./support/sweeps.ts";
import { SLURM } from "./support/tools.ts";

const pair = [reference("cases/rpf2d"), reference("checkpoints/gns-rpf2d")];
const TINY = ["--layers", "1", "--width", "8"];

function start(env, ...args) {
  const child = spawn(process.execPath, [join(ROOT, "dist/cli/main.js"), ...args, "--json"], { env });
  const ended = Promise.all([once(child, "close"), text(child.stdout), text(child.stderr)]);
  return { child, ended: ended.then(([[status], stdout, stderr]) => ({ status, stdout, stderr })) };
}

test("without sbatch, the refusal says what to do and leaves nothing", async () => {
  const out = scratch();
  const { status, stderr } = await start({ PATH: out }, "tune", ...pair, "--executor", "slurm", "--out", out).ended;
  expect([status, stderr]).toEqual([2, expect.stringMatching(/sbatch cannot be run.*set --executor to local/s)]);
  expect(existsSync(join(out, "slurm"))).toBe(false);
});

describe.skipIf(!SLURM)("on Slurm", () => {
  let slurm;
  beforeAll(async () => {
    slurm = await startSlurm();
  });
  afterAll(() => slurm?.stop());
  const onSlurm = (...args) => start(slurm.env, ...args, "--executor", "slurm", "--threads", "1");
  const resultOf = async ({ ended }) => {
    const { status, stdout, stderr } = await ended;
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  };

  test.runIf(process.env.LONG_TESTS)("a tuning has the trials and the choice of a local one", async () => {
    const args = ["tune", ...pair, "--alphas", "0.01,0.02", "--loop-counts", "1,2", "--betas", "0", "--out"];
    const [there, here] = [await resultOf(onSlurm(...args, scratch())), await resultOf(start({}, ...args, scratch()))];
    expect([there.best, there.trials, there.test.tuned]).toEqual([here.best, here.trials, here.test.tuned]);
    expect(slurm.command("scontrol", "show", "jobs").match(/ArrayTaskId/g)).toHaveLength(here.trials.length);
  });

  test.runIf(process.env.LONG_TESTS)(
    "a study reports a failed task, runs only that one again, and ends as a local one does",
    async () => {
      const args = ["study", reference("cases/dam2d"), ...TINY, "--train-steps", "10", "--steps", "2", "--out"];
      const [out, local] = [scratch(), scratch()];
      mkdirSync(join(out, "models"));
      writeFileSync(join(out, "models/gns-smooth"), "in the way");
      const { status, stderr } = await onSlurm(...args, out).ended;
      expect([status, stderr]).toEqual([1, expect.stringMatching(/1 of 2 tasks.*Training gns-smooth: .*1\.log/s)]);
      const weights = (folder, name) => join(folder, "models", name, "model.safetensors");
      const trainedAt = statSync(weights(out, "gns-keep")).mtimeMs;

      rmSync(join(out, "models/gns-smooth"));
      const here = await resultOf(start({}, ...args, local));
      // The test above has trials on Slurm. These are reused only if the weights are the same, and spare fifty tasks.
      cpSync(join(local, "tunings"), join(out, "tunings"), { recursive: true });
      const there = await resultOf(onSlurm(...args, out));
      expect(statSync(weights(out, "gns-keep")).mtimeMs).toBe(trainedAt);
      expect(readFileSync(weights(out, "gns-smooth")).equals(readFileSync(weights(local, "gns-smooth")))).toBe(true);
      const figures = ({ rows, floor }) => [floor, rows.map(({ stepSeconds: _, ...row }) => row)];
      expect(figures(there)).toEqual(figures(here));
      expect(readdirSync(join(out, "slurm"))).toHaveLength(1);
    },
    240_000,
  );

  test.runIf(process.env.LONG_TESTS)("a family of scenes gives the dataset of a local simulation", async () => {
    const args = ["simulate", "tanks", "--dx", "0.125", "--frames", "7", "--trajectories", "1", "--out"];
    const [there, here] = [await resultOf(onSlurm(...args, scratch())), await resultOf(start({}, ...args, scratch()))];
    expect({ ...there, path: "" }).toEqual({ ...here, path: "" });
    expect(readdirSync(there.path)).toEqual(readdirSync(here.path));
    expect((await onSlurm("simulate", "ldc2d", "--out", scratch()).ended).stderr).toMatch(/one long run.*--executor/s);
  });

  test("a sweep that is killed with its array loses only the runs in hand, and ends as a local one does", async () => {
    const [args, out] = [
      ["sweep", stillWater(scratch(), { dx: 20 }), "--vary", "depth=200,240", "--repeats", "2", "--out"],
      scratch(),
    ];
    const { child, ended } = onSlurm(...args, out);
    await expect.poll(() => Object.keys(finishedRuns(out)).length, { timeout: 60_000 }).toBeGreaterThan(0);
    child.kill("SIGKILL");
    slurm.command("scancel", "--name=neural-sph");
    await ended;
    await expect.poll(queued, { timeout: 30_000 }).toBe("");
    const before = finishedRuns(out);
    const [there, here] = await Promise.all([resultOf(onSlurm(...args, out)), resultOf(start({}, ...args, scratch()))]);
    expect([there.designs, finishedRuns(out)]).toMatchObject([here.designs, before]);
  });

  const endless = (out) => ["study", pair[0], ...TINY, "--train-steps", "1000000", "--out", out];
  const queued = () => slurm.command("squeue", "--noheader", "--format=%F %t %c %k");

  test("tasks get the threads and the user's options, and an array that was left behind is not started twice", async () => {
    const env = { ...slurm.env, NEURAL_SPH_SBATCH: '--hold --comment "a $(b); c"' };
    const out = scratch();
    const submit = () => start(env, ...endless(out), "--executor", "slurm", "--threads", "2");
    const { child } = submit();
    await expect.poll(queued, { timeout: 30_000 }).toMatch(/ PD 2 a \$\(b\); c/);
    await expect.poll(() => readdirSync(join(out, "slurm"), { recursive: true }).join()).toMatch(/job.txt/);
    child.kill("SIGKILL");
    const [id] = queued().split(" ");
    expect((await submit().ended).stderr).toMatch(
      new RegExp(`Slurm job ${id}, from an earlier command.*scancel ${id}`),
    );
    slurm.command("scancel", id);
  });

  test.each(["SIGINT", "SIGHUP"])("%s cancels the job array", async (signal) => {
    const { child, ended } = onSlurm(...endless(scratch()));
    await expect.poll(queued, { timeout: 30_000 }).toMatch(/ R /);
    child.kill(signal);
    expect((await ended).stderr).toMatch(/Stopped/);
    await expect.poll(queued, { timeout: 30_000 }).toBe("");
  });
});
