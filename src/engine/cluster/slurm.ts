// Runs tasks as one Slurm job array. The nodes must see the output folder, Node and this package at the same paths.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { InputError, TaskError } from "../base/errors.ts";
import type { Ticker } from "../base/job.ts";
import { counted } from "../base/text.ts";
import { VERSION } from "../base/version.ts";
import { matrixProduct } from "../compute/addon.ts";
import { wantedDevice } from "../compute/device.ts";
import { readJson } from "../storage/documents.ts";
import { exists, writing } from "../storage/files.ts";
import { removeIfEmpty, writeJsonAtomically } from "../storage/staging.ts";
import { BATCH_FILE, type Batch, type ClusterTask, type Outcome, outcomeFile } from "./batch.ts";

/** The built file, wherever this one is run from. */
const MAIN = fileURLToPath(new URL("../../../dist/engine/cluster-node/main.js", import.meta.url));
/** Paths reach it as arguments, so nothing of a user's is ever read by a shell. */
const SCRIPT = '#!/bin/sh\nexec "$1" "$2"\n';
const POLL_MS = 200;
/** A network file system may show a node's files some time after it has written them. */
const LATE_FILES_MS = 5000;

function makeBatch(out: string, tasks: ClusterTask[]): string {
  return writing(out, () => {
    mkdirSync(join(out, "slurm"), { recursive: true });
    const folder = mkdtempSync(join(out, "slurm", "batch-"));
    const batch: Batch = {
      version: VERSION,
      compute: { device: wantedDevice(), matrixProduct: matrixProduct() },
      tasks,
    };
    writeJsonAtomically(folder, BATCH_FILE, batch);
    writeFileSync(join(folder, "task.sh"), SCRIPT);
    return folder;
  });
}

function discard(folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  removeIfEmpty(dirname(folder), dirname(folder));
}

/** `out` gets a folder with the logs, which stays if a task fails. */
export async function runOnSlurm(tasks: ClusterTask[], out: string, ticker: Ticker): Promise<void> {
  const folder = makeBatch(out, tasks);
  const flags = ["--wait", "--parsable", "--job-name=neural-sph", `--array=0-${tasks.length - 1}`, "--output=%a.log"];
  const sbatch = spawn("sbatch", [...flags, "task.sh", process.execPath, MAIN], {
    cwd: folder,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const said = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    sbatch[stream].on("data", (text) => {
      said[stream] += text;
    });
  }
  let endedAt: number | undefined;
  const ended = once(sbatch, "close")
    .catch(() => undefined)
    .then(() => {
      endedAt = performance.now();
    });
  const jobId = () => /^\d+/.exec(said.stdout)?.[0];
  const reported = () => tasks.filter((_, index) => exists(join(folder, outcomeFile(index)))).length;

  try {
    // sbatch looks at the queue ever more seldom, so the tasks' own reports usually come first.
    while (
      reported() < tasks.length &&
      (endedAt === undefined || (jobId() && performance.now() - endedAt < LATE_FILES_MS))
    ) {
      ticker.stage = `Slurm job ${jobId() ?? "pending"}: ${reported()} of ${counted(tasks.length, "task")} done`;
      await ticker.report();
      await sleep(POLL_MS);
    }
  } catch (error) {
    while (!jobId() && endedAt === undefined) await sleep(POLL_MS);
    if (jobId()) spawnSync("scancel", [jobId() ?? ""]);
    throw error;
  } finally {
    sbatch.kill();
    await ended;
  }

  if (!jobId() && reported() === 0) {
    discard(folder);
    const problem = said.stderr
      ? `Slurm refused the job: ${said.stderr.trim().split("\n").at(-1)}.`
      : "sbatch cannot be run.";
    throw new InputError(
      undefined,
      problem,
      "Run this on a node that can submit jobs, with any SBATCH_ variables that your site needs, or set `executor` to local.",
    );
  }
  const failures = tasks.flatMap(({ name }, index) => {
    const path = join(folder, outcomeFile(index));
    const { error } = exists(path)
      ? (readJson(path) as Outcome)
      : { error: "It ended without a word, as when it is killed or runs out of memory." };
    return error === null ? [] : [`${name}: ${error} Its log is ${join(folder, `${index}.log`)}.`];
  });
  if (failures.length === 0) return discard(folder);
  throw new TaskError(
    [
      `${failures.length} of ${counted(tasks.length, "task")} of Slurm job ${jobId()} failed.`,
      ...failures,
      "The same command runs only these again.",
    ].join("\n"),
  );
}
